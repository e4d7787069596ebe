//! Each language's way to choose between values, as nested `if`.

use super::phrase::{Phrase, filled};
use super::rewrite::Rewriter;
use super::tree::WordTree;
use super::{Result, Word};

/// A value, and the condition under which it holds.
type Branch = [Phrase; 2];

const UNDEFINED: &str = "sqrt(-1)";

fn position(nodes: &[WordTree], text: &str) -> Option<usize> {
    nodes.iter().position(|node| node.is(&[text]))
}

/// Without the punctuation and the words that lead into a condition.
fn trimmed(mut nodes: &[WordTree]) -> &[WordTree] {
    while let [first, rest @ ..] = nodes
        && first.is(&[",", ":", "if", "for", "when"])
    {
        nodes = rest;
    }
    while let [rest @ .., last] = nodes
        && last.is(&[",", "."])
    {
        nodes = rest;
    }
    nodes
}

fn chained(cases: &[Branch], otherwise: Phrase, at: &Word) -> Result<Phrase> {
    cases.iter().try_rfold(otherwise, |rest, [value, condition]| {
        filled("if(#1, #2, #3)", &[condition.clone(), value.clone(), rest], at)
    })
}

impl Rewriter {
    /// `c ? a : b` or `a if c else b`, if the nodes are one of them.
    pub(super) fn conditional(&mut self, nodes: &[WordTree]) -> Result<Option<Phrase>> {
        let (at, [condition, value, otherwise]) = if let Some(mark) = position(nodes, "?") {
            let mut open = 0;
            let colon = nodes.iter().skip(mark).position(|node| {
                open += i32::from(node.is(&["?"])) - i32::from(node.is(&[":"]));
                open == 0
            });
            let colon =
                mark + colon.ok_or_else(|| nodes[mark].word.fault("this `?` has no `:`"))?;
            (mark, [&nodes[..mark], &nodes[mark + 1..colon], &nodes[colon + 1..]])
        } else if let Some(other) = position(nodes, "else")
            && let Some(mark) = position(&nodes[..other], "if")
        {
            (mark, [&nodes[mark + 1..other], &nodes[..mark], &nodes[other + 1..]])
        } else {
            return Ok(None);
        };
        self.apply("if(#1, #2, #3)", &[condition, value, otherwise], &nodes[at].word).map(Some)
    }

    /// LaTeX's rows of `value & condition`.
    pub(super) fn cases(&mut self, group: &WordTree) -> Result<Phrase> {
        let (at, mut cases) = (&group.word, Vec::new());
        for row in group.inside.split(|node| node.is(&["\\\\"])).filter(|row| !row.is_empty()) {
            let cells = row.split(|node| node.is(&["&"])).map(trimmed);
            let [value, condition] = cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>()[..]
            else {
                return Err(row[0]
                    .word
                    .fault("each case needs a value, then `&`, then a condition"));
            };
            let value = self.phrase(value, at)?;
            if matches!(condition, [only] if only.is(&["otherwise", "else", "elsewhere"])) {
                return chained(&cases, value, at);
            }
            cases.push([value, self.condition(condition, at)?]);
        }
        // Cases such as x < 0 and x > 0 leave out a point, which goes to the first case that touches it.
        let closed = |[value, condition]: &Branch| [value.clone(), condition.closed()];
        let closed: Vec<_> = cases.iter().map(closed).collect();
        chained(&[cases, closed].concat(), filled(UNDEFINED, &[], at)?, at)
    }

    fn condition(&mut self, nodes: &[WordTree], at: &Word) -> Result<Phrase> {
        if let [tested @ .., within, interval] = nodes
            && within.is(&["in"])
            && let (Some(close), [low, high]) = (&interval.close, &interval.arguments()[..])
        {
            let [left, right] =
                [&interval.word, close].map(|end| if end.is(&["[", "]"]) { "<=" } else { "<" });
            return self.apply(&format!("(#1 {left} #2 {right} #3)"), &[low, tested, high], at);
        }
        let equality = |node: &WordTree| {
            if node.is(&["="]) { node.word.with("==").into() } else { node.clone() }
        };
        self.phrase(&nodes.iter().map(equality).collect::<Vec<_>>(), at)
    }

    /// Mathematica's `Piecewise[{{value, condition}, …}, otherwise]` and `Which[condition, value, …]`,
    /// and NumPy's `piecewise(x, [conditions], [values])`.
    pub(super) fn piecewise(&mut self, at: &Word, arguments: &[&[WordTree]]) -> Result<Phrase> {
        let misshapen = || at.fault(format!("`{}` needs a value for each condition", at.text));
        let (mut pairs, mut otherwise) = (Vec::new(), None);
        match arguments {
            _ if at.is(&["which"]) => match arguments.as_chunks() {
                (chunks, []) => {
                    pairs.extend(chunks.iter().map(|&[condition, value]| [value, condition]))
                }
                _ => return Err(misshapen()),
            },
            [_, [conditions], [values]] if conditions.is(&["["]) && values.is(&["["]) => {
                let (conditions, mut values) = (conditions.arguments(), values.arguments());
                otherwise = if values.len() > conditions.len() { values.pop() } else { None };
                if values.len() != conditions.len() {
                    return Err(misshapen());
                }
                // Here the last condition that holds is the one that counts.
                pairs.extend(values.into_iter().zip(conditions).rev().map(<[_; 2]>::from));
            }
            [[list], rest @ ..] if list.is(&["{"]) && rest.len() < 2 => {
                for case in list.arguments() {
                    let pair =
                        if let [pair] = case { pair.arguments().try_into().ok() } else { None };
                    pairs.push(pair.ok_or_else(misshapen)?);
                }
                otherwise = rest.first().copied();
            }
            _ => return Err(misshapen()),
        }
        let otherwise = match otherwise {
            Some(nodes) => self.phrase(nodes, at)?,
            None => filled(if at.is(&["which"]) { UNDEFINED } else { "0" }, &[], at)?,
        };
        let case = |[value, condition]: [&[WordTree]; 2]| {
            Ok([self.phrase(value, at)?, self.phrase(condition, at)?])
        };
        chained(&pairs.into_iter().map(case).collect::<Result<Vec<_>>>()?, otherwise, at)
    }
}
