//! The size of a picture.

use std::fmt;
use std::str::FromStr;

use crate::limits::{MAX_PICTURE_SIDE, MIN_PICTURE_SIDE};
use crate::suggest::excerpt;

/// In pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub const ANIMATION: Self = Self { width: 800, height: 500 };

    pub fn new(width: u32, height: u32) -> Result<Self, String> {
        if [width, height].iter().all(|side| (MIN_PICTURE_SIDE..=MAX_PICTURE_SIDE).contains(side)) {
            return Ok(Self { width, height });
        }
        Err(format!("a picture must be {MIN_PICTURE_SIDE} to {MAX_PICTURE_SIDE} pixels a side"))
    }

    /// Pixels to a point. Every figure is laid out on about 800 × 500 points, and on more if it
    /// is so thin that its text would leave no room for the plots.
    pub(super) fn pixels_per_point(self) -> f64 {
        let (width, height) = (f64::from(self.width), f64::from(self.height));
        (width * height / (800.0 * 500.0)).sqrt().min(width / 480.0).min(height / 360.0)
    }
}

impl Default for Size {
    fn default() -> Self {
        Self { width: 1600, height: 1000 }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |side: &str| {
            let digits = side.trim();
            let whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            whole.then(|| digits.parse().unwrap_or(u32::MAX))
        };
        match text.split_once(['x', 'X', '×']).map(|(width, height)| (side(width), side(height))) {
            Some((Some(width), Some(height))) => Self::new(width, height),
            _ => Err(format!("`{}` is not a size in pixels, such as 1600x1000", excerpt(text))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_read_within_the_limits() {
        assert_eq!("64 × 8192".parse::<Size>().unwrap().to_string(), "64x8192");
        for text in ["8193x100", "100x0", "99999999999999999999x100"] {
            assert!(text.parse::<Size>().unwrap_err().contains("64 to 8192"));
        }
        for text in ["", "800", "-800x600", "800x600x2", "8.5x11"] {
            assert!(text.parse::<Size>().unwrap_err().contains("such as"));
        }
    }
}
