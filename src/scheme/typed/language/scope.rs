//! The names in force on a line, which the grammar needs to tell a call from a product.

use super::{Result, quoted, refuse};
use crate::formula::functions;
use crate::formula::lexer::{Token, TokenKind};
use crate::formula::parser::{self, Notation};
use crate::formula::syntax::SyntaxTree;

#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub values: &'a [String],
    /// Those of the function that the line defines.
    pub arguments: &'a [String],
    /// Those of every function, since a constant that is part of one may use them.
    pub all_arguments: &'a [String],
    /// The text's own, and the built-in ones whose names are reserved.
    pub functions: &'a [String],
    pub helpers: &'a [String],
}

fn has(names: &[String], name: &str) -> bool {
    names.iter().any(|known| known == name)
}

impl Notation for Scope<'_> {
    const SUBJECT: &'static str = "line";
    const STRAY_COMMA: &'static str =
        "unexpected comma; decimals take a point, and each equation takes its own line";

    fn is_call(&self, name: &str, close: char, touches: bool) -> bool {
        if has(self.values, name) || has(self.arguments, name) {
            has(self.functions, name) && touches
        } else {
            has(self.functions, name) || self.takes_power(name) || touches && close == ')'
        }
    }

    /// Any function of formulas does, unless the text has made a value of its name.
    fn takes_power(&self, name: &str) -> bool {
        functions::arity(name).is_some()
            && !has(self.values, name)
            && !has(self.all_arguments, name)
    }
}

impl Scope<'_> {
    /// `beside` is the token next to `tokens`, which is blamed if there are none.
    pub fn parse(&self, text: &[char], tokens: &[Token], beside: &Token) -> Result<SyntaxTree> {
        let Some(last) = tokens.last() else {
            let message = format!("a value is needed beside this `{}`", quoted(text, &beside.span));
            return refuse(message, &beside.span);
        };
        for number in tokens.iter().filter(|token| matches!(token.kind, TokenKind::Number(_))) {
            // Where `d1` is a name, `2d1` would still be read as the number 20.
            let written = quoted(text, &number.span).to_lowercase();
            let (digits, name) =
                written.split_at(written.find(['d', 'e']).unwrap_or(written.len()));
            if [self.values, self.arguments, self.functions, self.helpers]
                .iter()
                .any(|names| has(names, name))
            {
                let message = format!(
                    "`{written}` reads as one number: write `{digits} {name}` for a product"
                );
                return refuse(message, &number.span);
            }
        }
        parser::parse(text, tokens, last.span.clone(), self)
    }
}
