//! Evaluates several parts as one scene: the faces between them, or the space that they leave.

use std::sync::OnceLock;

use selvedge_kernel::meter::report;
use slotmap::SecondaryMap;

use crate::boundary::check;
use crate::boundary::topology::{Brep, FaceId};
use crate::csg::{Csg, Operator, Vector};
use crate::evaluate::pipeline::boundary;
use crate::evaluate::stitch;
use crate::geometry::space::{Bounds, BoxTree};
use crate::prepare::draft::Draft;
use crate::prepare::scene::{Division, Label, MOST_PARTS, NOTHING, SOLID, Scene};
use crate::prepare::snap;
use crate::{Error, Location, Options, Snapped, parallel};

/// The faces between some parts, each once. Where parts overlap, the earlier one has the space.
#[derive(Debug)]
pub struct Partition {
    /// It has no shells, and a coedge has no mate. An edge has any number of faces from two on.
    pub(crate) brep: Brep,
    /// The lumps inside and outside each face.
    sides: SecondaryMap<FaceId, [Option<usize>; 2]>,
    /// The part of each lump. These rise.
    owners: Vec<usize>,
    /// The checked boundary of each part.
    pub(crate) solids: Vec<Brep>,
    snapped: Snapped,
    roots: Vec<usize>,
    boxes: BoxTree,
    /// Each part's own tree, once a point near it has been asked about.
    trees: Vec<OnceLock<Snapped>>,
}

/// The snapped draft of some parts, and the label of each leaf's part.
fn snapped(parts: &[Csg], tolerance: f64) -> Result<(Draft, Division, Vec<Label>), Error> {
    if parts.len() > MOST_PARTS {
        return Err(Error::Failed(format!("at most {MOST_PARTS} parts can be evaluated together")));
    }
    report("snapping", 0, 1);
    let mut csg = Csg::default();
    let roots = parts.iter().map(|part| csg.graft(part, Clone::clone)).collect();
    csg.fold(Operator::Union, roots);
    let (draft, _) = snap::snap(&csg, tolerance)?;
    let owners = parts.iter().zip(SOLID..).flat_map(|(part, label)| std::iter::repeat_n(label, part.leaves.len()));
    let division = Division::new(&draft, parts.len());
    Ok((draft, division, owners.collect()))
}

fn checked(scene: &Scene, options: &Options) -> Result<Brep, Error> {
    let brep = boundary(scene)?;
    check::witnesses(&brep, scene, check::MANY_LINES)?;
    if options.verify {
        check::against_tree(&brep, scene)?;
    }
    Ok(brep)
}

/// What is left of the last of some parts beside all the others, with the tree of that. Boxes have to show that each
/// part is bounded. A face names the leaves of the parts beyond it, or else those of the last.
pub fn remainder(parts: &[Csg], options: &Options) -> Result<(Brep, Snapped), Error> {
    let (mut draft, division, owners) = snapped(parts, options.tolerance)?;
    let (&last, others) = division.roots().split_last().expect("there is a last part");
    let brep = checked(&Scene::of_parts(draft.clone(), division.clone().remainder(owners)), options)?;
    check::topology(&brep)?;
    draft.root = others.iter().fold(last, |left, &part| draft.combine(Operator::Difference, left, part));
    Ok((brep, Snapped::new(draft)))
}

impl Partition {
    /// Evaluates some parts, which are snapped as one tree. Boxes have to show that each is bounded.
    pub fn new(parts: &[Csg], options: &Options) -> Result<Self, Error> {
        let (draft, division, _) = snapped(parts, options.tolerance)?;
        let (roots, scene) = (division.roots().to_vec(), Scene::of_parts(draft.clone(), division));
        let (brep, mut lists) = (checked(&scene, options)?, vec![Vec::new(); parts.len()]);
        for (id, face) in &brep.faces {
            for (label, is_outside) in face.between.labels().into_iter().zip([false, true]) {
                if label != NOTHING {
                    lists[(label - SOLID) as usize].push((id, is_outside));
                }
            }
        }
        let solids = parallel::stage("closing", parts.len(), |part| {
            let mut solid = brep.excerpt(lists[part].iter().copied());
            stitch::close(&mut solid, &scene)?;
            check::topology(&solid)?;
            Ok(solid)
        });
        let solids = solids.into_iter().collect::<Result<Vec<_>, Error>>()?;
        let mut sides: SecondaryMap<_, _> = brep.faces.keys().map(|face| (face, [None; 2])).collect();
        let mut owners = Vec::new();
        for (part, (solid, list)) in solids.iter().zip(lists).enumerate() {
            let sources: SecondaryMap<_, _> = solid.faces.keys().zip(list).collect();
            for lump in solid.solids.keys() {
                for (face, is_outside) in solid.faces_of(lump).map(|face| sources[face]) {
                    sides[face][usize::from(is_outside)] = Some(owners.len());
                }
                owners.push(part);
            }
        }
        let boxes =
            BoxTree::new(solids.iter().map(|solid| Bounds::union_of(solid.faces.values().map(|face| face.bounds))));
        let trees = parts.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { brep, sides, owners, solids, snapped: Snapped::new(draft), roots, boxes, trees })
    }

    /// The faces, each with the lump inside it and any outside it. The inner one is the earlier.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = (FaceId, usize, Option<usize>)> {
        let sides = |face| self.sides[face];
        self.brep.faces.keys().map(move |face| (face, sides(face)[0].expect("a face has an inside"), sides(face)[1]))
    }

    /// The part of each lump.
    pub fn owners(&self) -> &[usize] {
        &self.owners
    }

    /// The faces of all parts. They have no shells.
    pub fn boundary(&self) -> &Brep {
        &self.brep
    }

    /// What is left of a part.
    pub fn solid(&self, part: usize) -> &Brep {
        &self.solids[part]
    }

    /// The furthest that snapping moved a surface.
    pub fn moved(&self) -> f64 {
        self.snapped.draft.moved
    }

    /// The first part that has a point inside it or on its boundary.
    pub fn locate(&self, point: &Vector) -> Result<Option<usize>, Error> {
        let rough = point.to_f64();
        for part in self.boxes.meeting(&Bounds::of_points([&rough]).grown(1e-12 * rough.amax())) {
            let tree = parallel::once(&self.trees[part], || Snapped::new(self.snapped.draft.excerpt(self.roots[part])));
            if tree.locate(point)? != Location::Outside {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }
}
