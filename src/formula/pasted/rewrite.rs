//! Nested words to the words of a plain formula.

use std::collections::VecDeque;

use super::phrase::{Phrase, filled};
use super::tree::{WordTree, too_deep};
use super::{Language, Result, Word, doubts, foreign, indices};
use crate::support::limits::MAX_FORMULA_DEPTH;

/// The nodes that are still to be read.
pub(super) type Queue = VecDeque<WordTree>;

pub(super) struct Rewriter {
    pub language: Language,
    depth: usize,
    /// The subscripts that x and t first had. Another would mean another coordinate or another point.
    subscripts: [Option<Vec<String>>; 2],
}

pub(super) fn plain(nodes: Vec<WordTree>, language: Language) -> Result<Vec<Word>> {
    let Some(first) = nodes.first() else { return Ok(Vec::new()) };
    Ok(Rewriter { language, depth: 0, subscripts: [None, None] }.phrase(&nodes, &first.word)?.words)
}

impl Rewriter {
    /// A whole expression, which the word `at` calls for.
    pub(super) fn phrase(&mut self, nodes: &[WordTree], at: &Word) -> Result<Phrase> {
        if nodes.is_empty() {
            return Err(at.fault("a value is missing here"));
        }
        self.deeper(at, |this| {
            if let Some(over) = nodes.iter().position(|node| node.is(&["over"])) {
                return this.apply(
                    "(#1/#2)",
                    &[&nodes[..over], &nodes[over + 1..]],
                    &nodes[over].word,
                );
            }
            match this.conditional(nodes)? {
                Some(choice) => Ok(choice),
                None => {
                    doubts::operators(nodes, this.language)?;
                    this.sequence(&mut nodes.iter().cloned().collect())
                }
            }
        })
    }

    pub(super) fn deeper(
        &mut self,
        at: &Word,
        read: impl FnOnce(&mut Self) -> Result<Phrase>,
    ) -> Result<Phrase> {
        if self.depth > MAX_FORMULA_DEPTH {
            return Err(too_deep(at));
        }
        self.depth += 1;
        let phrase = read(self);
        self.depth -= 1;
        phrase
    }

    /// Fills a template. An argument that it does not use, such as an array's shape, is not read.
    pub(super) fn apply(
        &mut self,
        template: &str,
        arguments: &[&[WordTree]],
        at: &Word,
    ) -> Result<Phrase> {
        let read = |(index, nodes): (usize, &&[WordTree])| {
            let is_used = template.contains(&format!("#{}", index + 1));
            if is_used { self.phrase(nodes, at) } else { Ok(at.clone().into()) }
        };
        filled(template, &arguments.iter().enumerate().map(read).collect::<Result<Vec<_>>>()?, at)
    }

    fn sequence(&mut self, queue: &mut Queue) -> Result<Phrase> {
        let mut parts = Vec::<Phrase>::new();
        while let Some(node) = queue.pop_front() {
            let (at, follows_value) =
                (node.word.clone(), parts.last().is_some_and(Phrase::ends_a_value));
            match at.text.as_str() {
                "(" if matches!(&node.inside[..], [cast] if cast.is(&["double", "float"])) => {}
                "%" if follows_value => self.remainder(&mut parts, queue, &at)?,
                "||" => parts.push(at.with("or").into()),
                _ if !follows_value && self.denies_a_comparison(&at, queue) => {
                    let length = queue.iter().take_while(|next| !next.is(&["and", "or"])).count();
                    let denied: Vec<_> = queue.drain(..length).collect();
                    parts.push(self.apply("(#1 == 0)", &[&denied], &at)?);
                }
                "!" | "~" if !follows_value => {
                    let denied = self.operand(queue, &at)?;
                    parts.push(filled("(#1 == 0)", &[denied], &at)?);
                }
                _ => {
                    if follows_value && node.is_value() && self.depth == 1 {
                        doubts::factor(&node, queue.is_empty(), self.language)?;
                    }
                    let part = self.value(node, queue)?;
                    if follows_value && part.is_atom && self.spells_out_product(&parts, &at) {
                        parts.push(at.with("*").into());
                    }
                    parts.push(part);
                }
            }
        }
        Ok(Phrase::joined(parts))
    }

    /// Whether `word` is a "not" that binds looser than a comparison, unlike C's `!` and MATLAB's `~`.
    fn denies_a_comparison(&self, word: &Word, queue: &Queue) -> bool {
        match self.language {
            Language::Mathematica => word.is(&["!"]),
            _ => word.is(&["not"]) && !queue.front().is_some_and(|next| next.is(&["["])),
        }
    }

    /// Whether a product that a plain formula would refuse is clear in this language.
    fn spells_out_product(&self, before: &[Phrase], factor: &Word) -> bool {
        match self.language {
            // There `1/2 x` is always half of x.
            Language::Mathematica => {
                factor.is_number() || before.iter().any(|part| part.is(&["/"]))
            }
            Language::Latex => {
                factor.is_number() && before.last().is_some_and(|last| !last.words[0].is_number())
            }
            _ => false,
        }
    }

