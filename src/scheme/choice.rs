//! A scheme as it is named in a list: an id or a path, and then parameters, as in `muscl:theta=1`.

use std::fmt;

use super::Scheme;
use crate::formula::Formula;
use crate::support::{format, suggest};

const EXTENSION: &str = ".scheme";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Choice {
    /// An id, or a path that ends in `.scheme`.
    pub name: String,
    pub settings: Vec<(String, f64)>,
}

impl Choice {
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        // A path may hold colons of its own, as in `C:\my.scheme`.
        let lower = text.to_ascii_lowercase();
        let name_ends = match lower.rfind(&format!("{EXTENSION}:")) {
            _ if lower.ends_with(EXTENSION) => text.len(),
            Some(at) => at + EXTENSION.len(),
            None if text.contains(":\\") || text.contains(":/") => text.len(),
            None => text.find(':').unwrap_or(text.len()),
        };
        let (name, rest) = text.split_at(name_ends);
        let mut choice = Self { name: name.trim().to_owned(), settings: Vec::new() };
        for setting in rest.split(':').skip(1) {
            let shown = suggest::excerpt(setting.trim());
            let Some((name, value)) = setting.split_once('=') else {
                return Err(format!(
                    "`{shown}` is not a parameter and its value, as in `muscl:theta=1`"
                ));
            };
            let value = Formula::constant(value)
                .map_err(|error| format!("`{shown}`: {}", error.message))?;
            let name = super::typed::plain_name(name.trim());
            if choice.settings.iter().any(|(earlier, _)| *earlier == name) {
                return Err(format!("the parameter `{}` is set twice", suggest::excerpt(&name)));
            }
            choice.settings.push((name, value));
        }
        Ok(choice)
    }

    pub fn names_a_file(name: &str) -> bool {
        name.to_ascii_lowercase().ends_with(EXTENSION)
    }

    /// `scheme`, which the name stands for, with these parameters.
    pub fn apply(&self, scheme: Scheme) -> Result<Scheme, String> {
        let (false, Some(text)) = (self.settings.is_empty(), &scheme.text) else {
            return self.check(&scheme).map(|()| scheme);
        };
        self.check(&scheme)?;
        Scheme::compile(&scheme.id, text, &self.settings, scheme.family)
            .map_err(|error| format!("{self}: {error}"))
    }

    fn check(&self, scheme: &Scheme) -> Result<(), String> {
        let (id, parameters) = (&scheme.id, &scheme.parameters);
        for (name, value) in &self.settings {
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == *name)
            else {
                let known = parameters.iter().map(|parameter| parameter.name.as_str());
                return Err(match parameters[..] {
                    [] => format!(
                        "{id} has no parameters, so `{}` cannot be set",
                        suggest::excerpt(name)
                    ),
                    _ => format!("{id}: {}", suggest::unknown("parameter", name, known)),
                });
            };
            let [low, high] = parameter.range;
            if !(low..=high).contains(value) {
                let [value, low, high] =
                    [*value, low, high].map(|number| format::short(number, 12));
                return Err(format!("{id}: {name} = {value} is outside its range {low}..{high}"));
            }
        }
        Ok(())
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.name)?;
        self.settings
            .iter()
            .try_for_each(|(name, value)| write!(out, ":{name}={}", format::round_trip(*value)))
    }
}
