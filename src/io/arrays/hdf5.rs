//! HDF5, and so MATLAB's `-v7.3` and netCDF-4. Links to other files are never followed.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use hdf5_reader::error::Error;
use hdf5_reader::{
    Attribute, ByteOrder, Dataset, Datatype, FilterRegistry, H5Type, Hdf5File, OpenOptions,
    SliceInfo, SliceInfoElem,
};

use super::element::{Element, Kind};
use super::{Array, ArrayFile, MAX_ARRAYS, Parts, Storage, lzf};
use crate::io::binary::{CUT_SHORT, Format};
use crate::support::limits;
use crate::support::progress::Progress;

fn explain(error: Error) -> String {
    format!("it is damaged, or uses a part of HDF5 that cannot be read: {error}")
}

pub(super) fn list(path: &Path, file: &mut ArrayFile, progress: &Progress) -> Result<(), String> {
    let limit = limits::max_unpacked(file.bytes).min(2e9) as usize;
    let mut filters = FilterRegistry::new();
    let damaged = || Error::InvalidData("an LZF chunk cannot be unpacked".to_owned());
    filters.register(
        lzf::FILTER,
        Box::new(move |_, packed, _| lzf::unpack(packed, limit).ok_or_else(damaged)),
    );
    let options = OpenOptions::default()
        .with_filter_registry(filters)
        .with_max_read_bytes(limits::max_unpacked(file.bytes) as usize * 4)
        .with_max_chunk_bytes(limit);
    let opened = Hdf5File::open_with_options(path, options).map_err(explain)?;
    if opened.superblock().eof_address > file.bytes {
        return Err(CUT_SHORT.to_owned());
    }
    let mut pending = vec![(String::new(), opened.root_group().map_err(explain)?)];
    // A group may be linked into itself.
    let mut seen = HashSet::new();
    while let Some((prefix, group)) = pending.pop() {
        progress.check_cancelled().map_err(|cancelled| cancelled.to_string())?;
        if !seen.insert(group.address()) || seen.len() > MAX_ARRAYS {
            continue;
        }
        add_attributes(&prefix, &group.attributes().unwrap_or_default(), file)?;
        let (groups, datasets) = group.members().map_err(explain)?;
        for dataset in datasets {
            let name = format!("{prefix}{}", last_name(dataset.name()));
            if opened.superblock().version >= 2 && has_spare_chunks(&dataset) {
                file.unread.push((
                    name,
                    "has room to grow in a form that cannot be read; save it with no `maxshape`",
                ));
            } else {
                add_dataset(name, dataset, file)?;
            }
        }
        // MATLAB keeps the contents of cells in `#refs#`.
        let groups = groups.into_iter().rev().filter(|group| !group.name().starts_with('#'));
        pending
            .extend(groups.map(|group| (format!("{prefix}{}/", last_name(group.name())), group)));
    }
    Ok(())
}

/// In the newest layout such chunks are numbered by the greatest shape. The reader takes the present
/// one, and would put them in the wrong places.
fn has_spare_chunks(dataset: &Dataset) -> bool {
    let (Some(most), Some(chunk)) = (dataset.max_dims(), dataset.chunks()) else { return false };
    let mut axes = dataset.shape().iter().zip(most).zip(chunk).skip(1);
    !most.contains(&u64::MAX)
        && axes.any(|((size, most), chunk)| {
            let chunk = u64::from(chunk).max(1);
            size.div_ceil(chunk) != most.div_ceil(chunk)
        })
}

fn last_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

fn add_dataset(name: String, dataset: Dataset, file: &mut ArrayFile) -> Result<(), String> {
    let attributes = dataset.attributes();
    let is_not_numbers = attributes.iter().any(|attribute| {
        attribute.name == "MATLAB_empty"
            || attribute.name == "MATLAB_class" && attribute.raw_data.starts_with(b"char")
            // netCDF stores a dimension that has no coordinates as an array of nothing.
            || attribute.name == "NAME" && attribute.raw_data.starts_with(b"This is a netCDF")
    });
    let Some([Some((_, element)), _]) = layout(dataset.dtype()).filter(|_| !is_not_numbers) else {
        file.unread.push((name, "holds no numbers"));
        return Ok(());
    };
    add_attributes(&format!("{name}/"), &attributes, file)?;
    let mut shape: Vec<usize> =
        dataset.shape().iter().map(|&size| size.try_into().unwrap_or(usize::MAX)).collect();
    let is_column_major = file.format == Format::MatHdf5;
    if is_column_major {
        shape.reverse();
    }
    file.add(Array {
        name,
        shape,
        is_single_precision: element.is_single_precision(),
        is_column_major,
        storage: Storage::Hdf5(Box::new(dataset)),
    })
}

