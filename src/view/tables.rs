//! A published table as its paper lays it out, with printed and computed values side by side.

use crate::figure::{Body, Figure, FigureTable, TableCell};
use crate::scheme;
use crate::study::tables::{EXACT, Quantity, Recomputed, Rows, Status, TableEntry};
use crate::support::format;

/// The things that tell one figure from another.
#[derive(Clone, Copy, PartialEq)]
enum Facet {
    Place,
    Time,
    Nu,
    Scheme,
    Cells,
    Step,
}

impl Facet {
    fn value(self, entry: &TableEntry) -> Option<String> {
        let source = &entry.source;
        match self {
            Self::Place => Some(match source.quantity {
                Quantity::U => format::round_trip(source.x?),
                Quantity::L2 => "L₂".to_owned(),
                Quantity::Linf => "L∞".to_owned(),
                Quantity::MeanRelative => "mean relative error".to_owned(),
            }),
            Self::Time => Some(format::round_trip(source.t)),
            Self::Nu => Some(source.nu.clone()),
            Self::Scheme => Some(scheme::find(&source.scheme).ok()?.name.to_owned()),
            Self::Cells => source.cells.map(|cells| cells.to_string()),
            Self::Step => source.k.map(format::round_trip),
        }
    }

    fn symbol(self, rows: Rows) -> &'static str {
        match self {
            Self::Place if rows == Rows::Places => "x",
            Self::Place | Self::Scheme => "",
            Self::Time => "t",
            Self::Nu => "ν",
            Self::Cells => "N",
            Self::Step => "k",
        }
    }

    fn phrase(self, entry: &TableEntry, rows: Rows) -> Option<String> {
        let (symbol, value) = (self.symbol(rows), self.value(entry)?);
        Some(if symbol.is_empty() { value } else { format!("{symbol} = {value}") })
    }
}

fn in_order_of_appearance<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<T> {
    crate::support::suggest::without_repeats(values.collect())
}

pub(crate) fn figure(recomputed: &Recomputed) -> Figure {
    let (entries, rows) = (&recomputed.entries, recomputed.table.rows);
    let varies = |facet: &Facet| {
        in_order_of_appearance(entries.iter().filter_map(|entry| facet.value(entry))).len() > 1
    };
    let all = [Facet::Place, Facet::Time, Facet::Nu, Facet::Scheme, Facet::Cells, Facet::Step];
    let (varying, fixed): (Vec<_>, Vec<_>) = all.into_iter().partition(varies);
    let (side, top): (Vec<_>, Vec<_>) = varying.into_iter().partition(|facet| match rows {
        Rows::Places => matches!(facet, Facet::Place | Facet::Time),
        Rows::Cells => *facet == Facet::Cells,
        Rows::Norms => *facet == Facet::Place,
    });
    let stub = |entry: &TableEntry| {
        side.iter().map(|facet| facet.value(entry).unwrap_or_default()).collect::<Vec<_>>()
    };
    let heading = |entry: &TableEntry| {
        let mut words: Vec<_> = top.iter().filter_map(|facet| facet.phrase(entry, rows)).collect();
        words.extend((entry.source.scheme == EXACT).then(|| "Exact".to_owned()));
        if words.is_empty() {
            Facet::Scheme.value(entry).unwrap_or_default()
        } else {
            words.join("\n")
        }
    };
    let columns = in_order_of_appearance(entries.iter().map(heading));
    let row = |labels: Vec<String>| {
        let find = |column: &String| {
            entries.iter().find(|entry| stub(entry) == labels && heading(entry) == *column)
        };
        let values: Vec<_> =
            columns.iter().flat_map(|column| find(column).map(cells).unwrap_or_default()).collect();
        labels.into_iter().map(|text| TableCell { text, alert: false }).chain(values).collect()
    };
    let side_headings = side.iter().map(|facet| facet.symbol(rows).to_owned());
    let top_headings =
        columns.iter().flat_map(|column| [format!("{column}\nprinted"), "computed".to_owned()]);
    let table = FigureTable {
        stubs: side.len(),
        headings: side_headings.chain(top_headings).collect(),
        rows: in_order_of_appearance(entries.iter().map(stub)).into_iter().map(row).collect(),
    };

    let problem = entries.first().map(|entry| format!("Problem {}", entry.source.problem));
    let constants =
        fixed.iter().filter_map(|facet| entries.iter().find_map(|entry| facet.phrase(entry, rows)));
    let summary = problem.into_iter().chain(constants).collect::<Vec<_>>().join(";  ");
    let notes = recomputed.table.notes.iter().map(|&note| note.to_owned());
    let captions =
        [summary, tally(std::slice::from_ref(recomputed))].into_iter().chain(notes).collect();
    Figure {
        title: recomputed.table.title.to_owned(),
        captions,
        remark: None,
        body: Body::Table(table),
    }
}

/// Such as `546 figures: 544 match, 2 misprint, 0 mismatch.`
pub(crate) fn tally(tables: &[Recomputed]) -> String {
    let counts = Status::ALL
        .map(|status| (tables.iter().map(|table| table.count(status)).sum::<usize>(), status));
    let total: usize = counts.iter().map(|(count, _)| count).sum();
    format!(
        "{total} figures: {}.",
        counts.map(|(count, status)| format!("{count} {}", status.id())).join(", ")
    )
}

/// The computed value gets the digits of the printed one.
fn cells(entry: &TableEntry) -> [TableCell; 2] {
    let (printed, status) = (&entry.source.printed, entry.status());
    let (mantissa, exponent) = printed
        .split_once(['e', 'E'])
        .map_or((printed.as_str(), None), |(mantissa, power)| (mantissa, Some(power)));
    let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let computed = match (entry.computed, exponent) {
        (None, _) => "failed".to_owned(),
        (Some(value), Some(power)) => {
            format!("{:.decimals$}e{power}", value / 10f64.powi(power.parse().unwrap_or(0)))
        }
        (Some(value), None) => format!("{value:.decimals$}"),
    };
    let alert = status != Status::Match;
    let printed = if alert { format!("{printed} ({})", status.id()) } else { printed.clone() };
    [TableCell { text: printed, alert }, TableCell { text: computed, alert: false }]
}
