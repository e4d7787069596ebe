//! Files of named arrays. Opening one lists them, and only the part that is asked for is read.

mod conventions;
mod element;
mod hdf5;
mod lzf;
mod mat;
mod npy;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::Path;

use ndarray::{ArrayD, IxDyn};

use super::binary::{self, Format};
use crate::support::limits;
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

/// More than any file of results holds, and few enough to list at once.
const MAX_ARRAYS: usize = 100_000;

pub(crate) struct ArrayFile {
    pub format: Format,
    pub arrays: Vec<Array>,
    pub unread: Vec<UnreadArray>,
    bytes: u64,
}

/// Something with a name whose numbers cannot be read.
pub(crate) struct UnreadArray {
    pub name: String,
    /// A clause that says why, such as "is a sparse matrix".
    pub cause: &'static str,
}

const HOLDS_TEXT: &str = "holds text, not numbers";
const IS_EMPTY: &str = "is empty";
const IS_SPARSE: &str = "is a sparse matrix; save it as a full one, with `full` or `toarray`";
const IS_OBJECT: &str = "is a MATLAB object, such as a table; save its numbers as a plain matrix";

impl UnreadArray {
    /// Whether there may be numbers in it, stored in a way that is not read.
    pub fn may_hold_numbers(&self) -> bool {
        ![HOLDS_TEXT, IS_EMPTY].contains(&self.cause)
    }

    pub fn refusal(&self) -> String {
        format!("`{}` {}", excerpt(&self.name), self.cause)
    }
}

/// What an HDF5 file may say about an array.
#[derive(Default)]
pub(crate) struct Annotations {
    pub units: Option<String>,
    /// The name of each axis, or none at all. An axis with no name has an empty one.
    pub dimensions: Vec<String>,
}

pub(crate) struct Array {
    pub name: String,
    /// As the program that saved it would give it.
    pub shape: Vec<usize>,
    pub is_single_precision: bool,
    pub annotations: Annotations,
    /// Whether the first index varies fastest in the file.
    is_column_major: bool,
    storage: Storage,
}

enum Storage {
    Npy(npy::NpyArray),
    Mat(mat::MatVariable),
    Hdf5(Box<hdf5_reader::Dataset>),
    Attribute(f64),
}

/// A range of one axis, and all of the others.
pub(crate) type AxisRange = Option<(usize, Range<usize>)>;

pub(crate) struct ArrayValues {
    pub real: ArrayD<f64>,
    /// `None` unless the array is complex.
    pub imaginary: Option<ArrayD<f64>>,
    /// Whether the file marks some values as missing. They are NaN.
    pub has_missing: bool,
}

/// Real and imaginary parts in the order of the file.
type RealAndImaginary = (Vec<f64>, Vec<f64>);

impl ArrayFile {
    pub fn open(path: &Path, format: Format, progress: &Progress) -> Result<Self, String> {
        let bytes = binary::length(path)?;
        let mut file = Self { format, arrays: Vec::new(), unread: Vec::new(), bytes };
        binary::without_panic(|| match format {
            Format::Npy => npy::list_npy(path, &mut file, progress),
            Format::Npz | Format::Xlsx => npy::list_npz(path, &mut file, progress),
            Format::Mat => mat::list(path, &mut file, progress),
            Format::Hdf5 | Format::MatHdf5 => hdf5::list(path, &mut file, progress),
        })?;
        Ok(file)
    }

    fn add(&mut self, array: Array) -> Result<(), String> {
        if self.arrays.len() == MAX_ARRAYS {
            return Err(format!("it holds more arrays than the limit of {MAX_ARRAYS}"));
        }
        if array.shape.len() > 32 || array.count() > 1e18 {
            return Err(format!("`{}` claims an impossible size", excerpt(&array.name)));
        }
        if array.shape.contains(&0) {
            self.add_unread(array.name, IS_EMPTY);
        } else {
            self.arrays.push(array);
        }
        Ok(())
    }

    fn add_unread(&mut self, name: String, cause: &'static str) {
        self.unread.push(UnreadArray { name, cause });
    }

    /// Refuses to read so many values in all from a file of this size.
    pub fn check_unpacked(&self, values: f64) -> Result<(), String> {
        limits::check_unpacked(8.0 * values, self.bytes)
    }

    pub fn read(
        &self,
        array: &Array,
        part: AxisRange,
        progress: &Progress,
    ) -> Result<ArrayValues, String> {
        let mut ranges: Vec<Range<usize>> = array.shape.iter().map(|&size| 0..size).collect();
        if let Some((axis, range)) = part {
            ranges[axis] = range;
        }
        let count = ranges.iter().map(|range| range.len() as f64).product();
        self.check_unpacked(count)?;
        // Each value goes on to need its x, a reference value and working copies.
        limits::check_held(8.0 * count).map_err(|_| {
            format!("`{}` has too many values to hold at once: {count:.1e}", excerpt(&array.name))
        })?;
        let mut shape = array.shape.clone();
        if array.is_column_major {
            shape.reverse();
            ranges.reverse();
        }
        let mut has_missing = false;
        let (real, imaginary) = binary::without_panic(|| match &array.storage {
            Storage::Npy(stored) => stored.read(&shape, &ranges, progress),
            Storage::Mat(stored) => stored.read(&shape, &ranges, progress),
            Storage::Hdf5(dataset) => hdf5::read(dataset, &ranges, &mut has_missing),
            Storage::Attribute(value) => Ok((vec![*value], Vec::new())),
        })?;
        let sizes: Vec<usize> = ranges.iter().map(Range::len).collect();
        let shaped = |values| {
            let values = ArrayD::from_shape_vec(IxDyn(&sizes), values);
            let values =
                values.map_err(|_| binary::damaged("an array is not the size it claims"))?;
            Ok::<_, String>(if array.is_column_major { values.reversed_axes() } else { values })
        };
        let imaginary = (!imaginary.is_empty()).then(|| shaped(imaginary)).transpose()?;
        Ok(ArrayValues { real: shaped(real)?, imaginary, has_missing })
    }
}

/// A name without the groups that hold it.
pub(crate) fn short_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or_default()
}

impl Array {
    /// As a float, since a lying header could overflow anything else.
    pub fn count(&self) -> f64 {
        self.shape.iter().map(|&size| size as f64).product()
    }

    /// The shape without its axes of size 1.
    pub fn sizes(&self) -> Vec<usize> {
        self.shape.iter().copied().filter(|&size| size > 1).collect()
    }

    /// The name without the groups that hold it.
    pub fn short_name(&self) -> &str {
        short_name(&self.name)
    }

    /// As in "`u` (3 × 6)".
    pub fn title(&self) -> String {
        let sizes: Vec<_> = self.shape.iter().map(usize::to_string).collect();
        let shape = if sizes.is_empty() { "1".to_owned() } else { sizes.join(" × ") };
        format!("`{}` ({shape})", excerpt(&self.name))
    }
}
