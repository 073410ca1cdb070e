//! Objects as stored. A primitive is a kind, and its numbers in the order of the binary v5 encoding.

use std::sync::Arc;

use selvedge_model::graph::Combination;

use crate::read::limits;
use crate::read::number::Number;

/// What an object is.
#[derive(Debug)]
pub enum Record {
    Combination(Combination),
    Parameters(Parameters),
    Sketch(Arc<Sketch>),
    /// Geometry of this kind, which encloses no volume.
    Hollow(&'static str),
    /// A solid that is out of scope. `data` tells where its samples are, if that is known.
    Unsupported {
        kind: String,
        data: Option<Samples>,
    },
    /// An object that could not be read, and why.
    Corrupt(String),
}

/// Where a height field or a voxel solid keeps its samples.
#[derive(Debug)]
pub enum Samples {
    Object(String),
    File(String),
}

impl Record {
    /// The body of a kind whose numbers are never read.
    pub fn unread(kind: &str) -> Self {
        const HOLLOW: [&str; 7] = ["grip", "joint", "constraint", "annot", "datum", "script", "material"];
        match HOLLOW.iter().find(|&&hollow| hollow == kind) {
            Some(hollow) => Self::Hollow(hollow),
            None => Self::Unsupported { kind: kind.into(), data: None },
        }
    }
}

/// What a solid's numbers mean.
#[derive(Clone, Debug, PartialEq)]
pub enum SolidType {
    /// Eight points. If `relative`, all but the first are offsets from the first.
    Arb8 {
        relative: bool,
    },
    /// A normal and an offset for each plane.
    Arbn,
    Half,
    Ell,
    Tgc,
    Tor,
    /// A torus in binary v4: its centre, a vector as long as the tube's radius along the axis, and two radial vectors.
    TorByVectors,
    Eto,
    Part,
    Rpc,
    Rhc,
    Epa,
    Ehy,
    Hyp,
    /// For each point: its place, the inner and outer diameters, and the bend radius.
    Pipe,
    /// Curve after curve, each of `width` points. `relative` is as for an arb8.
    Ars {
        width: usize,
        relative: bool,
    },
    /// The vertices of a mesh in solid mode.
    Bot {
        triangles: Vec<[usize; 3]>,
        /// Whether they all claim to wind the same way, seen from outside.
        oriented: bool,
    },
    Extrude {
        sketch: String,
    },
    Revolve {
        sketch: String,
    },
}

impl SolidType {
    /// BRL-CAD's name for the kind.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Arb8 { .. } => "arb8",
            Self::Arbn => "arbn",
            Self::Half => "half",
            Self::Ell => "ell",
            Self::Tgc => "tgc",
            Self::Tor | Self::TorByVectors => "tor",
            Self::Eto => "eto",
            Self::Part => "part",
            Self::Rpc => "rpc",
            Self::Rhc => "rhc",
            Self::Epa => "epa",
            Self::Ehy => "ehy",
            Self::Hyp => "hyp",
            Self::Pipe => "pipe",
            Self::Ars { .. } => "ars",
            Self::Bot { .. } => "bot",
            Self::Extrude { .. } => "extrude",
            Self::Revolve { .. } => "revolve",
        }
    }

    /// How many numbers the kind has, or how many each of its planes or points has.
    pub fn size(&self) -> usize {
        match self {
            Self::Ars { .. } | Self::Bot { .. } => 3,
            Self::Arbn | Self::Half => 4,
            Self::Pipe => 6,
            Self::Tor | Self::Part => 8,
            Self::Rpc | Self::Revolve { .. } => 10,
            Self::Eto | Self::Rhc | Self::Epa | Self::Hyp => 11,
            Self::Ell | Self::TorByVectors | Self::Ehy | Self::Extrude { .. } => 12,
            Self::Tgc => 18,
            Self::Arb8 { .. } => 24,
        }
    }

    /// Whether any matrix gives the true image of the solid. BRL-CAD's does for those that have only points and
    /// vectors, but not for a revolve.
    pub fn maps_truly(&self) -> bool {
        matches!(
            self,
            Self::Arb8 { .. }
                | Self::Ell
                | Self::Tgc
                | Self::Ars { .. }
                | Self::Bot { .. }
                | Self::Extrude { .. }
                | Self::Revolve { .. }
        )
    }
}

#[derive(Debug)]
pub struct Parameters {
    pub kind: SolidType,
    pub numbers: Vec<Number>,
}

impl Parameters {
    pub fn body(kind: SolidType, numbers: Vec<Number>) -> Result<Record, String> {
        let count = numbers.len() / kind.size();
        match &kind {
            SolidType::Arbn if count > limits::PLANES => {
                return Err(format!("it has {count} planes, and the limit is {}", limits::PLANES));
            }
            SolidType::Bot { triangles, .. } => check_indices(triangles.as_flattened(), count, "a triangle")?,
            _ => {}
        }
        Ok(Record::Parameters(Self { kind, numbers }))
    }

    /// The body of a bot in any of BRL-CAD's four modes. The orientations 2 and 3 are right- and left-handed.
    pub fn bot(
        [mode, orientation]: [usize; 2],
        numbers: Vec<Number>,
        triangles: Vec<[usize; 3]>,
    ) -> Result<Record, String> {
        match mode {
            1 => Ok(Record::Hollow("surface-mode bot")),
            2 => Self::body(SolidType::Bot { triangles, oriented: matches!(orientation, 2 | 3) }, numbers),
            3 | 4 => Ok(Record::unread("plate-mode bot")),
            _ => Err(format!("{mode} is not a mode of a bot")),
        }
    }
}

/// A segment of a sketch, by the indices of its points.
#[derive(Debug)]
pub enum Curve {
    Line([usize; 2]),
    /// A full circle about the second end if the radius is not positive.
    Arc {
        ends: [usize; 2],
        radius: Number,
        centre_left: bool,
        clockwise: bool,
    },
    Bezier(Vec<usize>),
    Nurbs,
}

#[derive(Debug)]
pub struct Sketch {
    /// Two for each point.
    pub coordinates: Vec<Number>,
    pub curves: Vec<Curve>,
}

impl Sketch {
    pub fn body(coordinates: Vec<Number>, curves: Vec<Curve>) -> Result<Record, String> {
        for curve in &curves {
            let indices = match curve {
                Curve::Line(ends) | Curve::Arc { ends, .. } => &ends[..],
                Curve::Bezier(controls) if controls.len() < 2 => return Err("a Bézier segment has no length".into()),
                Curve::Bezier(controls) => controls,
                Curve::Nurbs => &[],
            };
            check_indices(indices, coordinates.len() / 2, "a segment")?;
        }
        Ok(Record::Sketch(Self { coordinates, curves }.into()))
    }
}

fn check_indices(indices: &[usize], count: usize, user: &str) -> Result<(), String> {
    match indices.iter().find(|&&index| index >= count) {
        Some(index) => Err(format!("{user} uses vertex {index}, but there are only {count}")),
        None => Ok(()),
    }
}
