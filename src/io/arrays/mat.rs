//! MATLAB's level 5 MAT-files, which `save` writes up to `-v7`.
//!
//! After a header of 128 bytes come elements, each with a tag that gives its type and length. A
//! variable is a matrix element, perhaps compressed, whose own elements are its flags, shape, name,
//! real part and imaginary part.

use std::ops::Range;
use std::path::Path;

use super::element::{Element, NumberKind};
use super::{
    Annotations, Array, ArrayFile, HOLDS_TEXT, IS_OBJECT, IS_SPARSE, RealAndImaginary, Storage,
};
use crate::io::binary::{CUT_SHORT, Region, RegionStream, damaged};
use crate::support::progress::Progress;

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCT_CLASS: u32 = 2;
const TEXT_CLASS: u32 = 4;
const SPARSE_CLASS: u32 = 5;
const SINGLE_CLASS: u32 = 7;
const NUMERIC_CLASSES: Range<u32> = 6..16;
const OBJECT_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
const MAX_DEPTH: usize = 8;

pub(super) struct MatVariable {
    region: Region,
    /// Where the tag of the real part is in the region.
    start: u64,
    is_complex: bool,
    is_big_endian: bool,
}

struct ElementTag {
    kind: u32,
    length: u64,
    /// Where the next element begins.
    end: u64,
}

struct Reader {
    stream: RegionStream,
    is_big_endian: bool,
}

