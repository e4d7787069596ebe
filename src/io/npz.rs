//! Named arrays in the format of `numpy.savez`: a ZIP archive of NPY files.
//!
//! Nothing is compressed, so each array's place is known from the shapes, and all can grow at once.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use super::zip_records::{self, ZipEntry};
use super::{OutputFile, embedded};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double,
}

/// An array whose values are still to come.
pub(crate) struct ArraySpec {
    pub name: String,
    pub shape: Vec<usize>,
    pub precision: Precision,
}

impl ArraySpec {
    /// The start of an NPY file, and the size of the values that follow it.
    fn header_and_size(&self) -> (Vec<u8>, u64) {
        let width = if self.precision == Precision::Single { 4 } else { 8 };
        let shape: String = self.shape.iter().map(|length| format!("{length},")).collect();
        let text = format!("{{'descr': '<f{width}', 'fortran_order': False, 'shape': ({shape})}}");
        // With the ten bytes before it and its newline, the text fills a multiple of 64.
        let length = (text.len() + 11).next_multiple_of(64) - 10;
        let text = format!("{text:0$}\n", length - 1);
        let header = [b"\x93NUMPY\x01\x00", &(length as u16).to_le_bytes()[..], text.as_bytes()];
        (header.concat(), self.shape.iter().map(|&length| length as u64).product::<u64>() * width)
    }
}

trait SeekWrite: Write + Seek {}
impl<T: Write + Seek> SeekWrite for T {}

/// An archive that is being filled.
pub(crate) struct Archive<'a> {
    out: &'a mut dyn SeekWrite,
    arrays: Vec<GrowingArray>,
}

struct GrowingArray {
    precision: Precision,
    /// Where its next value goes.
    position: u64,
    checksum: crc32fast::Hasher,
}

impl Archive<'_> {
    /// Adds values, in row-major order, to the array at this place among the layouts.
    pub fn append(
        &mut self,
        array: usize,
        values: impl IntoIterator<Item = f64>,
    ) -> io::Result<()> {
        let mut bytes = Vec::new();
        for value in values {
            match self.arrays[array].precision {
                Precision::Double => bytes.extend(value.to_le_bytes()),
                Precision::Single if value.is_finite() && (value as f32).is_infinite() => {
                    return Err(io::Error::other(format!(
                        "{value:.1e} is too large for single precision"
                    )));
                }
                Precision::Single => bytes.extend((value as f32).to_le_bytes()),
            }
            if bytes.len() >= 1 << 20 {
                self.append_bytes(array, &bytes)?;
                bytes.clear();
            }
        }
        self.append_bytes(array, &bytes)
    }

    /// The same, with no copy where the values are already as the file holds them.
    pub fn append_slice(&mut self, array: usize, values: &[f64]) -> io::Result<()> {
        if cfg!(target_endian = "little") && self.arrays[array].precision == Precision::Double {
            return self.append_bytes(array, pulp::bytemuck::cast_slice(values));
        }
        self.append(array, values.iter().copied())
    }

    fn append_bytes(&mut self, array: usize, bytes: &[u8]) -> io::Result<()> {
        let array = &mut self.arrays[array];
        self.out.seek(SeekFrom::Start(array.position))?;
        array.position += bytes.len() as u64;
        array.checksum.update(bytes);
        self.out.write_all(bytes)
    }
}

/// The bytes that the values of these arrays take.
pub(crate) fn size(layouts: &[ArraySpec]) -> u64 {
    layouts.iter().map(|layout| layout.header_and_size().1).sum()
}

/// Writes arrays whose values `fill` gives in parts, in a file that carries `scenario`.
pub(crate) fn stream(
    out: &mut OutputFile,
    layouts: &[ArraySpec],
    scenario: &str,
    fill: impl FnOnce(&mut Archive) -> io::Result<()>,
) -> io::Result<()> {
    // ZIP's first form counts bytes in 32 bits. The margin is room for the headers.
    let is_zip64 = size(layouts) >= 1 << 31;
    if out.is_seekable() {
        return archive(out, layouts, scenario, is_zip64, fill);
    }
    // An archive is not written in order, as a pipe must be.
    let mut spool = BufWriter::new(tempfile::tempfile()?);
    archive(&mut spool, layouts, scenario, is_zip64, fill)?;
    spool.rewind()?;
    io::copy(spool.get_mut(), out).map(drop)
}

