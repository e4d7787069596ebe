//! Tokens to postfix operations, by recursive descent.
//!
//! From loosest to tightest: `or`, `and`, comparisons, sums, products, signs, powers.

use super::FormulaError;
use super::lexer::{self, Kind, Token};
use super::op::{Binary, Op, Unary};
use crate::support::limits::{MAX_FORMULA_CHARS, MAX_FORMULA_DEPTH};

type Parsed = Result<(), FormulaError>;

const STRAY_COMMA: &str = "unexpected comma; decimals in a formula take a point";
const EXCLUSIVE_OR: &str = "`^` is a power; for one test or the other but not both, write `!=`";

/// Those that a formula may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variables {
    None,
    /// x, t and ν.
    All,
    /// A wave's number n, which is evaluated in the place of x.
    Wave,
}

/// The text with x for each n that is not part of a longer name.
fn with_x_for_n(text: &[char]) -> Vec<char> {
    let is_letter = |at: usize| text.get(at).is_some_and(char::is_ascii_alphabetic);
    let is_n = |at: usize| {
        matches!(text[at], 'n' | 'N') && !is_letter(at.wrapping_sub(1)) && !is_letter(at + 1)
    };
    (0..text.len()).map(|at| if is_n(at) { 'x' } else { text[at] }).collect()
}

pub(super) fn parse(text: &str, variables: Variables) -> Result<Vec<Op>, FormulaError> {
    let text: Vec<char> = text.chars().take(MAX_FORMULA_CHARS + 1).collect();
    if text.len() > MAX_FORMULA_CHARS {
        let message = "the formula is longer than the limit of 10,000 characters";
        return Err(FormulaError::new(message, MAX_FORMULA_CHARS..MAX_FORMULA_CHARS + 1));
    }
    let renamed = (variables == Variables::Wave).then(|| with_x_for_n(&text));
    let tokens = lexer::tokens(renamed.as_ref().unwrap_or(&text))?;
    let mut parser = Parser { text: &text, variables, tokens, next: 0, depth: 0, ops: Vec::new() };
    parser.expression()?;
    match parser.peek() {
        Kind::End => Ok(parser.ops),
        Kind::Close => Err(parser.fault("this `)` has no `(`")),
        Kind::Comma => Err(parser.fault(STRAY_COMMA)),
        _ => Err(parser.fault("an operator is missing here")),
    }
}

struct Parser<'a> {
    text: &'a [char],
    variables: Variables,
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    ops: Vec<Op>,
}