impl Reader {
    fn word(&self, bytes: [u8; 4]) -> u32 {
        if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    fn next_word(&mut self) -> Result<u32, String> {
        self.stream.bytes().map(|bytes| self.word(bytes))
    }

    fn tag(&mut self) -> Result<ElementTag, String> {
        let first = self.next_word()?;
        // Up to four bytes share a word with their tag.
        let (kind, length, padded) = match u64::from(first >> 16) {
            0 => self.next_word().map(u64::from).map(|n| (first, n, n.next_multiple_of(8)))?,
            length @ 1..=4 => (first & 0xffff, length, 4),
            _ => return Err(damaged("an element's tag cannot be read")),
        };
        Ok(ElementTag { kind, length, end: self.stream.position() + padded })
    }

    /// The whole of an element that describes a variable.
    fn description(&mut self) -> Result<Vec<u8>, String> {
        let tag = self.tag()?;
        if tag.length > 1 << 20 {
            return Err(damaged("a variable's description is too long"));
        }
        let mut bytes = vec![0; tag.length as usize];
        self.stream.fill(&mut bytes)?;
        self.stream.skip_to(tag.end)?;
        Ok(bytes)
    }

    fn words(&mut self) -> Result<Vec<u32>, String> {
        Ok(self.description()?.as_chunks().0.iter().map(|&bytes| self.word(bytes)).collect())
    }

    /// Lists the matrix whose tag has just been read. `path` names it if it is a field of a struct.
    fn list(
        &mut self,
        region: &Region,
        path: &[String],
        file: &mut ArrayFile,
    ) -> Result<(), String> {
        let flags = self.words()?.first().copied().unwrap_or_default();
        let class = flags & 0xff;
        let full_name = |own: String| if path.is_empty() { own } else { path.join("/") };
        // An object, such as a table, has no shape: its name, its type system and its class follow.
        if class == OBJECT_CLASS {
            let name = full_name(text(&self.description()?));
            self.description()?;
            let is_text = text(&self.description()?) == "string";
            file.add_unread(name, if is_text { HOLDS_TEXT } else { IS_OBJECT });
            return Ok(());
        }
        // What is left above the numeric classes, such as a function handle, holds no results.
        if class >= NUMERIC_CLASSES.end {
            return Ok(());
        }
        let shape: Vec<usize> = self.words()?.into_iter().map(|size| size as usize).collect();
        let name = full_name(text(&self.description()?));
        match class {
            STRUCT_CLASS if shape == [1, 1] && path.len() < MAX_DEPTH => {
                let width = self.words()?.first().map_or(1, |&width| width.max(1) as usize);
                let outer = if path.is_empty() { &[name][..] } else { path };
                for field in self.description()?.chunks(width) {
                    let tag = self.tag()?;
                    if tag.kind == MATRIX && tag.length > 0 {
                        self.list(region, &[outer, &[text(field)]].concat(), file)?;
                    }
                    self.stream.skip_to(tag.end)?;
                }
            }
            // MATLAB keeps its own data on objects in a matrix with no name.
            _ if name.is_empty() => {}
            _ if NUMERIC_CLASSES.contains(&class) => file.add(Array {
                name,
                shape,
                is_single_precision: class == SINGLE_CLASS,
                annotations: Annotations::default(),
                is_column_major: true,
                storage: Storage::Mat(MatVariable {
                    region: region.clone(),
                    start: self.stream.position(),
                    is_complex: flags & COMPLEX_FLAG != 0,
                    is_big_endian: self.is_big_endian,
                }),
            })?,
            TEXT_CLASS => file.add_unread(name, HOLDS_TEXT),
            SPARSE_CLASS => file.add_unread(name, IS_SPARSE),
            _ => file.add_unread(name, "is not a full matrix of numbers"),
        }
        Ok(())
    }

    /// The real or the imaginary part, and where it ends. MATLAB stores whole numbers in the
    /// smallest type that holds them, whatever their class.
    fn part(
        &mut self,
        shape: &[usize],
        ranges: &[Range<usize>],
    ) -> Result<(Vec<f64>, u64), String> {
        let tag = self.tag()?;
        let (kind, size) = match tag.kind {
            1 | 3 | 5 => (NumberKind::Signed, 1 << (tag.kind / 2)),
            2 | 4 | 6 => (NumberKind::Unsigned, 1 << (tag.kind / 2 - 1)),
            7 => (NumberKind::Float, 4),
            9 => (NumberKind::Float, 8),
            12 => (NumberKind::Signed, 8),
            13 => (NumberKind::Unsigned, 8),
            _ => (NumberKind::Float, 0),
        };
        let bytes = shape.iter().fold(size as f64, |bytes, &count| bytes * count as f64);
        let element = Element::new(kind, size, self.is_big_endian)
            .filter(|_| bytes == tag.length as f64)
            .ok_or_else(|| damaged("a matrix is not the size it claims"))?;
        Ok((element.read(&mut self.stream, shape, ranges, false)?.0, tag.end))
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

pub(super) fn list(path: &Path, file: &mut ArrayFile, progress: &Progress) -> Result<(), String> {
    let whole = Region::whole(path)?;
    let mut stream = whole.open(progress)?;
    let is_big_endian = stream.bytes::<128>()?.ends_with(b"MI");
    let mut outer = Reader { stream, is_big_endian };
    while outer.stream.position() < file.bytes {
        let tag = outer.tag()?;
        let start = outer.stream.position();
        if start + tag.length > file.bytes {
            return Err(CUT_SHORT.to_owned());
        }
        let region = whole.part(start, tag.length, tag.kind == COMPRESSED);
        let mut inner = Reader { stream: region.open(progress)?, is_big_endian };
        let kind = if tag.kind == COMPRESSED { inner.tag()?.kind } else { tag.kind };
        if kind != MATRIX {
            return Err(damaged("it holds something that is not a variable"));
        }
        if tag.length > 0 {
            inner.list(&region, &[], file)?;
        }
        // Compressed elements are not padded.
        outer.stream.skip_to(if tag.kind == COMPRESSED {
            start + tag.length
        } else {
            tag.end.min(file.bytes)
        })?;
    }
    Ok(())
}

impl MatVariable {
    pub fn read(
        &self,
        shape: &[usize],
        ranges: &[Range<usize>],
        progress: &Progress,
    ) -> Result<RealAndImaginary, String> {
        let stream = self.region.open(progress)?;
        let mut reader = Reader { stream, is_big_endian: self.is_big_endian };
        reader.stream.skip_to(self.start)?;
        let (real, end) = reader.part(shape, ranges)?;
        let mut imaginary = Vec::new();
        if self.is_complex {
            reader.stream.skip_to(end)?;
            imaginary = reader.part(shape, ranges)?.0;
        }
        reader.stream.verify()?;
        Ok((real, imaginary))
    }
}
