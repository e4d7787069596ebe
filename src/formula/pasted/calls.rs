//! Calls of functions, with any brackets or, in LaTeX, with none.

use super::phrase::{Phrase, filled};
use super::rewrite::{Queue, Rewriter};
use super::tree::WordTree;
use super::{FormulaError, Gap, Language, Result, Word, foreign};

use crate::formula::functions;

/// Without Python's keyword arguments that change no value.
fn positional(group: &WordTree) -> Vec<&[WordTree]> {
    let mut arguments = group.arguments();
    arguments.retain(|nodes| !matches!(nodes, [key, mark, ..] if key.is(&["dtype", "device"]) && mark.is(&["="])));
    arguments
}

/// What a conversion to the type named in `group` does to a value, if anything.
fn conversion(group: &WordTree) -> Option<&'static str> {
    let is_integer = |word: &Word| {
        let name = word
            .text
            .trim_start_matches('u')
            .trim_end_matches(|c: char| c.is_numeric() || c == '_');
        ["int", "intc", "intp", "long", "short"].contains(&name) || word.is(&["i4", "i8"])
    };
    if group.holds(&is_integer) {
        Some(functions::TRUNCATE)
    } else {
        group.holds(&|word| word.is(&["bool", "bool_"])).then_some("(#1 != 0)")
    }
}

fn has_variable(word: &Word) -> bool {
    word.is(&["x", "t", "n"])
}

fn unclear_end(name: &Word, at: &Word) -> FormulaError {
    at.fault(format!(
        "it is unclear where the argument of `{}` ends; put brackets round it",
        name.text
    ))
}

/// Whether LaTeX's reader may take `next` for more of the argument `group`, as in `\sin{2\pi}x`.
fn may_go_on(name: &Word, group: &WordTree, next: &WordTree) -> bool {
    let is_constant = !group.holds(&has_variable);
    let is_letter = has_variable(&next.word) || next.is(&["pi"]);
    let is_bracketed = matches!(&group.inside[..], [only] if only.is_group() && !only.is(&["{"]));
    if group.is(&["{"]) && !is_bracketed {
        // Braces are not printed.
        is_letter && next.word.gap < Gap::Thin || next.is(&["^"]) || is_constant && next.is_group()
    } else {
        is_constant && is_letter && name.is(&["sin", "cos", "tan"])
    }
}

impl Rewriter {
    /// One argument of a LaTeX command. Without braces that is one character, as in `\frac12`.
    pub(super) fn argument(&mut self, queue: &mut Queue, at: &Word) -> Result<Phrase> {
        if let Some(next) =
            queue.front_mut().filter(|next| next.word.is_number() && next.word.text.len() > 1)
        {
            let digit: String = next.word.text.drain(..1).collect();
            return Ok(next.word.with(&digit).into());
        }
        match queue.pop_front_if(|next| next.is(&["{"])) {
            Some(group) => self.phrase(&group.inside, &group.word),
            None => self.operand(queue, at),
        }
    }

    /// The function `name` with what follows it: a base or a power, as in `\sin^2`, and its arguments.
    pub(super) fn function(&mut self, name: &Word, queue: &mut Queue) -> Result<Phrase> {
        let is_latex = self.language == Language::Latex;
        if is_latex && name.is(&["sqrt"]) {
            let degree = queue.pop_front_if(|next| next.is(&["["]));
            let radicand = self.argument(queue, name)?;
            return match degree.map(|degree| self.phrase(&degree.inside, name)).transpose()? {
                None => filled("sqrt(#1)", &[radicand], name),
                Some(degree) if degree.is(&["3"]) => {
                    self.call_with(&name.with("cbrt"), vec![radicand])
                }
                Some(degree) => filled("(#1^(1/#2))", &[radicand, degree], name),
            };
        }
        let base = queue.pop_front_if(|next| next.is(&["_"]) && name.is(&["log"]));
        let base = base.map(|mark| self.argument(queue, &mark.word)).transpose()?;
        let mut power = match queue.pop_front_if(|next| next.is(&["^"]) || next.word.is_raised()) {
            Some(mark) if mark.is(&["^"]) && is_latex => {
                Some((self.argument(queue, &mark.word)?, "(#1^#2)"))
            }
            Some(mark) if mark.is(&["^"]) => Some((self.operand(queue, &mark.word)?, "(#1^#2)")),
            raised => {
                raised.map(|raised| (Phrase { is_atom: true, ..raised.word.into() }, "(#1#2)"))
            }
        };
        let exponent = power.as_ref().map_or(&[][..], |(power, _)| &power.words);
        let written: String = exponent.iter().map(|word| word.text.as_str()).collect();
        let is_inverse = ["-1", "(-1)", "⁻¹"].contains(&written.as_str());
        if exponent.iter().any(has_variable) || power.is_some() && name.is(&["exp"]) {
            return Err(name.fault(format!("write {0}(x), and any power after it", name.text)));
        }
        let mut called = foreign::generic_name(&name.text).to_owned();
        if is_inverse {
            called = functions::inverse(&called).map_err(|why| name.fault(why))?;
            power = None;
        }
        let name = &name.with(&called);

        let mut value = match queue.pop_front_if(|next| next.is(&["(", "[", "{"])) {
            Some(group) => match queue.front() {
                Some(next) if is_latex && may_go_on(name, &group, next) => {
                    return Err(unclear_end(name, &next.word));
                }
                _ => self.call(name, &group)?,
            },
            None if is_latex => {
                let argument = self.bare_argument(name, queue)?;
                self.call_with(name, vec![argument])?
            }
            None => {
                return Err(name.fault(format!("`{0}` needs brackets, as in {0}(x)", name.text)));
            }
        };
        if let Some(base) = base {
            value = filled("(#1/log(#2))", &[value, base], name)?;
        }
        match power {
            Some((power, template)) => filled(template, &[value, power], name),
            None => Ok(value),
        }
    }

