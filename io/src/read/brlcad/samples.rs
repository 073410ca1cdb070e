//! An ebm, a vol or a dsp as stored.

use std::ops::RangeInclusive;

use crate::read::number::Number;

/// A solid whose samples are elsewhere, row after row.
#[derive(Debug)]
pub struct Sampled {
    pub grid: Grid,
    /// The samples in a row, and the rows in a layer.
    pub size: [usize; 2],
    pub matrix: Vec<Number>,
    /// The name of the file or the object that has them.
    pub source: String,
    pub is_in_object: bool,
    /// BRL-CAD leaves out such a solid of a v4 database if its file is missing.
    pub is_v4: bool,
}

/// What samples mean.
#[derive(Debug)]
pub enum Grid {
    /// Each byte that is not 0 is a column on a unit square.
    Bitmap { height: Number },
    /// Each byte within `full` is a box whose sides are `cell`.
    Voxels { layers: usize, full: RangeInclusive<usize>, cell: Vec<Number> },
    /// Each two bytes are the height at a corner of a unit square.
    Heights(Cut),
}

impl Grid {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Bitmap { .. } => "ebm",
            Self::Voxels { .. } => "vol",
            Self::Heights(_) => "dsp",
        }
    }
}

/// The diagonal along which the squares of a dsp are cut.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    Adaptive,
    /// From the least corner to the greatest.
    Rising,
    Falling,
}

impl Cut {
    pub fn of(letter: Option<u8>) -> Self {
        match letter {
            Some(b'l') => Self::Rising,
            Some(b'L') => Self::Falling,
            _ => Self::Adaptive,
        }
    }
}
