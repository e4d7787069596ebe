//! Names that differ only in their numbers, such as `u_9` and `u_10`, and their natural order.

/// A name split into its numbers and the text around them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NumberedName {
    /// The name with `*` for each number.
    pub pattern: String,
    pub numbers: Vec<f64>,
}

impl NumberedName {
    pub fn new(name: &str) -> Self {
        let (mut pattern, mut numbers, mut rest) = (String::new(), Vec::new(), name);
        while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
            let end = start + number_length(&rest[start..]);
            pattern.extend([&rest[..start], "*"]);
            numbers.push(rest[start..end].replace('p', ".").parse().unwrap_or(f64::MAX));
            rest = &rest[end..];
        }
        Self { pattern: pattern + rest, numbers }
    }

    /// The numbers in a form that can be hashed.
    pub(super) fn key(&self) -> Vec<u64> {
        self.numbers.iter().map(|number| number.to_bits()).collect()
    }
}

/// The length of the number that `text` starts with: `12`, `0.25`, `0p25` or `2.5e-01`. A minus
/// sign before it is taken as a hyphen.
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut length = digits(text);
    let (decimal_marks, exponent_marks) = ([".", "p"], ["e-", "e+", "E-", "E+"]);
    for marks in [&decimal_marks[..], &exponent_marks[..]] {
        if let Some(after) = marks.iter().find_map(|mark| text[length..].strip_prefix(mark))
            && digits(after) > 0
        {
            length = text.len() - after.len() + digits(after);
        }
    }
    length
}

/// The indices of `names` in the order of their numbers, if they are one series.
///
/// That needs one pattern, and each number must be constant or rise throughout, as a step and its
/// time do. So `n20_t1`, `n20_t2`, `n40_t1` and `n40_t2` are not one series.
pub(crate) fn natural_order(names: &[NumberedName]) -> Option<Vec<usize>> {
    let [first, _, ..] = names else { return None };
    let is_alike = |name: &NumberedName| {
        name.pattern == first.pattern && name.numbers.len() == first.numbers.len()
    };
    if !names.iter().all(is_alike) {
        return None;
    }
    let mut varying = (0..first.numbers.len())
        .filter(|&place| names.iter().any(|name| name.numbers[place] != first.numbers[place]));
    let leading = varying.next()?;
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by(|&a, &b| names[a].numbers[leading].total_cmp(&names[b].numbers[leading]));
    let rises = |place: usize| {
        order.is_sorted_by(|&a, &b| names[a].numbers[place] < names[b].numbers[place])
    };
    (rises(leading) && varying.all(rises)).then_some(order)
}

/// Whether names in their natural order have numbers that rise in even steps.
pub(super) fn are_evenly_numbered(names: &[NumberedName]) -> bool {
    /// A time in a name is rounded, so its steps may differ by this share.
    const ROUNDING: f64 = 0.05;
    let is_even = |place: usize| {
        let number = |name: &NumberedName| name.numbers.get(place).copied().unwrap_or(f64::NAN);
        let mut steps = names.array_windows().map(|[this, next]| number(next) - number(this));
        let first = steps.next().unwrap_or(0.0);
        steps.all(|step| (step - first).abs() <= ROUNDING * first)
    };
    names.first().is_none_or(|first| (0..first.numbers.len()).all(is_even))
}
