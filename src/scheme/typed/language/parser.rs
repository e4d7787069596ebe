//! The tokens of one side of a line to postfix order, by the grammar of formulas.
//!
//! From loosest to tightest: `or`, `and`, comparisons, sums, products, signs, powers.

use std::ops::Range;

use super::lexer::{Kind, Token};
use super::names::Field;
use super::{Result, quoted, refuse};
use crate::formula::{Binary, Unary};
use crate::support::limits::MAX_FORMULA_DEPTH;

#[derive(Clone, Debug)]
pub(super) enum Step {
    Number(f64),
    Name(String),
    Field(Field),
    /// A function, and the number of its arguments.
    Call(String, usize),
    Unary(Unary),
    Binary(Binary),
    /// A comparison that leaves its right side for the next one, as in `0 < a < 1`.
    Chain(Binary),
}

/// Each step with the text that it came from. Postfix order needs no recursion, however long.
pub(super) type Postfix = Vec<(Step, Range<usize>)>;

/// The names in force, which tell the product `r (a + b)` from the call `f(a + b)`.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub values: &'a [String],
    pub arguments: &'a [String],
    pub functions: &'a [String],
    pub fields: &'a [String],
}

/// `beside` is the token next to `tokens`, which is blamed if there are none.
pub(super) fn parse(
    text: &[char],
    tokens: &[Token],
    beside: &Token,
    scope: Scope,
) -> Result<Postfix> {
    if tokens.is_empty() {
        return refuse(
            format!("a value is needed beside this `{}`", quoted(text, &beside.span)),
            &beside.span,
        );
    }
    let mut parser =
        Parser { text, tokens, scope, next: 0, depth: 0, in_bars: false, steps: Vec::new() };
    parser.expression()?;
    if parser.peek().is_some() { parser.unexpected() } else { Ok(parser.steps) }
}

