//! The conformal model: the faces between the parts of an assembly, each once.

mod mesh;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub use mesh::{ConformalMesh, MeshFace};
use selvedge_brep::Partition;
use selvedge_model::csg::Csg;
use selvedge_model::parallel;
use selvedge_model::zone::{Vec3, Zone};

use crate::crew::Crew;
use crate::error::{failure, invalid};
use crate::flaw::overlaps;
use crate::members::{Members, cuboid_about, is_finite};
use crate::number::vector;
use crate::shape::Flat;
use crate::solid::{Evaluated, Log};
use crate::{Assembly, Error, Number, OnOverlap, Options, Result, SurfaceKind};

/// The parts of an [`Assembly`] as one model, in which a face between two parts exists once and knows both.
///
/// All parts are snapped as one tree. They are named by their places in the assembly. A clone shares its data.
///
/// ```
/// use selvedge::{Model, Selection, Shape};
///
/// let pin = Shape::cylinder([0, 0, 0], [0, 0, 4], 1)?;
/// let block = Shape::cuboid([-2, -2, 0], [2, 2, 3])? - &pin;
/// let model = Model::of_shapes([("pin", pin), ("block", block)])?.assembly(&Selection::new())?.conformal()?;
/// let neighbours = model.neighbours(0)?;
/// assert_eq!(neighbours[0].part, 1);
/// assert!((neighbours[0].area - 6.0 * std::f64::consts::PI).abs() < 1e-9);
/// assert_eq!(model.part_at([1.5, 0.0, 1.0])?, Some(1));
/// assert_eq!(model.mesh()?.bodies, [0, 1]);
/// # Ok::<(), selvedge::Error>(())
/// ```
#[derive(Clone)]
pub struct Conformal(Arc<Data>);

struct Data {
    assembly: Assembly,
    partition: Partition,
    missing: Vec<(usize, Error)>,
    faces: OnceLock<Vec<SharedFace>>,
    /// Those of each part.
    neighbours: OnceLock<Vec<Vec<Neighbour>>>,
}

/// One face of a [`Conformal`] model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SharedFace {
    /// The part behind it. Of two, this is the earlier.
    pub inner: usize,
    /// The part before it, if there is one.
    pub outer: Option<usize>,
    /// What it lies on.
    pub kind: SurfaceKind,
    /// In mm².
    pub area: f64,
}

/// A part that has faces in common with another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its place in the assembly.
    pub part: usize,
    /// The area of those faces, in mm².
    pub area: f64,
}

impl Assembly {
    /// Evaluates all parts together. It fails if two of them overlap.
    pub fn conformal(&self) -> Result<Conformal> {
        self.conformal_with(&Options::new())
    }

    /// The same, under these options, which can give [overlaps](Options::overlaps) to the earlier part. The time limit
    /// counts once for each part. A resolution that is coarser than the tolerance takes its place.
    pub fn conformal_with(&self, options: &Options) -> Result<Conformal> {
        Conformal::new(self, &Vec::from_iter(0..self.parts().len()), &Crew::new(options, 0)?)
    }
}

fn refuse_overlaps(members: &Members, crew: &Crew) -> Result<()> {
    let (mut flaws, unchecked) = overlaps(members, crew)?;
    flaws.retain(|flaw| !flaw.is_sliver(&crew.options));
    let count: u64 = flaws.iter().map(|flaw| flaw.count).sum();
    let cause = match (flaws.iter().max_by(|a, b| a.volume.total_cmp(&b.volume)), unchecked.first()) {
        (Some(flaw), _) => {
            let more = if count > 1 { format!(", the largest of {count} overlaps") } else { String::new() };
            format!("{} overlap by {:.3e} mm3{more}", flaw.parts.join(" and "), flaw.volume)
        }
        (_, Some(pair)) => format!("{} may overlap: {}", pair.parts.join(" and "), pair.error),
        _ => return Ok(()),
    };
    Err(Error::Failed(format!(
        "{cause}; mend that, or choose `earlier` for overlaps, which gives each to the earlier part"
    )))
}