impl Parser<'_> {
    fn peek(&self) -> Kind {
        self.tokens[self.next].kind
    }

    fn fault(&self, message: impl Into<String>) -> FormulaError {
        FormulaError::new(message, self.tokens[self.next].span.clone())
    }

    /// The text of the tokens from `first` up to but not including `end`.
    fn written(&self, first: usize, end: usize) -> String {
        let text = &self.text[self.tokens[first].span.start..self.tokens[end - 1].span.end];
        // A message is one line.
        text.iter().map(|&c| if c.is_whitespace() { ' ' } else { c }).collect()
    }

    fn take(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.next += usize::from(found);
        found
    }

    fn take_operator(&mut self, among: &[Binary]) -> Option<Binary> {
        among.iter().copied().find(|&operator| self.take(Kind::Operator(operator)))
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_FORMULA_DEPTH {
            return Err(self.fault(format!(
                "the formula is nested deeper than the limit of {MAX_FORMULA_DEPTH}"
            )));
        }
        self.depth += 1;
        inner(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn left_to_right(&mut self, operators: &[Binary], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(operator) = self.take_operator(operators) {
            operand(self)?;
            self.ops.push(Op::Binary(operator));
        }
        Ok(())
    }

    fn expression(&mut self) -> Parsed {
        self.left_to_right(&[Binary::Or], |parser| {
            parser.left_to_right(&[Binary::And], Self::comparison)
        })
    }

    fn comparison(&mut self) -> Parsed {
        self.sum()?;
        let mut chained = 0;
        let mut pending = self.take_operator(Binary::COMPARISONS);
        while let Some(test) = pending {
            self.sum()?;
            pending = self.take_operator(Binary::COMPARISONS);
            chained += usize::from(pending.is_some());
            self.ops.push(if pending.is_some() { Op::Chain(test) } else { Op::Binary(test) });
        }
        self.ops.extend(std::iter::repeat_n(Op::Binary(Binary::And), chained));
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.left_to_right(Binary::SIGNS, Self::product)
    }

    fn product(&mut self) -> Parsed {
        let first = self.next;
        self.signed()?;
        let mut divisor = None;
        loop {
            let written = self.take_operator(&[Binary::Multiply, Binary::Divide]);
            if written.is_none() && !matches!(self.peek(), Kind::Name(_) | Kind::Open) {
                return Ok(());
            }
            let factor = self.next;
            self.signed()?;
            if let (None, Some(divisor)) = (written, divisor) {
                return Err(self.ambiguous_quotient(first, divisor, factor));
            }
            divisor = (written == Some(Binary::Divide)).then_some(factor);
            self.ops.push(Op::Binary(written.unwrap_or(Binary::Multiply)));
        }
    }

    fn ambiguous_quotient(&self, first: usize, divisor: usize, factor: usize) -> FormulaError {
        let message = format!(
            "`{}` is ambiguous: write ({above}/{}){} or {above}/({})",
            self.written(first, self.next),
            self.written(divisor, factor),
            self.written(factor, self.next),
            self.written(divisor, self.next),
            above = self.written(first, divisor - 1),
        );
        FormulaError::new(
            message,
            self.tokens[divisor].span.start..self.tokens[self.next - 1].span.end,
        )
    }

    fn signed(&mut self) -> Parsed {
        let mut negative = false;
        while let Some(sign) = self.take_operator(Binary::SIGNS) {
            negative ^= sign == Binary::Subtract;
        }
        self.power()?;
        self.ops.extend(negative.then_some(Op::Unary(Unary::Negate)));
        Ok(())
    }

    fn is_test(&self) -> bool {
        matches!(self.ops.last(), Some(Op::Binary(last)) if last.is_test())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        if let Kind::Superscript(power) = self.peek() {
            self.next += 1;
            self.ops.extend([Op::Number(power), Op::Binary(Binary::Power)]);
        } else if self.peek() == Kind::Operator(Binary::Power) {
            let (raises_a_test, doubt) = (self.is_test(), self.fault(EXCLUSIVE_OR));
            self.next += 1;
            self.nested(Self::signed)?;
            if raises_a_test && self.is_test() {
                return Err(doubt);
            }
            self.ops.push(Op::Binary(Binary::Power));
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        let op = match self.peek() {
            Kind::Open => {
                return self.bracketed(false).map(|_| ());
            }
            Kind::Name(op @ Op::Variable(_)) if self.variables != Variables::All => {
                let name = self.written(self.next, self.next + 1);
                let kind =
                    if self.variables == Variables::Wave { "a formula in n" } else { "a constant" };
                if !name.eq_ignore_ascii_case("n") {
                    return Err(
                        self.fault(format!("this must be {kind}, so it cannot use `{name}`"))
                    );
                }
                op
            }
            Kind::Name(function) if function.arguments() > 0 => return self.call(function),
            Kind::Name(op) => op,
            Kind::Number(value) => Op::Number(value),
            Kind::End if self.next == 0 => return Err(self.fault("a value is needed")),
            Kind::End => return Err(self.fault("the formula ends too soon")),
            _ => return Err(self.fault("a number, a name or `(` is needed here")),
        };
        self.next += 1;
        self.ops.push(op);
        Ok(())
    }

    fn call(&mut self, function: Op) -> Parsed {
        let span = self.tokens[self.next].span.clone();
        let name = self.written(self.next, self.next + 1);
        self.next += 1;
        if self.peek() != Kind::Open {
            return Err(FormulaError::new(
                format!("`{name}` needs brackets, as in {name}(x)"),
                span,
            ));
        }
        let (given, wanted) = (self.bracketed(true)?, function.arguments());
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(FormulaError::new(
                format!("`{name}` takes {wanted} argument{plural}, not {given}"),
                span,
            ));
        }
        self.ops.push(function);
        Ok(())
    }

    /// Reads `(a)`, or for a `list` `(a, b, …)`, and returns how many values it held.
    fn bracketed(&mut self, list: bool) -> Result<usize, FormulaError> {
        let unclosed = self.fault("this `(` is never closed");
        self.next += 1;
        let mut count = 0;
        while count == 0 || list && self.take(Kind::Comma) {
            self.nested(Self::expression)?;
            count += 1;
        }
        match self.peek() {
            _ if self.take(Kind::Close) => Ok(count),
            Kind::End => Err(unclosed),
            Kind::Comma => Err(self.fault(STRAY_COMMA)),
            _ => Err(self.fault("an operator is missing here")),
        }
    }
}