    /// The remainder `a % b`, which binds as a product does.
    fn remainder(&mut self, parts: &mut Vec<Phrase>, queue: &mut Queue, at: &Word) -> Result<()> {
        let is_in_term = |index: usize| {
            let is_sign = || index == 0 || !parts[index - 1].ends_a_value();
            let part = &parts[index];
            part.ends_a_value() || part.is(&["*", "/", "^"]) || part.is(&["+", "-"]) && is_sign()
        };
        let length = (0..parts.len()).rev().take_while(|&index| is_in_term(index)).count();
        let dividend = Phrase::joined(parts.split_off(parts.len() - length));
        let divisor = self.power(queue, at)?;
        if queue.front().is_some_and(|next| next.is_group() || next.word.is_name()) {
            return Err(at.fault("put brackets round all that follows this `%`"));
        }
        let name =
            if matches!(self.language, Language::Julia | Language::C) { "rem" } else { "mod" };
        parts.push(self.call_with(&at.with(name), vec![dividend, divisor])?);
        Ok(())
    }

    /// The next value with any power that it is raised to.
    pub(super) fn power(&mut self, queue: &mut Queue, at: &Word) -> Result<Phrase> {
        let mut parts = vec![self.operand(queue, at)?];
        while let Some(mark) = queue.pop_front_if(|next| next.is(&["^"]) || next.word.is_raised()) {
            parts.push(mark.word.clone().into());
            if mark.is(&["^"]) {
                parts.extend(
                    queue.pop_front_if(|next| next.is(&["-"])).map(|sign| sign.word.into()),
                );
                parts.push(self.operand(queue, at)?);
            }
        }
        Ok(Phrase::joined(parts))
    }

    /// The next value, which the word `at` calls for.
    pub(super) fn operand(&mut self, queue: &mut Queue, at: &Word) -> Result<Phrase> {
        let missing = || at.fault("a value is missing after this");
        let node = queue.pop_front().ok_or_else(missing)?;
        Some(self.deeper(at, |this| this.value(node, queue))?)
            .filter(|value| value.is_atom)
            .ok_or_else(missing)
    }

    /// A node with whatever after it belongs to it. An operator stays as it is.
    fn value(&mut self, node: WordTree, queue: &mut Queue) -> Result<Phrase> {
        let at = &node.word;
        let mut value = match at.text.as_str() {
            "⎧" => self.cases(&node)?,
            "|" | "⟦" => self.apply("abs(#1)", &[&node.inside], at)?,
            "⌊" => self.apply("floor(#1)", &[&node.inside], at)?,
            "⌈" => self.apply("(-floor(-#1))", &[&node.inside], at)?,
            _ if let Some(close) = &node.close => {
                let inside = self.phrase(&node.inside, at)?.words;
                Phrase {
                    words: [vec![at.with("(")], inside, vec![close.with(")")]].concat(),
                    is_atom: true,
                }
            }
            "frac" => {
                let parts = [self.argument(queue, at)?, self.argument(queue, at)?];
                filled("(#1/#2)", &parts, at)?
            }
            "√" => filled("sqrt(#1)", &[self.operand(queue, at)?], at)?,
            "x" | "t" => self.variable(at, queue)?,
            "pi" => {
                queue.pop_front_if(|next| next.is(&["("]) && next.inside.is_empty());
                at.clone().into()
            }
            name if let Some(doubt) = foreign::doubt(name, self.language) => {
                return Err(at.fault(doubt));
            }
            name if let Some(constant) = foreign::constant(name) => filled(constant, &[], at)?,
            name if foreign::is_function(name) => self.function(at, queue)?,
            _ => return Ok(at.clone().into()),
        };
        loop {
            if let Some(subscript) = queue
                .pop_front_if(|next| next.is(&["["]) && indices::is_subscript(next, self.language))
            {
                if !indices::axes(&subscript).iter().all(|axis| indices::is_whole(axis)) {
                    return Err(subscript.word.fault("only x and t can have a subscript"));
                }
            } else if let Some(result) = self.method(&value, queue)? {
                value = result;
            } else {
                return Ok(value);
            }
        }
    }

    fn variable(&mut self, name: &Word, queue: &mut Queue) -> Result<Phrase> {
        let is_counter = |node: &WordTree| match &node.inside[..] {
            [only] => indices::is_counter(&only.word.text),
            _ => indices::is_counter(&node.word.text),
        };
        let (mut subscript, mut place) = (Vec::new(), name.clone());
        if queue.front().is_some_and(|next| next.is(&["_"])) && queue.get(1).is_some_and(is_counter)
        {
            let counter = queue.drain(..2).next_back();
            subscript
                .extend(counter.map(|node| node.inside.first().unwrap_or(&node).word.text.clone()));
        }
        let mut is_point = true;
        while let Some(group) =
            queue.pop_front_if(|next| is_point && indices::is_subscript(next, self.language))
        {
            let axes = indices::axes(&group);
            let picks = !axes.iter().all(|axis| indices::is_whole(axis));
            is_point =
                indices::picks_the_point(&group, self.language) && (!picks || subscript.is_empty());
            if picks {
                subscript = axes;
            }
            place = group.word;
        }
        let first = self.subscripts[usize::from(name.is(&["t"]))].get_or_insert(subscript.clone());
        if !is_point || *first != subscript {
            return Err(place.fault(
                "a subscript may pick time or another point; write plain `x` or `t`, or the number that is meant",
            ));
        }
        // MATLAB's transpose. After anything else it could be a derivative.
        queue.pop_front_if(|next| next.is(&["'"]));
        Ok(name.clone().into())
    }
}