impl Conformal {
    /// Of the parts with these indices. The others are empty.
    pub(crate) fn new(assembly: &Assembly, parts: &[usize], crew: &Crew) -> Result<Self> {
        // Thin layers are best collapsed while their surfaces are exact.
        let options = &crew.options;
        let is_coarse = options.resolution > options.tolerance.max(Options::new().resolution);
        let crew =
            &crew.with(&options.clone().tolerance(if is_coarse { options.resolution } else { options.tolerance }));
        let mut members = Members::new(assembly, parts, Zone::constant(true), crew)?;
        // Where boxes cannot show that a part is bounded, its own boundary does.
        let open =
            Vec::from_iter(members.list.iter().filter(|own| own.bounds[0] < own.bounds[1] && !is_finite(&own.bounds)));
        let boxes = crew.map("parts", open.len(), |index, options, meter| {
            let own = Evaluated::new(members.placed(open[index]), options, meter, false, &mut Log::default())?;
            Ok(own
                .brep
                .rough_box()
                .map_or(Zone::constant(false), |ends| cuboid_about(&ends.map(Vec3::from), 0.1, "box".into())))
        })?;
        let cuts = BTreeMap::from_iter(open.iter().map(|own| own.part).zip(boxes));
        members.failures.extend(cuts.iter().filter_map(|(&part, cut)| Some((part, cut.clone().err()?))));
        members.list.retain(|own| cuts.get(&own.part).is_none_or(Result::is_ok));
        if crew.options.on_overlap == OnOverlap::Error {
            refuse_overlaps(&members, crew)?;
        }
        let partition = crew.whole(parts.len(), |options, _| {
            let mut flats = vec![Flat::from(Csg::default()); assembly.parts().len().max(1)];
            for own in &members.list {
                flats[own.part] = cuts.get(&own.part).into_iter().flatten().fold(members.placed(own), Flat::within);
            }
            let (trees, tolerance) = Flat::confine_all(&flats, options)?;
            let settings = selvedge_brep::Options { tolerance, verify: options.verify };
            Partition::new(&trees, &settings).map_err(failure)
        })?;
        members.failures.sort_by_key(|(part, _)| *part);
        let (faces, neighbours) = Default::default();
        Ok(Self(Arc::new(Data { assembly: assembly.clone(), partition, missing: members.failures, faces, neighbours })))
    }

    /// The assembly whose parts it has.
    pub fn assembly(&self) -> &Assembly {
        &self.0.assembly
    }

    /// The parts that it lacks, and why.
    pub fn missing(&self) -> &[(usize, Error)] {
        &self.0.missing
    }

    fn check(&self, part: usize) -> Result<()> {
        if part < self.0.assembly.parts().len() { Ok(()) } else { Err(invalid(format!("there is no part {part}"))) }
    }

    /// Every face. Their areas are measured on the first call.
    pub fn faces(&self) -> Result<&[SharedFace]> {
        if let Some(faces) = self.0.faces.get() {
            return Ok(faces);
        }
        let (partition, all) = (&self.0.partition, Vec::from_iter(self.0.partition.faces()));
        let face = |index: usize| {
            let ((id, inner, outer), brep, owners) = (all[index], partition.boundary(), partition.owners());
            SharedFace {
                inner: owners[inner],
                outer: outer.map(|lump| owners[lump]),
                kind: brep.surface_kind(id),
                area: brep.area(id),
            }
        };
        let faces = Options::new().run(|_| Ok(parallel::map_small(all.len(), face)))?;
        Ok(self.0.faces.get_or_init(|| faces))
    }

    /// The parts that share a face with one, in their order. Those that touch it only along lines or at points are none.
    pub fn neighbours(&self, part: usize) -> Result<&[Neighbour]> {
        self.check(part)?;
        let faces = self.faces()?;
        let all = self.0.neighbours.get_or_init(|| {
            let mut areas = vec![BTreeMap::<usize, f64>::new(); self.0.assembly.parts().len()];
            for (pair, area) in faces.iter().filter_map(|face| Some(([face.inner, face.outer?], face.area))) {
                (0..2).for_each(|side| *areas[pair[side]].entry(pair[1 - side]).or_default() += area);
            }
            areas
                .into_iter()
                .map(|own| own.into_iter().map(|(part, area)| Neighbour { part, area }).collect())
                .collect()
        });
        Ok(&all[part])
    }

    /// The volume of a part, without what earlier ones have taken from it.
    pub fn volume(&self, part: usize) -> Result<f64> {
        self.check(part)?;
        Options::new().run(|meter| Ok(self.0.partition.solid(part).measure(meter).map_err(failure)?.volume))
    }

    /// The part that holds a point, exactly. On a face between two, it is the earlier.
    pub fn part_at(&self, point: [impl Number; 3]) -> Result<Option<usize>> {
        let point = vector(point)?;
        Options::new().run(|_| self.0.partition.locate(&point).map_err(failure))
    }
}

impl fmt::Debug for Conformal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Conformal").field("faces", &self.0.partition.faces().len()).finish_non_exhaustive()
    }
}