/// Those that are one number, such as the viscosity, count as arrays.
fn add_attributes(
    prefix: &str,
    attributes: &[Attribute],
    file: &mut ArrayFile,
) -> Result<(), String> {
    for Attribute { name, datatype, raw_data, .. } in attributes {
        if let Some(element) = element(datatype).filter(|element| element.size == raw_data.len()) {
            file.add(Array {
                name: format!("{prefix}{name}"),
                shape: Vec::new(),
                is_single_precision: element.is_single_precision(),
                is_column_major: false,
                storage: Storage::Attribute(element.decode(raw_data)),
            })?;
        }
    }
    Ok(())
}

fn element(datatype: &Datatype) -> Option<Element> {
    let (kind, size, order) = match *datatype {
        Datatype::FloatingPoint { size, byte_order } => (Kind::Float, size, byte_order),
        Datatype::FixedPoint { size, signed: true, byte_order } => (Kind::Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } => (Kind::Unsigned, size, byte_order),
        _ => return None,
    };
    Element::new(kind, size.into(), order == ByteOrder::BigEndian)
}

/// The offset and type of the real part, and of any imaginary part.
fn layout(datatype: &Datatype) -> Option<[Option<(usize, Element)>; 2]> {
    let Datatype::Compound { fields, .. } = datatype else {
        return Some([Some((0, element(datatype)?)), None]);
    };
    let part = |names: [&str; 3]| {
        let field = fields.iter().find(|field| names.contains(&field.name.as_str()))?;
        Some((field.byte_offset as usize, element(&field.datatype)?))
    };
    Some([Some(part(["r", "re", "real"])?), Some(part(["i", "im", "imag"])?)])
}

/// A value of any numeric type, as its real and imaginary parts.
#[derive(Clone)]
struct Number([f64; 2]);

impl H5Type for Number {
    fn hdf5_type() -> Datatype {
        f64::hdf5_type()
    }

    fn from_bytes(bytes: &[u8], datatype: &Datatype) -> Result<Self, Error> {
        let part = |part: Option<(usize, Element)>| match part {
            Some((at, element)) => Some(element.decode(bytes.get(at..)?.get(..element.size)?)),
            None => Some(0.0),
        };
        let parts =
            layout(datatype).and_then(|[real, imaginary]| Some([part(real)?, part(imaginary)?]));
        parts.map(Self).ok_or_else(|| Error::InvalidData("a value is not a number".to_owned()))
    }

    fn element_size(datatype: &Datatype) -> usize {
        hdf5_reader::dtype_element_size(datatype).unwrap_or_default()
    }
}

pub(super) fn read(dataset: &Dataset, ranges: &[Range<usize>]) -> Result<Parts, String> {
    let slice = |range: &Range<usize>| SliceInfoElem::Slice {
        start: range.start as u64,
        end: range.end as u64,
        step: 1,
    };
    let values = match ranges {
        [] => dataset.read_array::<Number>(),
        _ => dataset.read_slice(&SliceInfo { selections: ranges.iter().map(slice).collect() }),
    };
    let values = values.map_err(explain)?;
    // netCDF packs values into integers with these two.
    let attribute = |name| {
        let Attribute { datatype, raw_data, .. } = dataset.attribute(name).ok()?;
        Some(element(&datatype).filter(|element| element.size == raw_data.len())?.decode(&raw_data))
    };
    let (scale, offset) =
        (attribute("scale_factor").unwrap_or(1.0), [attribute("add_offset").unwrap_or(0.0), 0.0]);
    let part =
        |part: usize| values.iter().map(|number| scale * number.0[part] + offset[part]).collect();
    let is_complex = matches!(dataset.dtype(), Datatype::Compound { .. });
    Ok((part(0), if is_complex { part(1) } else { Vec::new() }))
}
