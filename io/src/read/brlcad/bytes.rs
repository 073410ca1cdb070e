//! A checked cursor over big-endian data, and the layouts of meshes and sketches that both binary encodings share.
//!
//! A count is compared with the bytes that are left before anything is allocated for it.

use std::borrow::Cow;

use super::solid::{Curve, Parameters, Record, Sketch, Walls};
use crate::read::number::Number;
use crate::read::text;

/// The bytes that are still to be read.
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], String> {
        let short = || format!("its data is cut short: {count} more bytes are needed, and {} are left", self.0.len());
        let (taken, rest) = self.0.split_at_checked(count).ok_or_else(short)?;
        self.0 = rest;
        Ok(taken)
    }

    /// An unsigned integer of `width` bytes.
    pub fn unsigned(&mut self, width: usize) -> Result<usize, String> {
        let value = self.take(width)?.iter().fold(0u64, |sum, &byte| sum << 8 | u64::from(byte));
        Ok(usize::try_from(value).unwrap_or(usize::MAX))
    }

    /// An unsigned integer of four bytes.
    pub fn count(&mut self) -> Result<usize, String> {
        self.unsigned(4)
    }

    pub fn indices(&mut self, count: usize) -> Result<Vec<usize>, String> {
        let (words, _) = self.take(count.saturating_mul(4))?.as_chunks();
        Ok(words.iter().map(|&word| u32::from_be_bytes(word) as usize).collect())
    }

    /// `count` groups of `size` doubles.
    pub fn doubles(&mut self, count: usize, size: usize) -> Result<Vec<Number>, String> {
        let (words, _) = self.take(count.saturating_mul(size).saturating_mul(8))?.as_chunks();
        let mut numbers = Vec::with_capacity(words.len());
        for &word in words {
            numbers.push(Number::double(f64::from_be_bytes(word))?);
        }
        Ok(numbers)
    }

    /// Text up to a NUL, which is consumed too.
    pub fn name(&mut self) -> Result<Cow<'a, str>, String> {
        let length = self.0.iter().position(|&byte| byte == 0).ok_or("a name has no end")?;
        Ok(text::field(self.take(length + 1)?))
    }

    /// A bot's vertices and triangles, and the walls of one in a plate mode. Nothing after those bears on its shape.
    pub fn bot(&mut self, modes: [u8; 2], vertices: usize, triangles: usize) -> Result<Record, String> {
        let numbers = self.doubles(vertices, 3)?;
        let corners = self.indices(triangles.saturating_mul(3))?;
        Parameters::bot(modes.map(usize::from), numbers, corners.as_chunks().0.to_vec(), || {
            Walls::new(self.doubles(triangles, 1)?, &text::field(self.0))
        })
    }

    /// A sketch's points and segments.
    pub fn sketch(&mut self, points: usize, segments: usize) -> Result<Record, String> {
        let coordinates = self.doubles(points, 2)?;
        Sketch::body(coordinates, (0..segments).map(|_| self.curve()).collect::<Result<_, _>>()?)
    }

    fn curve(&mut self) -> Result<Curve, String> {
        match self.take(4)? {
            b"lseg" => Ok(Curve::Line([self.count()?, self.count()?])),
            b"carc" => {
                let ends = [self.count()?, self.count()?];
                let (clockwise, centre_left) = (self.count()? != 0, self.count()? != 0);
                Ok(Curve::Arc { ends, radius: self.doubles(1, 1)?.remove(0), centre_left, clockwise })
            }
            b"bezi" => {
                let degree = self.count()?;
                Ok(Curve::Bezier(self.indices(degree.saturating_add(1))?))
            }
            b"nurb" => {
                let (_order, point_type, knots) = (self.count()?, self.count()?, self.count()?);
                self.take(knots.saturating_mul(8))?;
                let controls = self.count()?;
                self.take(controls.saturating_mul(if point_type % 2 == 1 { 12 } else { 4 }))?;
                Ok(Curve::Nurbs)
            }
            tag => Err(format!("'{}' is not a kind of segment", tag.escape_ascii())),
        }
    }
}

/// The bytes that pairs of hexadecimal digits stand for. Spaces may be anywhere.
pub fn hexadecimal(text: &str) -> Result<Vec<u8>, String> {
    let digit =
        |c: char| c.to_digit(16).map(|digit| digit as u8).ok_or_else(|| format!("{c:?} is no hexadecimal digit"));
    let digits = text.chars().filter(|c| !c.is_ascii_whitespace()).map(digit).collect::<Result<Vec<_>, _>>()?;
    match digits.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
        _ => Err("it has an odd number of hexadecimal digits".into()),
    }
}
