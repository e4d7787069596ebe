//! Tokens to a syntax tree, by recursive descent. Formulas and typed schemes share this grammar.
//!
//! From loosest to tightest: `or`, `and`, comparisons, sums, products, signs, powers.

use std::ops::Range;

use super::lexer::{Token, TokenKind};
use super::op::{Binary, Unary};
use super::syntax::{Syntax, SyntaxNode, SyntaxTree};
use super::{FormulaError, Result, functions, quoted, refuse};
use crate::support::limits::MAX_FORMULA_DEPTH;

/// What the grammar must be told about a kind of text.
pub(crate) trait Notation {
    /// What messages call the text.
    const SUBJECT: &str;
    /// What to say of a comma that separates no arguments.
    const STRAY_COMMA: &str;

    /// Whether `name` is called with the bracket after it, as in `f(a + b)`, or multiplies it, as in `r (a + b)`.
    fn is_call(&self, name: &str, close: char, touches: bool) -> bool;

    /// Whether a power may stand between `name` and its arguments, as in `sin^2(x)`.
    fn takes_power(&self, name: &str) -> bool;
}

/// `end` is the place to blame if the tokens run out.
pub(crate) fn parse<N: Notation>(
    text: &[char],
    tokens: &[Token],
    end: Range<usize>,
    notation: &N,
) -> Result<SyntaxTree> {
    let (tree, pending) = (Vec::new(), Vec::new());
    let mut parser =
        Parser { text, tokens, end, notation, next: 0, depth: 0, in_bars: false, tree, pending };
    parser.expression()?;
    match parser.peek() {
        None => Ok(parser.tree),
        Some(TokenKind::Close(')')) => refuse("this `)` has no `(`", &parser.here()),
        Some(_) => parser.unexpected(),
    }
}

struct Parser<'a, N> {
    text: &'a [char],
    tokens: &'a [Token],
    end: Range<usize>,
    notation: &'a N,
    next: usize,
    depth: usize,
    /// Whether the next `|` closes an absolute value.
    in_bars: bool,
    tree: SyntaxTree,
    /// The nodes that are not yet operands of another.
    pending: Vec<usize>,
}

