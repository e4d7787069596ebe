//! The records that make uncompressed files into a ZIP archive. Every number is little-endian.

/// A field's value, and its width in bytes.
type RecordField = (u64, usize);

/// Stands in a 32-bit field for a value that is in a ZIP64 record.
const ELSEWHERE: u64 = 0xffff_ffff;
/// The versions of the format, 2.0 and 4.5, that a reader needs without and with ZIP64.
const VERSIONS: [u64; 2] = [20, 45];

fn packed(fields: &[RecordField]) -> Vec<u8> {
    fields.iter().flat_map(|&(value, width)| value.to_le_bytes().into_iter().take(width)).collect()
}

pub(super) struct ZipEntry {
    pub name: String,
    /// Of its local header, from the start of the archive.
    pub offset: u64,
    pub size: u64,
    pub checksum: u32,
    pub is_zip64: bool,
}

impl ZipEntry {
    pub fn local_header(&self) -> Vec<u8> {
        let extra = self.extra(&[self.size; 2]);
        [b"PK\x03\x04", &self.description(&extra)[..], self.name.as_bytes(), &extra].concat()
    }

    fn central_header(&self) -> Vec<u8> {
        let extra = self.extra(&[self.size, self.size, self.offset]);
        // No comment, the first disk, and no attributes.
        let place = packed(&[(0, 2), (0, 2), (0, 2), (0, 4), self.narrow(self.offset)]);
        let made_by = packed(&[(VERSIONS[1], 2)]);
        [
            b"PK\x01\x02",
            &made_by[..],
            &self.description(&extra),
            &place,
            self.name.as_bytes(),
            &extra,
        ]
        .concat()
    }

    fn description(&self, extra: &[u8]) -> Vec<u8> {
        const UTF_8_NAME: u64 = 1 << 11;
        // A fixed date, 1 January 1980, makes equal arrays give equal files.
        let (method, time, date) = (0, 0, 0x21);
        let version = VERSIONS[usize::from(self.is_zip64)];
        let kind = [version, UTF_8_NAME, method, time, date].map(|value| (value, 2));
        let content = [(self.checksum.into(), 4), self.narrow(self.size), self.narrow(self.size)];
        let lengths = [self.name.len(), extra.len()].map(|length| (length as u64, 2));
        packed(&[&kind[..], &content, &lengths].concat())
    }

    fn narrow(&self, value: u64) -> RecordField {
        (if self.is_zip64 { ELSEWHERE } else { value }, 4)
    }

    /// The ZIP64 record that holds these values in full.
    fn extra(&self, values: &[u64]) -> Vec<u8> {
        let heading = [(1, 2), (8 * values.len() as u64, 2)];
        let fields = heading.into_iter().chain(values.iter().map(|&value| (value, 8)));
        packed(&fields.filter(|_| self.is_zip64).collect::<Vec<_>>())
    }
}

/// The central directory, which starts at `offset`, and the records that end the archive.
pub(super) fn directory(entries: &[ZipEntry], offset: u64, comment: &str) -> Vec<u8> {
    let mut bytes: Vec<u8> = entries.iter().flat_map(ZipEntry::central_header).collect();
    let (count, size) = (entries.len() as u64, bytes.len() as u64);
    if entries.iter().any(|entry| entry.is_zip64) {
        // The length of the rest of the record, two versions, and two disk numbers.
        bytes.extend(b"PK\x06\x06");
        bytes.extend(packed(&[(44, 8), (VERSIONS[1], 2), (VERSIONS[1], 2), (0, 4), (0, 4)]));
        bytes.extend(packed(&[count, count, size, offset].map(|value| (value, 8))));
        // Where that record is, on the first of one disk.
        bytes.extend(b"PK\x06\x07");
        bytes.extend(packed(&[(0, 4), (offset + size, 8), (1, 4)]));
    }
    bytes.extend(b"PK\x05\x06");
    let place = [(size, 4), (offset.min(ELSEWHERE), 4)];
    bytes.extend(packed(&[(0, 2), (0, 2), (count, 2), (count, 2), place[0], place[1]]));
    bytes.extend(packed(&[(comment.len() as u64, 2)]));
    bytes.extend(comment.as_bytes());
    bytes
}
