//! What the attributes of an HDF5 dataset say about its numbers, by the conventions of netCDF.
//!
//! A stored number is first tested for being missing. If it is not, it stands for
//! `scale_factor` × number + `add_offset`.

use hdf5_reader::{Attribute, ByteOrder, Dataset, Datatype};

use super::element::{Element, NumberKind};

/// HDF5 gives every cell that was never written a fill value. One as large as this, such as −999
/// or netCDF's 9.97e36, only marks the gap. A smaller one, such as 0 or 1, may be meant as a value.
const LEAST_MARKER: f64 = 99.0;

pub(super) fn element(datatype: &Datatype) -> Option<Element> {
    use NumberKind::{Float, Signed, Unsigned};
    let (kind, size, order) = match *datatype {
        Datatype::FloatingPoint { size, byte_order } => (Float, size, byte_order),
        Datatype::FixedPoint { size, signed: true, byte_order } => (Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } => (Unsigned, size, byte_order),
        _ => return None,
    };
    Element::new(kind, size.into(), order == ByteOrder::BigEndian)
}

pub(super) fn find<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attributes.iter().find(|attribute| attribute.name == name)
}

pub(super) fn text(attributes: &[Attribute], name: &str) -> Option<String> {
    Some(find(attributes, name)?.read_string().ok()?.trim().to_owned())
}

/// The numbers of an attribute, which some programs write as text.
fn numbers(attributes: &[Attribute], name: &str) -> Vec<f64> {
    let Some(attribute) = find(attributes, name) else { return Vec::new() };
    match element(&attribute.datatype) {
        Some(element) => {
            attribute.raw_data.chunks_exact(element.size).map(|one| element.decode(one)).collect()
        }
        None => Vec::from_iter(text(attributes, name).and_then(|text| text.parse::<f64>().ok())),
    }
}

/// How the stored numbers of one dataset stand for values.
pub(super) struct Encoding {
    /// With `_Unsigned`, the 2ⁿ that a negative integer of n bits is short of its value.
    wrap: f64,
    /// The stored numbers that mean "no value".
    markers: Vec<f64>,
    /// A stored number outside this range is missing too.
    valid: [f64; 2],
    /// Whether the range is of the unpacked values, as it is when given in floats for integers.
    valid_is_unpacked: bool,
    pub scale: f64,
    offset: f64,
}

impl Encoding {
    pub fn of(dataset: &Dataset, stored: Element) -> Self {
        let attributes = dataset.attributes();
        let first = |name| numbers(&attributes, name).first().copied();
        let is_unsigned = stored.kind == NumberKind::Signed
            && text(&attributes, "_Unsigned").is_some_and(|said| said.eq_ignore_ascii_case("true"));
        let wrap = if is_unsigned { 256f64.powi(stored.size as i32) } else { 0.0 };
        // An attribute may be in double precision when the numbers that it must equal are not.
        let like_stored = |number: f64| {
            if stored.is_single_precision() {
                f64::from(number as f32)
            } else {
                unwrapped(number, wrap)
            }
        };

        let mut markers = numbers(&attributes, "_FillValue");
        markers.extend(numbers(&attributes, "missing_value"));
        // A byte has no value to spare, so netCDF takes none as missing unless it is named.
        if let Some(bytes) = dataset.fill_value().and_then(|fill| fill.value.as_deref())
            && bytes.len() == stored.size
            && stored.size > 1
            && stored.decode(bytes).abs() >= LEAST_MARKER
        {
            markers.push(stored.decode(bytes));
        }

        let range = match numbers(&attributes, "valid_range")[..] {
            [least, most] => [Some(least), Some(most)],
            _ => [first("valid_min"), first("valid_max")],
        };
        let [least, most] = range.map(|end| end.map(like_stored));
        let range_is_float = attributes.iter().any(|attribute| {
            attribute.name.starts_with("valid_")
                && matches!(attribute.datatype, Datatype::FloatingPoint { .. })
        });
        Self {
            wrap,
            markers: markers.into_iter().map(like_stored).collect(),
            valid: [least.unwrap_or(f64::NEG_INFINITY), most.unwrap_or(f64::INFINITY)],
            valid_is_unpacked: range_is_float && stored.kind != NumberKind::Float,
            scale: first("scale_factor").unwrap_or(1.0),
            offset: first("add_offset").unwrap_or(0.0),
        }
    }

    /// The value that a stored number stands for, or `None` if it is missing.
    pub fn value(&self, stored: f64) -> Option<f64> {
        let stored = unwrapped(stored, self.wrap);
        let value = self.scale * stored + self.offset;
        let tested = if self.valid_is_unpacked { value } else { stored };
        let is_invalid = tested < self.valid[0] || tested > self.valid[1];
        if is_invalid || self.markers.contains(&stored) { None } else { Some(value) }
    }
}

fn unwrapped(number: f64, wrap: f64) -> f64 {
    if number < 0.0 { number + wrap } else { number }
}
