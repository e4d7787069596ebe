//! A plot as data, rendered to SVG, PNG and GIF.

mod model;

pub(crate) use model::*;