fn archive(
    out: &mut dyn SeekWrite,
    layouts: &[ArraySpec],
    scenario: &str,
    is_zip64: bool,
    fill: impl FnOnce(&mut Archive) -> io::Result<()>,
) -> io::Result<()> {
    let (mut archive, mut entries, mut end) = (Archive { out, arrays: Vec::new() }, Vec::new(), 0);
    for (place, layout) in layouts.iter().enumerate() {
        let (header, size) = layout.header_and_size();
        let (name, size) = (format!("{}.npy", layout.name), header.len() as u64 + size);
        let entry = ZipEntry { name, offset: end, size, checksum: 0, is_zip64 };
        let position = end + entry.local_header().len() as u64;
        end = position + size;
        entries.push((entry, end));
        archive.arrays.push(GrowingArray {
            precision: layout.precision,
            position,
            checksum: crc32fast::Hasher::new(),
        });
        archive.append_bytes(place, &header)?;
    }
    fill(&mut archive)?;
    let Archive { out, arrays } = archive;
    for ((entry, end), array) in entries.iter_mut().zip(arrays) {
        if array.position != *end {
            return Err(io::Error::other(format!(
                "the values of {} do not fit its shape",
                entry.name
            )));
        }
        entry.checksum = array.checksum.finalize();
        out.seek(SeekFrom::Start(entry.offset))?;
        out.write_all(&entry.local_header())?;
    }
    let entries: Vec<_> = entries.into_iter().map(|(entry, _)| entry).collect();
    out.seek(SeekFrom::Start(end))?;
    let (unlisted, comment) = embedded::zip_parts(scenario, end);
    out.write_all(unlisted.as_bytes())?;
    out.write_all(&zip_records::directory(&entries, end + unlisted.len() as u64, &comment))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use ndarray::{Array1, Array2, array};
    use ndarray_npy::NpzReader;

    use super::*;
    use crate::io::write_file;
    use crate::support::progress::Progress;

    fn layout(name: &str, shape: &[usize], precision: Precision) -> ArraySpec {
        ArraySpec { name: name.to_owned(), shape: shape.to_vec(), precision }
    }

    #[test]
    fn a_scenario_of_any_length_is_carried_beside_the_arrays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.npz");
        let layouts = [layout("lax-wendroff", &[2], Precision::Double)];
        for lines in [1, 10_000] {
            let scenario = "name = 'ν'\n".repeat(lines);
            write_file(&path, &Progress::default(), |out| {
                stream(out, &layouts, &scenario, |archive| archive.append(0, [1.0, 2.0]))
            })
            .unwrap();
            let mut reader = NpzReader::new(std::fs::File::open(&path).unwrap()).unwrap();
            assert_eq!(reader.names().unwrap(), ["lax-wendroff"]);
            let read: Array1<f64> = reader.by_name("lax-wendroff").unwrap();
            assert_eq!((read, embedded::from_npz(&path)), (array![1.0, 2.0], Ok(Some(scenario))));
        }
    }

    #[test]
    fn arrays_may_grow_in_turn_in_either_form_of_zip() {
        let layouts =
            [layout("u", &[2, 2], Precision::Single), layout("v", &[2], Precision::Double)];
        for is_zip64 in [false, true] {
            let mut file = Cursor::new(Vec::new());
            let parts = [(1, vec![0.1]), (0, vec![1.0, 2.0]), (1, vec![0.2]), (0, vec![3.0, 0.1])];
            archive(&mut file, &layouts, "", is_zip64, |archive| {
                parts.into_iter().try_for_each(|(array, values)| archive.append(array, values))
            })
            .unwrap();
            let mut reader = NpzReader::new(file).unwrap();
            let (u, v): (Array2<f32>, Array1<f64>) =
                (reader.by_name("u").unwrap(), reader.by_name("v").unwrap());
            assert_eq!((u, v), (array![[1.0, 2.0], [3.0, 0.1]], array![0.1, 0.2]));
        }
    }

    #[test]
    fn values_that_do_not_fit_are_an_error() {
        let layouts = [layout("u", &[2], Precision::Single)];
        for (values, cause) in [(vec![1.0], "shape"), (vec![1.0, 1e40], "single precision")] {
            let outcome = archive(&mut Cursor::new(Vec::new()), &layouts, "", false, |archive| {
                archive.append(0, values)
            });
            assert!(outcome.unwrap_err().to_string().contains(cause));
        }
    }

    #[test]
    fn running_out_of_room_keeps_its_cause() {
        let layouts = [layout("u", &[500_000], Precision::Double)];
        for room in [0, 100, 2_000_000, 4_000_200] {
            let mut disk = vec![0; room];
            let fill = |archive: &mut Archive| archive.append(0, vec![0.0; 500_000]);
            let outcome = archive(&mut Cursor::new(&mut disk[..]), &layouts, "", false, fill);
            assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::WriteZero);
        }
    }
}