impl<'a, N: Notation> Parser<'a, N> {
    fn peek(&self) -> Option<&'a TokenKind> {
        self.tokens.get(self.next).map(|token| &token.kind)
    }

    fn here(&self) -> Range<usize> {
        self.tokens.get(self.next).map_or(&self.end, |token| &token.span).clone()
    }

    /// The characters of the tokens from `first` up to but not including `end`.
    fn span(&self, first: usize, end: usize) -> Range<usize> {
        self.tokens[first].span.start..self.tokens[end - 1].span.end
    }

    /// Adds a node whose operands are the last `count` that are pending.
    fn add(&mut self, syntax: Syntax, count: usize, span: Range<usize>) {
        let operands = self.pending.split_off(self.pending.len() - count);
        self.pending.push(self.tree.len());
        if let Syntax::Chain(_) = syntax {
            self.pending.push(operands[1]);
        }
        self.tree.push(SyntaxNode { syntax, operands, span });
    }

    /// The same for a node that reaches from the token `first` to the last one taken.
    fn emit(&mut self, syntax: Syntax, count: usize, first: usize) {
        self.add(syntax, count, self.span(first, self.next));
    }

    fn take(&mut self, kind: &TokenKind) -> bool {
        let found = self.peek() == Some(kind);
        self.next += usize::from(found);
        found
    }

    fn take_operator(&mut self, among: &[Binary]) -> Option<Binary> {
        among.iter().copied().find(|&operator| self.take(&TokenKind::Operator(operator)))
    }

    fn unexpected<T>(&self) -> Result<T> {
        let message = match self.peek() {
            Some(TokenKind::Comma) => N::STRAY_COMMA,
            Some(TokenKind::Equals) => "a line has one `=`; a test for equality is `==`",
            Some(TokenKind::In | TokenKind::To) => {
                "a range belongs to a parameter, as in `theta = 0.5 in 0..1`"
            }
            Some(TokenKind::Close(_)) => "this bracket does not match the one that it closes",
            _ => "an operator is missing here",
        };
        refuse(message, &self.here())
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == MAX_FORMULA_DEPTH {
            let message = format!(
                "the {} is nested deeper than the limit of {MAX_FORMULA_DEPTH}",
                N::SUBJECT
            );
            return refuse(message, &self.here());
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
            self.emit(Syntax::Binary(operator), 2, first);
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
        let mut following = self.take_operator(Binary::COMPARISONS);
        while let Some(test) = following {
            self.left_to_right(Binary::SIGNS, Self::product)?;
            following = self.take_operator(Binary::COMPARISONS);
            chained += usize::from(following.is_some());
            let syntax =
                if following.is_some() { Syntax::Chain(test) } else { Syntax::Binary(test) };
            self.emit(syntax, 2, first);
        }
        for _ in 0..chained {
            self.emit(Syntax::Binary(Binary::And), 2, first);
        }
        Ok(())
    }

    fn starts_factor(&self) -> bool {
        use TokenKind::{Bar, Fraction, GridValue, Name, Open};
        match self.peek() {
            Some(Name(_) | GridValue(_) | Open(_) | Fraction) => true,
            Some(Bar) => !self.in_bars,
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
            self.emit(Syntax::Binary(written.unwrap_or(Binary::Multiply)), 2, first);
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
            self.emit(Syntax::Unary(Unary::Negate), 1, first);
        }
        Ok(())
    }

    fn power(&mut self) -> Result<()> {
        let first = self.next;
        self.atom()?;
        if let Some(&TokenKind::Superscript(power)) = self.peek() {
            self.next += 1;
            self.emit(Syntax::Number(power), 0, self.next - 1);
        } else if self.take(&TokenKind::Operator(Binary::Power)) {
            self.nested(Self::signed)?;
        } else {
            return Ok(());
        }
        self.emit(Syntax::Binary(Binary::Power), 2, first);
        Ok(())
    }

    fn atom(&mut self) -> Result<()> {
        let (first, span) = (self.next, self.here());
        let Some(kind) = self.peek() else {
            return refuse(format!("the {} ends too soon", N::SUBJECT), &span);
        };
        self.next += 1;
        match kind {
            TokenKind::Number(value) => self.add(Syntax::Number(*value), 0, span),
            TokenKind::GridValue(value) => self.add(Syntax::GridValue(value.clone()), 0, span),
            TokenKind::Name(name) => self.name_or_call(name, span)?,
            TokenKind::Open(close) => _ = self.enclosed(&TokenKind::Close(*close), false)?,
            TokenKind::Bar => {
                self.enclosed(&TokenKind::Bar, false)?;
                self.emit(Syntax::Unary(Unary::Abs), 1, first);
            }
            TokenKind::Fraction => {
                self.nested(Self::atom)?;
                self.nested(Self::atom)?;
                self.emit(Syntax::Binary(Binary::Divide), 2, first);
            }
            _ => return refuse("a number, a name or `(` is needed here", &span),
        }
        Ok(())
    }

    /// Reads on from the name just taken, which is at `span`.
    fn name_or_call(&mut self, name: &str, span: Range<usize>) -> Result<()> {
        let first = self.next - 1;
        let power =
            if self.notation.takes_power(name) { self.power_before_bracket() } else { None };
        let close = match self.peek() {
            Some(&TokenKind::Open(close))
                if self.notation.is_call(name, close, span.end == self.here().start) =>
            {
                close
            }
            _ => {
                self.add(Syntax::Name(name.to_owned()), 0, span);
                return Ok(());
            }
        };
        self.next += 1;
        let count = self.enclosed(&TokenKind::Close(close), true)?;
        if power == Some(-1.0) {
            let inverse =
                functions::inverse(name).map_err(|why| FormulaError::new(why, span.clone()))?;
            self.add(Syntax::Call(inverse), count, span);
            return Ok(());
        }
        self.add(Syntax::Call(name.to_owned()), count, span);
        if let Some(power) = power {
            self.emit(Syntax::Number(power), 0, first);
            self.emit(Syntax::Binary(Binary::Power), 2, first);
        }
        Ok(())
    }

    /// Takes a power such as `²`, `^2` or `^{-1}`, if a bracket follows it.
    fn power_before_bracket(&mut self) -> Option<f64> {
        use Binary::{Power, Subtract};
        use TokenKind::{Close, Number, Open, Operator, Superscript};
        let kinds: Vec<_> =
            self.tokens[self.next..].iter().take(6).map(|token| &token.kind).collect();
        let (power, length) = match kinds[..] {
            [Superscript(power), Open(_), ..] => (*power, 1),
            [Operator(Power), Number(power), Open(_), ..] => (*power, 2),
            [Operator(Power), Open(_), Number(power), Close(_), Open(_), ..] => (*power, 4),
            [Operator(Power), Open(_), Operator(Subtract), Number(power), Close(_), Open(_)] => {
                (-power, 5)
            }
            _ => return None,
        };
        self.next += length;
        Some(power)
    }

    /// Reads from the bracket just taken up to `close`, and returns how many values a `list` held.
    fn enclosed(&mut self, close: &TokenKind, list: bool) -> Result<usize> {
        let open = self.span(self.next - 1, self.next);
        let outside = std::mem::replace(&mut self.in_bars, *close == TokenKind::Bar);
        let mut count = 0;
        while count == 0 || list && self.take(&TokenKind::Comma) {
            self.nested(Self::expression)?;
            count += 1;
        }
        self.in_bars = outside;
        if self.peek().is_none() {
            return refuse(format!("this `{}` is never closed", quoted(self.text, &open)), &open);
        }
        if self.take(close) { Ok(count) } else { self.unexpected() }
    }
}
