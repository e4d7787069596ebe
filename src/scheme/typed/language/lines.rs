//! What each line is, told by its left side: a constant, a function, a helper or the scheme.

use std::ops::Range;

use super::lexer::{self, Kind, Token};
use super::names::Field;
use super::parser::{self, Postfix, Scope, Step};
use super::{Result, position, quoted, ready, refuse};
use crate::formula::FormulaError;
use crate::scheme::typed::integrator::Integrator;
use crate::support::limits::{MAX_SCHEME_CHARS, MAX_SCHEME_LINES};
use crate::support::{format, suggest};

/// A text whose grammar is sound. Its names are yet to be looked up.
pub(in crate::scheme::typed) struct Lines {
    pub(super) definitions: Vec<Definition>,
    pub(super) equations: Vec<Equation>,
    pub(super) integrator: Option<(Integrator, Range<usize>)>,
}

pub(super) struct Definition {
    pub head: Head,
    /// The left side.
    pub span: Range<usize>,
    pub body: Postfix,
    /// The ends of a parameter's range.
    pub range: Option<[Postfix; 2]>,
    /// Whether it is no constant but part of a function, as in "g(a, b) = …, where α = max(a, b)".
    pub uses_arguments: bool,
}

#[derive(Clone)]
pub(super) enum Head {
    Constant(String),
    Function(String, Vec<String>),
    Helper(Field),
}

pub(super) struct Equation {
    pub left: Left,
    pub right: Postfix,
    /// The left side.
    pub span: Range<usize>,
}

pub(super) enum Left {
    /// u_t at this many nodes from j.
    Rate(i32),
    Formula(Postfix),
}

enum Role {
    Defines(Head),
    Time,
    Rate(i32),
    Equation,
}

struct Line<'a> {
    role: Role,
    left: &'a [Token],
    equals: &'a Token,
    right: &'a [Token],
}

fn span_of(tokens: &[Token]) -> Option<Range<usize>> {
    Some(tokens.first()?.span.start..tokens.last()?.span.end)
}

/// The tokens before the first of a kind, that one, and those after it.
fn split<'a>(tokens: &'a [Token], kind: &Kind) -> Option<(&'a [Token], &'a Token, &'a [Token])> {
    let at = tokens.iter().position(|token| token.kind == *kind)?;
    Some((&tokens[..at], &tokens[at], &tokens[at + 1..]))
}

pub(in crate::scheme::typed) fn read(text: &[char]) -> Result<Lines> {
    if text.len() > MAX_SCHEME_CHARS {
        let message = format!(
            "the text is longer than the limit of {} characters",
            format::count(MAX_SCHEME_CHARS)
        );
        return refuse(message, &(MAX_SCHEME_CHARS..MAX_SCHEME_CHARS + 1));
    }
    let tokens = lexer::lines(text)?;
    if let Some(extra) = tokens.get(MAX_SCHEME_LINES) {
        return refuse(
            format!("the text has more than the limit of {MAX_SCHEME_LINES} equations"),
            &extra[0].span,
        );
    }
    let lines = tokens.iter().map(|tokens| Line::of(tokens)).collect::<Result<Vec<_>>>()?;

    let mut values: Vec<String> = ready::values().map(str::to_owned).collect();
    let mut functions: Vec<String> = ready::functions().map(str::to_owned).collect();
    let mut fields = Vec::new();
    for line in &lines {
        match &line.role {
            Role::Defines(Head::Constant(name)) => values.push(name.clone()),
            Role::Defines(Head::Function(name, _)) => functions.push(name.clone()),
            Role::Defines(Head::Helper(field)) => fields.push(field.name.clone()),
            _ => {}
        }
    }
    let scope = Scope { values: &values, arguments: &[], functions: &functions, fields: &fields };
    let mut read = Lines { definitions: Vec::new(), equations: Vec::new(), integrator: None };
    lines.iter().try_for_each(|line| read.add(text, line, scope))?;
    read.find_parts_of_functions(&values);
    Ok(read)
}

impl<'a> Line<'a> {
    fn of(tokens: &'a [Token]) -> Result<Self> {
        let Some((left, equals, right)) = split(tokens, &Kind::Equals) else {
            let message = match tokens[0].kind {
                Kind::Operator(_) => {
                    "this line has no `=`; to go on from the line above, end that one with the operator"
                }
                _ => "this line has no `=`; a comment starts with `#`",
            };
            return refuse(message, &span_of(tokens).unwrap_or_default());
        };
        Ok(Self { role: role(left), left, equals, right })
    }
}

fn role(left: &[Token]) -> Role {
    let kinds: Vec<&Kind> = left.iter().map(|token| &token.kind).collect();
    match kinds[..] {
        [Kind::Name(name)] if name == "time" => Role::Time,
        [Kind::Name(name)] if name == "u_t" => Role::Rate(0),
        [Kind::Name(name)] if name != "u" => Role::Defines(Head::Constant(name.clone())),
        [Kind::Field(field)] => {
            // Authors give u's name to its predicted values, at faces or between levels.
            let is_predicted =
                field.is_between_levels() || field.is_at_face() && field.level.unwrap_or(0) == 0;
            match field.name.as_str() {
                "u_t" if !field.is_at_face() && field.level.unwrap_or(0) == 0 => {
                    Role::Rate(field.place / 2)
                }
                "u_t" => Role::Equation,
                "u" if !is_predicted => Role::Equation,
                _ => Role::Defines(Head::Helper(field.clone())),
            }
        }
        [Kind::Name(name), Kind::Open(')'), ref inside @ .., Kind::Close(')')] if name != "u" => {
            let argument = |between_commas: &[&Kind]| match between_commas {
                [Kind::Name(argument)] => Some(argument.clone()),
                _ => None,
            };
            let arguments =
                inside.split(|kind| **kind == Kind::Comma).map(argument).collect::<Option<_>>();
            arguments.map_or(Role::Equation, |arguments| {
                Role::Defines(Head::Function(name.clone(), arguments))
            })
        }
        _ => Role::Equation,
    }
}

