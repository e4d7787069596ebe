//! NumPy's NPY format, and the ZIP archive of such arrays that is NPZ.

use std::ops::Range;
use std::path::Path;

use super::element::{Element, NumberKind};
use super::{Annotations, Array, ArrayFile, HOLDS_TEXT, RealAndImaginary, Storage};
use crate::io::binary::{self, CUT_SHORT, Region, damaged};
use crate::io::foreign;
use crate::support::progress::Progress;

/// Version 1 of the format can state no longer a header, and only records need more.
const MAX_HEADER: usize = 1 << 16;

pub(super) struct NpyArray {
    region: Region,
    /// Where the values begin in the region.
    start: u64,
    element: Element,
    is_complex: bool,
}

pub(super) fn list_npy(
    path: &Path,
    file: &mut ArrayFile,
    progress: &Progress,
) -> Result<(), String> {
    list("array", Region::whole(path)?, file, progress)
}

pub(super) fn list_npz(
    path: &Path,
    file: &mut ArrayFile,
    progress: &Progress,
) -> Result<(), String> {
    let entries = binary::zip_entries(path)?;
    for (name, region) in &entries {
        if let Some(name) = name.strip_suffix(".npy") {
            list(name, region.clone(), file, progress)?;
        }
    }
    if file.arrays.is_empty() && file.unread.is_empty() {
        return Err(foreign::archive(entries.iter().map(|(name, _)| name.as_str())).to_owned());
    }
    Ok(())
}

fn list(
    name: &str,
    region: Region,
    file: &mut ArrayFile,
    progress: &Progress,
) -> Result<(), String> {
    let mut stream = region.open(progress)?;
    let length = match &stream.bytes::<8>()? {
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _] => u16::from_le_bytes(stream.bytes()?).into(),
        [0x93, b'N', b'U', b'M', b'P', b'Y', 2 | 3, _] => u32::from_le_bytes(stream.bytes()?),
        _ => return Err(damaged("an array does not start as NPY does")),
    };
    let unreadable = || damaged("an array's header cannot be read");
    if length as usize > MAX_HEADER {
        return Err(unreadable());
    }
    let mut header = vec![0; length as usize];
    stream.fill(&mut header)?;
    let header = String::from_utf8_lossy(&header).replace('"', "'").replace(' ', "");
    let after = |key: &str| header.split_once(key).map(|(_, rest)| rest).ok_or_else(unreadable);
    let (element, is_complex) = match element_of(after("'descr':")?) {
        Ok(found) => found,
        Err(holds) => {
            file.add_unread(name.to_owned(), holds);
            return Ok(());
        }
    };
    let sizes = after("'shape':(")?.split_once(')').ok_or_else(unreadable)?.0.split_terminator(',');
    // Python 2 wrote a long integer as 3L.
    let shape = sizes.map(|size| size.trim_end_matches('L').parse().map_err(|_| unreadable()));
    let is_column_major = match after("'fortran_order':")? {
        order if order.starts_with("True") => true,
        order if order.starts_with("False") => false,
        _ => return Err(unreadable()),
    };
    let (start, unpacked) = (stream.position(), region.unpacked);
    let array = Array {
        name: name.to_owned(),
        shape: shape.collect::<Result<_, _>>()?,
        is_single_precision: element.is_single_precision(),
        annotations: Annotations::default(),
        is_column_major,
        storage: Storage::Npy(NpyArray { region, start, element, is_complex }),
    };
    let claimed = start as f64 + array.count() * (element.size << usize::from(is_complex)) as f64;
    match unpacked.map(|length| length as f64) {
        Some(length) if claimed > length => {
            Err(format!("{CUT_SHORT}: {} is not all there", array.title()))
        }
        Some(length) if claimed < length => {
            Err(format!("it holds more than the {} that its header gives", array.title()))
        }
        _ => file.add(array),
    }
}

/// The type that `text` starts with, such as `'<c16'`, and whether it is complex.
fn element_of(text: &str) -> Result<(Element, bool), &'static str> {
    const NO_NUMBERS: &str = "holds no numbers";
    let Some((name, _)) = text.strip_prefix('\'').and_then(|text| text.split_once('\'')) else {
        return Err("holds records; save each field as an array of its own");
    };
    let mut code = name.trim_start_matches(['<', '>', '|', '=']).chars();
    let (kind, parts) = match code.next() {
        Some('f') => (NumberKind::Float, 1),
        Some('c') => (NumberKind::Float, 2),
        Some('i') => (NumberKind::Signed, 1),
        Some('u' | 'b') => (NumberKind::Unsigned, 1),
        Some('O') => {
            return Err(
                "holds pickled Python objects, which are never unpickled; save plain arrays",
            );
        }
        Some('U' | 'S') => return Err(HOLDS_TEXT),
        _ => return Err(NO_NUMBERS),
    };
    let size: usize = code.as_str().parse().map_err(|_| NO_NUMBERS)?;
    let element = Element::new(kind, size / parts, name.starts_with('>')).ok_or(NO_NUMBERS)?;
    Ok((element, parts == 2))
}

impl NpyArray {
    pub fn read(
        &self,
        shape: &[usize],
        ranges: &[Range<usize>],
        progress: &Progress,
    ) -> Result<RealAndImaginary, String> {
        let mut stream = self.region.open(progress)?;
        stream.skip_to(self.start)?;
        let parts = self.element.read(&mut stream, shape, ranges, self.is_complex)?;
        stream.verify()?;
        Ok(parts)
    }
}
