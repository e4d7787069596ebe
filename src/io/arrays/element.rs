//! Numbers as bytes, and a block of them picked out of a stream.

use std::ops::Range;

use super::RealAndImaginary;
use crate::io::binary::RegionStream;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberKind {
    Float,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub kind: NumberKind,
    pub size: usize,
    is_big_endian: bool,
}

impl Element {
    pub fn new(kind: NumberKind, size: usize, is_big_endian: bool) -> Option<Self> {
        let sizes: &[usize] =
            if kind == NumberKind::Float { &[2, 4, 8, 12, 16] } else { &[1, 2, 4, 8] };
        sizes.contains(&size).then_some(Self { kind, size, is_big_endian })
    }

    pub fn is_single_precision(self) -> bool {
        self.kind == NumberKind::Float && self.size == 4
    }

    /// `bytes` holds one element.
    pub fn decode(self, bytes: &[u8]) -> f64 {
        let append = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        let bits = match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        };
        let spare = 128 - 8 * self.size;
        match (self.kind, self.size) {
            (NumberKind::Unsigned, _) => bits as f64,
            (NumberKind::Signed, _) => ((bits << spare) as i128 >> spare) as f64,
            (NumberKind::Float, 2) => half(bits as u16),
            (NumberKind::Float, 4) => f32::from_bits(bits as u32).into(),
            (NumberKind::Float, 8) => f64::from_bits(bits as u64),
            (NumberKind::Float, _) => extended(bits),
        }
    }

    /// Reads `ranges` of a row-major array that starts where the stream stands. At most one range
    /// is less than its whole axis. A complex array has its two parts side by side.
    pub fn read(
        self,
        stream: &mut RegionStream,
        shape: &[usize],
        ranges: &[Range<usize>],
        is_complex: bool,
    ) -> Result<RealAndImaginary, String> {
        const VALUES_AT_ONCE: u64 = 8192;
        let product = |sizes: &[usize]| sizes.iter().map(|&size| size as u64).product::<u64>();
        let (blocks, stride, kept) = match (0..shape.len()).find(|&i| ranges[i].len() < shape[i]) {
            None => (1, product(shape), 0..product(shape)),
            Some(axis) => {
                let (inner, range) = (product(&shape[axis + 1..]), &ranges[axis]);
                let kept = inner * range.start as u64..inner * range.end as u64;
                (product(&shape[..axis]), product(&shape[axis..]), kept)
            }
        };
        let (start, width) = (stream.position(), self.size * (1 + usize::from(is_complex)));
        let (mut real, mut imaginary, mut bytes) = (Vec::new(), Vec::new(), Vec::new());
        for block in 0..blocks {
            let offset = (block * stride + kept.start).saturating_mul(width as u64);
            stream.skip_to(start.saturating_add(offset))?;
            for first in kept.clone().step_by(VALUES_AT_ONCE as usize) {
                bytes.resize((kept.end - first).min(VALUES_AT_ONCE) as usize * width, 0);
                stream.fill(&mut bytes)?;
                for value in bytes.chunks_exact(width) {
                    real.push(self.decode(&value[..self.size]));
                    imaginary.extend(is_complex.then(|| self.decode(&value[self.size..])));
                }
            }
        }
        Ok((real, imaginary))
    }
}

fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 0x1f), f64::from(bits & 0x3ff));
    let size = match exponent {
        0 => libm::ldexp(fraction, -24),
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => libm::ldexp(1024.0 + fraction, exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// The 80 bits of an x86 `long double`, below their padding.
fn extended(bits: u128) -> f64 {
    let (exponent, digits) = ((bits >> 64) as i32 & 0x7fff, bits as u64);
    let size = match exponent {
        0x7fff if digits << 1 == 0 => f64::INFINITY,
        // The leading digit is stored, so a number without it is some other machine's.
        1.. if exponent == 0x7fff || digits >> 63 == 0 => f64::NAN,
        _ => libm::ldexp(digits as f64, exponent - 16383 - 63),
    };
    if bits >> 79 & 1 == 1 { -size } else { size }
}