impl Lines {
    fn find_parts_of_functions(&mut self, values: &[String]) {
        let arguments = self.definitions.iter().flat_map(|definition| match &definition.head {
            Head::Function(_, arguments) => &arguments[..],
            _ => &[],
        });
        let mut pending: Vec<String> =
            arguments.filter(|name| !values.contains(name)).cloned().collect();
        pending.sort();
        pending.dedup();
        while let Some(wanted) = pending.pop() {
            for Definition { head, body, range, uses_arguments, .. } in &mut self.definitions {
                if let (Head::Constant(name), None, false) = (head, range, *uses_arguments)
                    && body
                        .iter()
                        .any(|(step, _)| matches!(step, Step::Name(used) if *used == wanted))
                {
                    *uses_arguments = true;
                    pending.push(name.clone());
                }
            }
        }
    }

    fn add(&mut self, text: &[char], line: &Line, scope: Scope) -> Result<()> {
        let span = span_of(line.left).unwrap_or_else(|| line.equals.span.clone());
        let parse = |tokens| parser::parse(text, tokens, line.equals, scope);
        match &line.role {
            Role::Time if self.integrator.is_some() => {
                return refuse("`time` is given twice", &span);
            }
            Role::Time => {
                let given = span_of(line.right).unwrap_or_else(|| line.equals.span.clone());
                let integrator = Integrator::named(&quoted(text, &given));
                self.integrator =
                    Some((integrator.map_err(|message| FormulaError::new(message, given))?, span));
            }
            Role::Rate(node) => self.equations.push(Equation {
                left: Left::Rate(*node),
                right: parse(line.right)?,
                span,
            }),
            Role::Equation => {
                self.equations.push(Equation {
                    left: Left::Formula(parse(line.left)?),
                    right: parse(line.right)?,
                    span,
                });
            }
            Role::Defines(head) => {
                self.check_new(text, head, &span)?;
                let (body, range) = match (head, split(line.right, &Kind::In)) {
                    (Head::Constant(_), Some((value, word, range))) => {
                        let Some((low, to, high)) = split(range, &Kind::To) else {
                            return refuse(
                                "a range is written with two dots, as in `in 0..1`",
                                &word.span,
                            );
                        };
                        let end = |tokens| parser::parse(text, tokens, to, scope);
                        (parse(value)?, Some([end(low)?, end(high)?]))
                    }
                    (Head::Function(_, arguments), _) => (
                        parser::parse(text, line.right, line.equals, Scope { arguments, ..scope })?,
                        None,
                    ),
                    _ => (parse(line.right)?, None),
                };
                self.definitions.push(Definition {
                    head: head.clone(),
                    span,
                    body,
                    range,
                    uses_arguments: false,
                });
            }
        }
        Ok(())
    }

    fn check_new(&self, text: &[char], head: &Head, span: &Range<usize>) -> Result<()> {
        let taken = match head {
            Head::Constant(name) => ready::values().find(|known| known == name),
            Head::Function(name, arguments) => {
                if let Some((_, twice)) =
                    arguments.iter().enumerate().find(|(at, name)| arguments[..*at].contains(name))
                {
                    return refuse(
                        format!(
                            "two arguments are called `{}`; names ignore case",
                            suggest::excerpt(twice)
                        ),
                        span,
                    );
                }
                ready::functions().find(|known| known == name)
            }
            Head::Helper(field) => (field.name == "source").then_some("source"),
        };
        if let Some(name) = taken.filter(|name| !ready::may_be_redefined(name)) {
            return refuse(
                format!(
                    "`{name}` is a ready name, which cannot be redefined: drop this line or choose another name"
                ),
                span,
            );
        }
        let repeats = |earlier: &&Definition| match (&earlier.head, head) {
            (Head::Constant(first), Head::Constant(second))
            | (Head::Function(first, _), Head::Function(second, _)) => first == second,
            (Head::Helper(first), Head::Helper(second)) => first == second,
            _ => false,
        };
        self.definitions
            .iter()
            .find(repeats)
            .map_or(Ok(()), |earlier| earlier.refuse_repeat(text, span))
    }
}

impl Definition {
    /// The error for a line at `span` that defines the same thing again.
    pub fn refuse_repeat<T>(&self, text: &[char], span: &Range<usize>) -> Result<T> {
        let (line, _) = position(text, self.span.start);
        let advice = match self.head {
            Head::Helper(_) => {
                "; one line serves every shift, and a lone field on the left always defines a helper"
            }
            _ => "",
        };
        refuse(
            format!(
                "`{}` is already defined on line {line}, and names ignore case{advice}",
                quoted(text, &self.span)
            ),
            span,
        )
    }
}
