//! A convergence study as a table for people, and as text to paste into a paper.

use super::{Columns, sheets};
use crate::study::convergence::{Convergence, RefinementLevel};
use crate::support::format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableFormat {
    Latex,
    Markdown,
    Csv,
}

impl TableFormat {
    pub const ALL: [Self; 3] = [Self::Latex, Self::Markdown, Self::Csv];

    pub fn name(self) -> &'static str {
        ["LaTeX", "Markdown", "CSV"][self as usize]
    }
}

pub(crate) const HEADINGS: [&str; 9] =
    ["Scheme", "Cells", "k", "L₁", "Order", "L₂", "Order", "L∞", "Order"];
const NONE: &str = "–";

/// All of a row but the scheme.
pub(crate) fn cells_of(level: &RefinementLevel) -> Vec<String> {
    let error = |norm: usize| level.norms.map(|norms| format::scientific(norms.absolute()[norm]));
    let order = |norm: usize| level.orders[norm].map(|order| format::fixed(order, 2));
    let measures = (0..3).flat_map(|norm| [error(norm), order(norm)]);
    [level.grid.cells.to_string(), format::short(level.k, 4)]
        .into_iter()
        .chain(measures.map(|text| text.unwrap_or(NONE.to_owned())))
        .collect()
}

pub(crate) fn text(convergence: &Convergence, format: TableFormat) -> String {
    let scenario = &convergence.experiment.scenario;
    let rows_of = |name: fn(&str) -> String,
                   number: fn(&str) -> String,
                   join: fn(Vec<String>) -> String| {
        let blocks = convergence.series.iter().map(|series| {
            let row = |level| {
                let numbers = cells_of(level).into_iter().map(|cell| number(&cell));
                join(
                    [name(&scenario.label_of(&series.scheme))].into_iter().chain(numbers).collect(),
                )
            };
            series.levels.iter().map(row).collect::<String>()
        });
        blocks.collect::<Vec<_>>()
    };
    let methods = convergence.methods().join(" ");
    match format {
        TableFormat::Csv => {
            let mut bytes = Vec::new();
            // Writing to memory cannot fail.
            sheets::convergence(convergence).write(&mut bytes, Columns::All).ok();
            String::from_utf8_lossy(&bytes).into_owned()
        }
        TableFormat::Markdown => {
            let rows = rows_of(markdown_text, str::to_owned, |cells| {
                format!("| {} |\n", cells.join(" | "))
            });
            let (headings, rule) = (HEADINGS.join(" | "), " ---: |".repeat(HEADINGS.len() - 1));
            format!(
                "| {headings} |\n| --- |{rule}\n{}\n{}\n",
                rows.concat(),
                markdown_text(&methods)
            )
        }
        TableFormat::Latex => {
            let rows =
                rows_of(latex_text, latex_number, |cells| format!("{} \\\\\n", cells.join(" & ")));
            let headings =
                r"Scheme & Cells & $k$ & $L_1$ & Order & $L_2$ & Order & $L_\infty$ & Order \\";
            let lines = [
                &format!("% {}", latex_text(&methods)),
                r"\begin{tabular}{lrrrrrrrr}",
                r"\hline",
                headings,
                r"\hline",
                &(rows.join("\\hline\n") + r"\hline"),
                r"\end{tabular}",
            ];
            lines.join("\n") + "\n"
        }
    }
}

fn markdown_text(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '<' | '>' | '&' | '$' | '~' | '#' => {
            format!("\\{c}")
        }
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

fn latex_text(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' | '~' => format!("\\{c}{{}}"),
        '<' | '>' | '|' => format!("${c}$"),
        // At the start of a row, either would be read as part of the line break before it.
        '[' | '*' => format!("{{{c}}}"),
        '–' => "--".to_owned(),
        'θ' => r"$\theta$".to_owned(),
        'ν' => r"$\nu$".to_owned(),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

fn latex_number(number: &str) -> String {
    match number.split_once('e') {
        _ if number == NONE => "--".to_owned(),
        Some((digits, power)) => format!(r"${digits} \times 10^{{{power}}}$"),
        None => format!("${number}$"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_text() {
        assert_eq!(latex_text(r"[a]_1 & 5% \b–θ"), r"{[}a]\_1 \& 5\% \textbackslash{}b--$\theta$");
        assert_eq!(markdown_text("a|b <i>*"), r"a\|b \<i\>\*");
    }

    #[test]
    fn numbers_are_set_as_mathematics() {
        let set = ["1.25e-3", "-0.10", NONE].map(latex_number);
        assert_eq!(set, [r"$1.25 \times 10^{-3}$", "$-0.10$", "--"]);
    }
}
