//! An overlap or a gap: how large it is, and where.

mod pairs;

pub(crate) use pairs::overlaps;
use selvedge_brep::topology::LumpId;
use selvedge_brep::{Brep, MassProperties, Meter, Normals};
use selvedge_model::csg::{Affine, Vector};
use selvedge_model::zone::{Vec3, Zone};

use crate::members::cuboid_about;
use crate::shape::Flat;
use crate::solid::{Evaluated, Log, Motion};
use crate::{Error, Options, Result, Solid};

/// The share of the tolerance below which a flaw is a sliver.
const SLIVER: f64 = 0.02;

/// Something that could not be checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unchecked {
    /// The path of a part, or those of a pair. The search for gaps has none, or that of a universe.
    pub parts: Vec<String>,
    /// Why not.
    pub error: Error,
}

/// What is wrong at a [`Flaw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FlawKind {
    /// Two parts share it.
    Overlap,
    /// A daughter has it, outside its mother.
    Protrusion,
    /// No part has it.
    Gap,
}

impl FlawKind {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Overlap => "overlap",
            Self::Protrusion => "protrusion",
            Self::Gap => "gap",
        }
    }
}

/// All that two parts share, or one connected space that is in no part. If it is placed many times, this is its largest copy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flaw {
    /// What is wrong.
    pub kind: FlawKind,
    /// Paths: of the two parts, of the daughter and its mother, or of the parts about a gap. One may be a filled cell's.
    pub parts: Vec<String>,
    /// In mm³. It is infinite if the flaw is unbounded.
    pub volume: f64,
    /// An estimate of how thick it is at [`at`](Self::at): the shortest of some chords there.
    pub depth: f64,
    /// A point that an exact line proves to be inside, unless there is a warning about that.
    pub at: [f64; 3],
    /// How many times it is placed, up to `u64::MAX`.
    pub count: u64,
    /// The volume of all its copies. The cells above can cut them differently.
    pub total_volume: f64,
    /// What is in doubt about it.
    pub warnings: Vec<String>,
    /// Twice its volume over its area, which is the thickness of a slab.
    thickness: f64,
    /// The solid that it is, or is one body of.
    pub(crate) whole: Solid,
    pub(crate) lump: Option<LumpId>,
}

impl Flaw {
    /// The flaw that a solid is, or a lump of it with its own boundary.
    pub(crate) fn new(kind: FlawKind, whole: &Solid, lump: Option<(LumpId, &Brep)>, meter: &Meter) -> Result<Self> {
        let (own, motion): (_, &Motion) = (&whole.0.own, &whole.0.motion);
        let (brep, mass): (&Brep, MassProperties) = match lump {
            Some((_, brep)) => (brep, brep.measure(meter).map_err(crate::error::failure)?),
            None => (&own.brep, own.mass(meter)?),
        };
        let (cores, back) = (brep.cores(&mass), motion.exact.inverse().expect("a motion is invertible"));
        let places = cores.iter().map(|core| (motion.point(core.at), core.depth));
        let is_inside = |(at, _): &([f64; 3], f64)| {
            Vector::of_doubles(&(*at).into()).is_some_and(|at| brep.encloses(&back.point(&at)))
        };
        let (proved, mass) = (places.clone().find(is_inside), motion.mass(&mass, &Normals::unknown()));
        let doubt = (mass.error.volume > 1e-6 * mass.volume)
            .then(|| format!("its volume may be off by {:.0e} mm3", mass.error.volume));
        let lack = proved.is_none().then(|| "it is too thin for a point in doubles to be proved inside it".into());
        let (at, depth) = proved.or(places.clone().next()).unwrap_or((mass.centroid, 2.0 * mass.volume / mass.area));
        let (volume, warnings, lump) = (mass.volume, doubt.into_iter().chain(lack).collect(), lump.map(|(id, _)| id));
        Ok(Self {
            kind,
            parts: Vec::new(),
            volume,
            depth,
            at,
            count: 1,
            total_volume: volume,
            warnings,
            thickness: 2.0 * mass.volume / mass.area,
            whole: whole.clone(),
            lump,
        })
    }

    /// The flaw that a tree is under a map, unless it is empty. One that is unbounded is taken within a box.
    pub(crate) fn of_tree(
        kind: FlawKind,
        flat: Flat,
        map: &Affine,
        near: impl FnOnce() -> [Vec3; 2],
        options: &Options,
        meter: &Meter,
    ) -> Result<Option<Self>> {
        let evaluate = |flat: Flat| {
            let own = Solid::new(Evaluated::new(flat, options, meter, true, &mut Log::default())?.into(), map);
            (!own.is_empty()).then(|| Self::new(kind, &own, None, meter)).transpose()
        };
        match evaluate(flat.clone()) {
            Err(Error::Unbounded) => {
                let cut: Zone = cuboid_about(&near(), 0.1, "box".into());
                let endless = |own: Self| Self { volume: f64::INFINITY, total_volume: f64::INFINITY, ..own };
                Ok(evaluate(flat.within(&cut))?.map(endless))
            }
            other => other,
        }
    }

    /// Whether it is only a contact that snapping has left open.
    pub(crate) fn is_sliver(&self, options: &Options) -> bool {
        self.depth.max(self.thickness) < SLIVER * options.tolerance
    }

    /// The same flaw, with its parts and the number of its copies.
    pub(crate) fn of(self, parts: Vec<String>, count: u64) -> Self {
        Self { parts, count, total_volume: self.volume * count as f64, ..self }
    }

    /// Takes in more copies. Volumes that differ only by rounding leave the earlier one in place.
    pub(crate) fn absorb(&mut self, other: Self) {
        let (count, total_volume) = (self.count.saturating_add(other.count), self.total_volume + other.total_volume);
        if other.volume > self.volume * (1.0 + 1e-9) {
            *self = other;
        }
        (self.count, self.total_volume) = (count, total_volume);
    }

    /// Its points, in their place. For a gap this takes a few evaluations, as [`Body::alone`](crate::Body::alone) does.
    pub fn solid(&self) -> Result<Solid> {
        self.solid_with(&Options::new())
    }

    /// The same, under these options.
    pub fn solid_with(&self, options: &Options) -> Result<Solid> {
        let body = self
            .lump
            .and_then(|lump| self.whole.body(self.whole.0.own.brep.solids.keys().position(|own| own == lump)?));
        match body {
            _ if self.volume.is_infinite() => Err(Error::Unbounded),
            Some(body) => body.alone_with(options),
            None => Ok(self.whole.clone()),
        }
    }
}
