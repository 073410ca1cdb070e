//! Objects as stored. A primitive is a kind, and its numbers in the order of the binary v5 encoding.

use std::sync::Arc;

use selvedge_model::graph::Combination;
use selvedge_model::quoted;

use super::samples::Sampled;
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
    Sampled(Box<Sampled>),
    /// An object of this database, or of the one in `file` if that is not empty.
    Submodel {
        file: String,
        top: String,
    },
    /// Big-endian values, with BRL-CAD's code for their type.
    Binary {
        code: usize,
        bytes: Arc<[u8]>,
    },
    /// A solid of this kind, which is out of scope.
    Unsupported(String),
    /// An object that could not be read, and why.
    Corrupt(String),
}

impl Record {
    /// The body of a kind whose numbers are never read.
    pub fn unread(kind: &str) -> Self {
        const HOLLOW: [&str; 7] = ["grip", "joint", "constraint", "annot", "datum", "script", "material"];
        match HOLLOW.iter().find(|&&hollow| hollow == kind) {
            Some(hollow) => Self::Hollow(hollow),
            None => Self::Unsupported(kind.into()),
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
    /// The vertices of a mesh in either plate mode.
    Plate(Box<Plate>),
    /// Its wall's thickness, its radius, its start and its axis.
    Cline,
    /// The vertices of faces, each of which is some loops.
    Nmg {
        faces: Vec<Vec<Vec<usize>>>,
    },
    Extrude {
        sketch: String,
    },
    Revolve {
        sketch: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plate {
    pub triangles: Vec<[usize; 3]>,
    /// Whether they wind clockwise as seen from outside, if they claim to wind one way.
    pub clockwise: Option<bool>,
    pub walls: Walls,
}

/// What a bot in a plate mode has for its triangles. Those that a list does not reach have 0 and false.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Walls {
    pub thicknesses: Vec<Number>,
    /// Whether the material is all behind each, and not centred on it.
    pub appended: Vec<bool>,
}

impl Walls {
    pub fn new(thicknesses: Vec<Number>, modes: &str) -> Result<Self, String> {
        Ok(Self { thicknesses, appended: Self::modes(modes)? })
    }

    /// They are the bits of a hexadecimal number, with the first triangle's as the lowest.
    pub fn modes(modes: &str) -> Result<Vec<bool>, String> {
        let mut appended = Vec::new();
        for digit in modes.trim_ascii().chars().rev() {
            let bits = digit.to_digit(16).ok_or_else(|| format!("{} is not a hexadecimal number", quoted(modes)))?;
            appended.extend((0..4).map(|bit| bits >> bit & 1 == 1));
        }
        Ok(appended)
    }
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
            Self::Bot { .. } | Self::Plate(_) => "bot",
            Self::Cline => "cline",
            Self::Nmg { .. } => "nmg",
            Self::Extrude { .. } => "extrude",
            Self::Revolve { .. } => "revolve",
        }
    }

    /// How many numbers the kind has, or how many each of its planes or points has.
    pub fn size(&self) -> usize {
        match self {
            Self::Ars { .. } | Self::Bot { .. } | Self::Plate(_) | Self::Nmg { .. } => 3,
            Self::Arbn | Self::Half => 4,
            Self::Pipe => 6,
            Self::Tor | Self::Part | Self::Cline => 8,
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
                | Self::Nmg { .. }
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
            SolidType::Plate(plate) => check_indices(plate.triangles.as_flattened(), count, "a triangle")?,
            SolidType::Nmg { faces } if faces.is_empty() => return Ok(Record::Hollow("nmg without faces")),
            SolidType::Nmg { faces } => {
                if faces.iter().any(|loops| loops.iter().map(Vec::len).sum::<usize>() > limits::CORNERS) {
                    return Err(format!("a face is past the limit of {} corners", limits::CORNERS));
                }
                faces.iter().flatten().try_for_each(|corners| check_indices(corners, count, "a face"))?;
            }
            _ => {}
        }
        Ok(Record::Parameters(Self { kind, numbers }))
    }

    /// The body of a bot in any of BRL-CAD's four modes. The orientations 2 and 3 are right- and left-handed.
    pub fn bot(
        [mode, orientation]: [usize; 2],
        numbers: Vec<Number>,
        triangles: Vec<[usize; 3]>,
        walls: impl FnOnce() -> Result<Walls, String>,
    ) -> Result<Record, String> {
        let clockwise = matches!(orientation, 2 | 3).then_some(orientation == 3);
        match mode {
            1 => Ok(Record::Hollow("surface-mode bot")),
            2 => Self::body(SolidType::Bot { triangles, oriented: clockwise.is_some() }, numbers),
            3 | 4 => match walls()? {
                walls if walls.thicknesses.iter().all(|thickness| thickness.is_bit(false)) => {
                    Ok(Record::Hollow("plate-mode bot of no thickness"))
                }
                walls => Self::body(SolidType::Plate(Plate { triangles, clockwise, walls }.into()), numbers),
            },
            _ => Err(format!("{mode} is not a mode of a bot")),
        }
    }
}

/// The polygons of a poly, each cut into a fan of triangles.
#[derive(Default)]
pub struct Polygons {
    numbers: Vec<Number>,
    triangles: Vec<[usize; 3]>,
}

impl Polygons {
    /// Adds one, whose coordinates `read` gives when it is told how many.
    pub fn add(
        &mut self,
        corners: usize,
        read: impl FnOnce(usize) -> Result<Vec<Number>, String>,
    ) -> Result<(), String> {
        if !(3..=5).contains(&corners) {
            return Err(format!("a polygon has {corners} corners instead of 3 to 5"));
        }
        let first = self.numbers.len() / 3;
        self.numbers.extend(read(3 * corners)?);
        self.triangles.extend((2..corners).map(|corner| [first, first + corner - 1, first + corner]));
        Ok(())
    }

    pub fn body(self) -> Result<Record, String> {
        Parameters::body(SolidType::Bot { triangles: self.triangles, oriented: false }, self.numbers)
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