struct Parser<'a> {
    text: &'a [char],
    tokens: &'a [Token],
    scope: Scope<'a>,
    next: usize,
    depth: usize,
    /// Whether the next `|` closes an absolute value.
    in_bars: bool,
    steps: Postfix,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&'a Kind> {
        self.tokens.get(self.next).map(|token| &token.kind)
    }

    /// The next token, or the last if there are no more.
    fn here(&self) -> Range<usize> {
        self.tokens[self.next.min(self.tokens.len() - 1)].span.clone()
    }

    /// The tokens from `first` up to but not including `end`.
    fn span(&self, first: usize, end: usize) -> Range<usize> {
        self.tokens[first].span.start..self.tokens[end - 1].span.end
    }

    fn emit(&mut self, step: Step, first: usize) {
        self.steps.push((step, self.span(first, self.next)));
    }

    fn take(&mut self, kind: &Kind) -> bool {
        let found = self.peek() == Some(kind);
        self.next += usize::from(found);
        found
    }

    fn take_operator(&mut self, among: &[Binary]) -> Option<Binary> {
        among.iter().copied().find(|&operator| self.take(&Kind::Operator(operator)))
    }

    fn unexpected<T>(&self) -> Result<T> {
        let message = match self.peek() {
            Some(Kind::Comma) => {
                "unexpected comma; decimals take a point, and each equation takes its own line"
            }
            Some(Kind::Equals) => "a line has one `=`; a test for equality is `==`",
            Some(Kind::In | Kind::To) => {
                "a range belongs to a parameter, as in `theta = 0.5 in 0..1`"
            }
            Some(Kind::Close(_)) => "this bracket does not match the one that it closes",
            None => "a bracket or `|` is still open here",
            _ => "an operator is missing here",
        };
        refuse(message, &self.here())
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == MAX_FORMULA_DEPTH {
            return refuse(
                format!("this is nested deeper than the limit of {MAX_FORMULA_DEPTH}"),
                &self.here(),
            );
        }
        self.depth += 1;
        inner(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn left_to_right(
        &mut self,
        operators: &[Binary],
        operand: fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let first = self.next;
        operand(self)?;
        while let Some(operator) = self.take_operator(operators) {
            operand(self)?;
            self.emit(Step::Binary(operator), first);
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<()> {
        self.left_to_right(&[Binary::Or], |parser| {
            parser.left_to_right(&[Binary::And], Self::comparison)
        })
    }

    fn comparison(&mut self) -> Result<()> {
        let first = self.next;
        self.left_to_right(Binary::SIGNS, Self::product)?;
        let mut chained = 0;
        let mut pending = self.take_operator(Binary::COMPARISONS);
        while let Some(test) = pending {
            self.left_to_right(Binary::SIGNS, Self::product)?;
            pending = self.take_operator(Binary::COMPARISONS);
            chained += usize::from(pending.is_some());
            self.emit(
                if pending.is_some() { Step::Chain(test) } else { Step::Binary(test) },
                first,
            );
        }
        (0..chained).for_each(|_| self.emit(Step::Binary(Binary::And), first));
        Ok(())
    }

    fn starts_factor(&self) -> bool {
        match self.peek() {
            Some(Kind::Name(_) | Kind::Field(_) | Kind::Open(_) | Kind::Fraction) => true,
            Some(Kind::Bar) => !self.in_bars,
            _ => false,
        }
    }

    fn product(&mut self) -> Result<()> {
        let first = self.next;
        self.signed()?;
        let mut divisor = None;
        loop {
            let written = self.take_operator(&[Binary::Multiply, Binary::Divide]);
            if written.is_none() && !self.starts_factor() {
                return Ok(());
            }
            let factor = self.next;
            self.signed()?;
            if let (None, Some(divisor)) = (written, divisor) {
                return self.ambiguous_quotient(first, divisor, factor);
            }
            divisor = (written == Some(Binary::Divide)).then_some(factor);
            self.emit(Step::Binary(written.unwrap_or(Binary::Multiply)), first);
        }
    }

    fn ambiguous_quotient(&self, first: usize, divisor: usize, factor: usize) -> Result<()> {
        let written = |first, end| quoted(self.text, &self.span(first, end));
        let message = format!(
            "`{}` is ambiguous: write ({above}/{}){} or {above}/({})",
            written(first, self.next),
            written(divisor, factor),
            written(factor, self.next),
            written(divisor, self.next),
            above = written(first, divisor - 1),
        );
        refuse(message, &self.span(divisor, self.next))
    }

    fn signed(&mut self) -> Result<()> {
        let (first, mut negative) = (self.next, false);
        while let Some(sign) = self.take_operator(Binary::SIGNS) {
            negative ^= sign == Binary::Subtract;
        }
        self.power()?;
        if negative {
            self.emit(Step::Unary(Unary::Negate), first);
        }
        Ok(())
    }

    fn power(&mut self) -> Result<()> {
        let first = self.next;
        self.atom()?;
        if let Some(&Kind::Superscript(power)) = self.peek() {
            self.next += 1;
            self.emit(Step::Number(power), first);
        } else if self.take(&Kind::Operator(Binary::Power)) {
            self.nested(Self::signed)?;
        } else {
            return Ok(());
        }
        self.emit(Step::Binary(Binary::Power), first);
        Ok(())
    }

    fn atom(&mut self) -> Result<()> {
        let (first, span) = (self.next, self.here());
        let Some(kind) = self.peek() else { return refuse("the line ends too soon", &span) };
        self.next += 1;
        let step = match kind {
            Kind::Number(value) => {
                self.check_exponent(&span)?;
                Step::Number(*value)
            }
            Kind::Field(field) => Step::Field(field.clone()),
            Kind::Name(name) => match self.peek() {
                Some(&Kind::Open(close)) if self.is_call(name, close) => {
                    self.next += 1;
                    let count = self.enclosed(&Kind::Close(close), true)?;
                    self.steps.push((Step::Call(name.clone(), count), span));
                    return Ok(());
                }
                _ => Step::Name(name.clone()),
            },
            Kind::Open(close) => return self.enclosed(&Kind::Close(*close), false).map(drop),
            Kind::Bar => {
                self.enclosed(&Kind::Bar, false)?;
                Step::Unary(Unary::Abs)
            }
            Kind::Fraction => {
                self.nested(Self::atom)?;
                self.nested(Self::atom)?;
                Step::Binary(Binary::Divide)
            }
            _ => return refuse("a number, a name or `(` is needed here", &span),
        };
        self.emit(step, first);
        Ok(())
    }

    /// Whether the name just taken is called with the bracket after it, and does not multiply it.
    fn is_call(&self, name: &String, close: char) -> bool {
        let Scope { values, arguments, functions, .. } = self.scope;
        let touches = self.tokens[self.next - 1].span.end == self.here().start;
        if values.contains(name) || arguments.contains(name) {
            functions.contains(name) && touches
        } else {
            functions.contains(name) || touches && close == ')'
        }
    }

    /// Refuses `2d1` where `d1` is a name, since formulas read it as the number 20.
    fn check_exponent(&self, span: &Range<usize>) -> Result<()> {
        let written = quoted(self.text, span).to_lowercase();
        let Scope { values, arguments, functions, fields } = self.scope;
        let (digits, name) = written.split_at(written.find(['d', 'e']).unwrap_or(written.len()));
        if [values, arguments, functions, fields]
            .iter()
            .any(|names| names.iter().any(|known| known == name))
        {
            return refuse(
                format!("`{written}` reads as one number: write `{digits} {name}` for a product"),
                span,
            );
        }
        Ok(())
    }

    /// Reads up to `close`, and returns how many values a `list` held.
    fn enclosed(&mut self, close: &Kind, list: bool) -> Result<usize> {
        let outside = std::mem::replace(&mut self.in_bars, *close == Kind::Bar);
        let mut count = 0;
        while count == 0 || list && self.take(&Kind::Comma) {
            self.nested(Self::expression)?;
            count += 1;
        }
        self.in_bars = outside;
        if self.take(close) { Ok(count) } else { self.unexpected() }
    }
}