    /// The product that follows a function with no brackets, as in `\sin 2\pi x \cos x`.
    fn bare_argument(&mut self, name: &Word, queue: &mut Queue) -> Result<Phrase> {
        let mut factors = vec![self.power(queue, name)?];
        while let Some(next) = queue.front() {
            let is_complete = factors.iter().flat_map(|factor| &factor.words).any(has_variable);
            let is_bracketed = next.is_group() || next.is(&["frac", "sqrt"]);
            let is_set_apart = has_variable(&next.word) && next.word.gap >= Gap::Thin;
            let is_unclear =
                if is_complete { is_bracketed || is_set_apart } else { next.is(&["*"]) };
            if is_unclear || next.is(&["/"]) {
                return Err(unclear_end(name, &next.word));
            }
            let starts_anew = next.is(&["e"]) || foreign::is_function(&next.word.text);
            if !is_bracketed && (starts_anew || !next.word.is_name()) {
                break;
            }
            factors.push(self.power(queue, name)?);
        }
        Ok(Phrase::joined(factors))
    }

    fn call(&mut self, name: &Word, group: &WordTree) -> Result<Phrase> {
        let arguments = positional(group);
        let is_mathematica = group.is(&["["]) && self.language != Language::Latex;
        let language = if is_mathematica { Language::Mathematica } else { self.language };
        if name.is(&["piecewise", "which"]) {
            self.piecewise(name, &arguments)
        } else if foreign::is_conversion(&name.text) && !arguments.is_empty() {
            self.apply(conversion(group).unwrap_or("(#1)"), &arguments, name)
        } else if let Some(template) = foreign::template(&name.text, arguments.len(), language) {
            self.apply(template, &arguments, name)
        } else {
            let read = arguments.iter().map(|nodes| self.phrase(nodes, &group.word));
            let arguments = read.collect::<Result<_>>()?;
            self.call_with(name, arguments)
        }
    }

    pub(super) fn call_with(&self, name: &Word, arguments: Vec<Phrase>) -> Result<Phrase> {
        let given = arguments.len();
        if let Some(template) = foreign::template(&name.text, given, self.language) {
            return filled(template, &arguments, name);
        }
        if let Some(wanted) = functions::arity(&name.text).filter(|&wanted| wanted != given) {
            let wanted = functions::arguments(wanted);
            return Err(name.fault(format!("`{}` takes {wanted}, not {given}", name.text)));
        }
        let lists: Vec<_> = arguments.into_iter().map(|argument| argument.words).collect();
        let words = [
            vec![name.clone(), name.with("(")],
            lists.join(&name.with(", ")),
            vec![name.with(")")],
        ];
        Ok(Phrase { words: words.concat(), is_atom: true })
    }

    /// A method of `receiver`, as in `x.pow(2)` or `(x < 0).astype(float)`, if one comes next.
    pub(super) fn method(
        &mut self,
        receiver: &Phrase,
        queue: &mut Queue,
    ) -> Result<Option<Phrase>> {
        let (Some(dot), Some(name), Some(group)) = (queue.front(), queue.get(1), queue.get(2))
        else {
            return Ok(None);
        };
        if !(dot.is(&["."]) && foreign::is_function(&name.word.text) && group.is(&["("])) {
            return Ok(None);
        }
        if name.is(&["min", "max"]) && matches!(&group.inside[..], [axis] if axis.word.is_integer())
        {
            return Err(name
                .word
                .fault("this searches along an axis; write min(a, b) or max(a, b)"));
        }
        let name = &if name.is(&["square"]) { name.word.with("abs2") } else { name.word.clone() };
        let mut arguments = vec![receiver.clone()];
        let result = if !foreign::is_conversion(&name.text) {
            for nodes in positional(group) {
                arguments.push(self.phrase(nodes, name)?);
            }
            // PyTorch's x.where(c, y) puts its arguments in another order.
            if name.is(&["where"]) && arguments.len() == 3 {
                arguments.swap(0, 1);
            }
            self.call_with(name, arguments)?
        } else if let Some(template) = conversion(group) {
            filled(template, &arguments, name)?
        } else {
            receiver.clone()
        };
        queue.drain(..3);
        Ok(Some(result))
    }
}
