//! Figures in turn, as a looping GIF.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, Write};

use super::colour::Rgb;
use super::page::{self, TextHeights};
use super::{Figure, Size, raster};
use crate::support::progress::Progress;

pub(crate) struct Gif<'a> {
    encoder: gif::Encoder<&'a mut dyn Write>,
    size: Size,
    delay: u16,
    heights: Option<TextHeights>,
    /// The pixels of the last frame. The next stores only what differs from them.
    shown: Vec<u8>,
    progress: Progress,
}

impl<'a> Gif<'a> {
    pub fn new(out: &'a mut dyn Write, size: Size, delay_centiseconds: u16) -> io::Result<Self> {
        let size = size.checked().map_err(io::Error::other)?;
        let mut encoder = gif::Encoder::new(out, size.width as u16, size.height as u16, &[])
            .map_err(keep_kind)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(keep_kind)?;
        // Browsers slow anything quicker than this to a tenth of a second.
        let delay = delay_centiseconds.max(2);
        Ok(Self {
            encoder,
            size,
            delay,
            heights: None,
            shown: Vec::new(),
            progress: Progress::default(),
        })
    }

    pub fn cancelled_by(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    pub fn frame(&mut self, figure: &Figure) -> io::Result<()> {
        let heights =
            *self.heights.get_or_insert_with(|| TextHeights::for_animation(figure, self.size));
        let (figure, size, delay) = (figure.clone(), self.size, self.delay);
        let shown = std::mem::take(&mut self.shown);
        let made = self.progress.wait_for(move || {
            let bytes = raster::render(page::draw(&figure, size, Some(heights)), size)?;
            io::Result::Ok((compressed_change(&shown, &bytes, size, delay), bytes))
        });
        let frame;
        (frame, self.shown) = made.map_err(io::Error::other)??;
        self.encoder.write_lzw_pre_encoded_frame(&frame).map_err(keep_kind)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map_err(keep_kind)?.flush()
    }
}

/// The frame that turns the pixels `shown` into `bytes`.
fn compressed_change(shown: &[u8], bytes: &[u8], size: Size, delay: u16) -> gif::Frame<'static> {
    let (pixels, shown) = (bytes.as_chunks::<3>().0, shown.as_chunks::<3>().0);
    let changed = |index: usize| Some(pixels[index]).filter(|now| shown.get(index) != Some(now));
    let width = size.width as usize;

    let mut counts: HashMap<Rgb, usize> = HashMap::new();
    let mut bounds: Option<[usize; 4]> = None;
    for (index, colour) in (0..pixels.len()).filter_map(|index| Some((index, changed(index)?))) {
        *counts.entry(colour).or_default() += 1;
        let (x, y) = (index % width, index / width);
        let [left, top, right, _] = bounds.unwrap_or([x, y, x, y]);
        bounds = Some([left.min(x), top, right.max(x), y]);
    }
    let [left, top, right, bottom] = bounds.unwrap_or_default();

    let mut palette = palette(&counts);
    let entries: HashMap<Rgb, u8> =
        counts.keys().map(|&colour| (colour, nearest(&palette, colour))).collect();
    let unchanged = palette.len() as u8;
    palette.push([255; 3]);
    let area = (top..=bottom).flat_map(|y| (left..=right).map(move |x| y * width + x));
    let entry = |index| changed(index).and_then(|colour| entries.get(&colour).copied());
    let mut frame = gif::Frame {
        delay,
        dispose: gif::DisposalMethod::Keep,
        transparent: Some(unchanged),
        left: left as u16,
        top: top as u16,
        width: (right - left + 1) as u16,
        height: (bottom - top + 1) as u16,
        palette: Some(palette.into_flattened()),
        buffer: area.map(|index| entry(index).unwrap_or(unchanged)).collect(),
        ..gif::Frame::default()
    };
    frame.make_lzw_pre_encoded();
    frame
}

/// Up to 255 colours, spread out, and taken commonest first so that paper and inks are exact.
fn palette(counts: &HashMap<Rgb, usize>) -> Vec<Rgb> {
    let mut colours: Vec<Rgb> = counts.keys().copied().collect();
    colours.sort_by_key(|colour| (Reverse(counts.get(colour)), *colour));
    let mut apart = 40;
    loop {
        let mut chosen: Vec<Rgb> = Vec::new();
        let enough = colours.iter().all(|&colour| {
            // The paper is never approximated, or a moving curve would leave a trail on it.
            if colour == [255; 3] || chosen.iter().all(|&other| distance(colour, other) > apart) {
                chosen.push(colour);
            }
            chosen.len() <= 255
        });
        if enough {
            return chosen;
        }
        apart *= 2;
    }
}

fn nearest(palette: &[Rgb], colour: Rgb) -> u8 {
    (0..palette.len()).min_by_key(|&entry| distance(palette[entry], colour)).unwrap_or(0) as u8
}

/// Squared.
fn distance(first: Rgb, second: Rgb) -> u32 {
    first.into_iter().zip(second).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

fn keep_kind(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
