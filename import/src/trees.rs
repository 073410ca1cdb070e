//! Puts exact solids in the place of the boundaries in some trees.

use std::sync::Arc;

use nalgebra::Affine3;
use rustc_hash::FxHashMap;
use selvedge_model::boundary::{Boundary, Support, Surface};
use selvedge_model::csg::{Affine, Csg, Leaf, Primitive};
use selvedge_model::{Warning, parallel};

use crate::history::Input;
use crate::rough::Rough;
use crate::snap::{point, snap};
use crate::{Error, at, exact, guide};

/// Surfaces always may move this far, since doubles cannot say where they are more closely.
const LEAST_TOLERANCE: f64 = 1e-8;

/// A map that is this near to a similarity is taken for one.
const SIMILAR: f64 = 1e-11;

/// A tree without boundaries in doubles. Its leaves keep their numbers.
#[derive(Default)]
pub struct Imported {
    /// The tree.
    pub csg: Csg,
    /// The furthest that a surface has moved.
    pub moved: f64,
    /// What was wrong with the boundaries.
    pub warnings: Vec<Warning>,
    /// What they were.
    pub inputs: Vec<Input>,
}

/// Whether a tree has to be imported before it is evaluated.
pub fn has_boundaries(csg: &Csg) -> bool {
    csg.leaves.iter().any(|leaf| matches!(*leaf.primitive, Primitive::Boundary(_)))
}

/// What messages call a leaf: its name, and where a file has it.
fn label(leaf: &Leaf) -> String {
    let source = if let Primitive::Boundary(own) = &*leaf.primitive { own.source.as_ref() } else { None };
    source.map_or_else(|| leaf.name.to_string(), |source| format!("{}: {source}", leaf.name))
}

fn rough_map(map: &Affine) -> Affine3<f64> {
    let mut matrix = map.rough().to_homogeneous();
    matrix.fixed_view_mut::<3, 1>(0, 3).copy_from(&map.origin.to_f64());
    Affine3::from_matrix_unchecked(matrix)
}

/// The mesh that a solid of flat triangles is.
fn mesh(boundary: &Boundary, rough: &Rough) -> Option<Primitive> {
    boundary.faces.iter().all(|face| matches!(face.support, Support::Plain(Surface::Plane(_)))).then_some(())?;
    let triangle = |face: &crate::rough::Face| {
        let sides = <[_; 3]>::try_from(&face.coedges[..]).ok()?.map(|(edge, forward)| (&rough.edges[edge], forward));
        let [[a, b], [c, d], _] =
            sides.map(|(edge, forward)| if forward { edge.ends } else { [edge.ends[1], edge.ends[0]] });
        sides.iter().all(|(edge, _)| edge.course.is_line()).then_some([a, b, if c == b { d } else { c }])
    };
    let triangles = rough.faces.iter().map(triangle).collect::<Option<_>>()?;
    Some(Primitive::OrientedMesh { points: rough.vertices.iter().map(point).collect(), triangles })
}

/// Boundaries whose placements differ by similarities, and the coordinates that they are snapped in.
struct Family<'a> {
    placement: Arc<Affine>,
    back: Affine,
    /// The most that the placement stretches a length.
    stretch: f64,
    uses: Vec<Use<'a>>,
    /// An exact boundary is on its own.
    is_closed: bool,
}

impl Family<'_> {
    /// That of a first boundary's placement. One that is a similarity only nearly would leave no surface quite round.
    fn of(placement: &Arc<Affine>, is_closed: bool) -> Option<Self> {
        let axes = &placement.axes;
        let is_exact = (0..3)
            .all(|i| axes[i].dot(&axes[(i + 1) % 3]).is_zero() && axes[i].norm_squared() == axes[0].norm_squared());
        let placement = if is_closed || is_exact || placement.even_scale(SIMILAR).is_none() {
            placement.clone()
        } else {
            Affine::identity().into()
        };
        let stretch = placement.axes.iter().map(|axis| axis.to_f64().norm()).fold(0.0, f64::max);
        Some(Self { back: placement.inverse()?, placement, stretch, uses: Vec::new(), is_closed })
    }
}

/// A boundary in its family's coordinates.
struct Use<'a> {
    label: String,
    boundary: &'a Boundary,
    map: Affine3<f64>,
}

/// What a boundary has become. `moved` is in its family's coordinates.
struct Made {
    primitive: Arc<Primitive>,
    rough: Arc<Rough>,
    moved: f64,
    notes: Vec<String>,
}

fn adopt(boundary: &Boundary) -> Result<Made, Error> {
    let (rough, primitive) = exact::adopt(boundary, LEAST_TOLERANCE)?;
    Ok(Made { primitive: primitive.into(), notes: rough.notes.clone(), rough: rough.into(), moved: 0.0 })
}

/// Snaps some boundaries as one.
fn make(uses: &[Use], tolerance: f64) -> Result<Vec<Made>, Error> {
    if let [only] = uses
        && exact::is_exact(only.boundary)
    {
        return adopt(only.boundary).map(|made| vec![made]).map_err(|cause| cause.of(&only.label));
    }
    let rough = |index: usize| {
        Rough::new(uses[index].boundary, &uses[index].map, tolerance, guide::encloses)
            .map_err(|cause| cause.of(&uses[index].label))
    };
    let roughs = parallel::map(uses.len(), rough).into_iter().collect::<Result<Vec<_>, _>>()?;
    // A mesh snaps only as a whole and by its points, so beside other solids its planes take part here.
    if let [only] = &roughs[..]
        && let Some(mesh) = mesh(uses[0].boundary, only)
    {
        return Ok(roughs
            .into_iter()
            .map(|rough| Made {
                primitive: mesh.clone().into(),
                notes: rough.notes.clone(),
                rough: rough.into(),
                moved: 0.0,
            })
            .collect());
    }
    let mut roughs = roughs;
    let (mut walls, fitted) = snap(&mut roughs, tolerance).map_err(|(solid, cause)| cause.of(&uses[solid].label))?;
    let made = |((rough, fitted), own): ((Rough, _), &Use)| {
        let (solid, strayed) =
            guide::trimmed(&rough, &fitted, &mut walls, tolerance).map_err(|cause| cause.of(&own.label))?;
        let mut notes = rough.notes.clone();
        if fitted.moved > tolerance {
            return Err(Error::Broken(format!(
                "{}: its faces fit together only if one moves by {:.1e} mm",
                own.label, fitted.moved
            )));
        } else if rough.gap.0.max(strayed) > tolerance {
            notes.push(format!(
                "its edges miss their faces by up to {:.1e} mm, at {}, and its vertices have moved by up to {strayed:.1e} mm",
                rough.gap.0,
                at(&rough.gap.1)
            ));
        }
        Ok(Made { primitive: Primitive::Trimmed(solid.into()).into(), rough: rough.into(), moved: fitted.moved, notes })
    };
    roughs.into_iter().zip(fitted).zip(uses).map(made).collect()
}

/// Imports some trees. All their boundaries are snapped as one, but for those that are stretched against each other.
pub fn import(trees: &[&Csg], tolerance: f64) -> Result<Vec<Imported>, Error> {
    let (mut families, mut known, mut places) = (Vec::<Family>::new(), FxHashMap::default(), Vec::new());
    for (tree, csg) in trees.iter().enumerate() {
        for (index, leaf) in csg.leaves.iter().enumerate() {
            let Primitive::Boundary(boundary) = &*leaf.primitive else { continue };
            let is_exact = exact::is_exact(boundary);
            let Some(own) = Family::of(&leaf.placement, is_exact) else { continue };
            let place = *known.entry((Arc::as_ptr(&boundary.0), &leaf.placement)).or_insert_with(|| {
                let similar = |other: &Family| {
                    !is_exact && !other.is_closed && other.back.after(&leaf.placement).even_scale(SIMILAR).is_some()
                };
                let family = families.iter().position(similar).unwrap_or(families.len());
                families.extend((family == families.len()).then_some(own));
                let Family { back, uses, .. } = &mut families[family];
                uses.push(Use { label: label(leaf), boundary, map: rough_map(&back.after(&leaf.placement)) });
                [family, uses.len() - 1]
            });
            places.push(([tree, index], place));
        }
    }
    let slack = |family: &Family| tolerance.max(LEAST_TOLERANCE) / family.stretch;
    let made = families.iter().map(|family| make(&family.uses, slack(family))).collect::<Result<Vec<_>, _>>()?;
    let mut all = Vec::from_iter(trees.iter().map(|&csg| Imported { csg: csg.clone(), ..Imported::default() }));
    for ([tree, index], [family, member]) in places {
        let (Made { primitive, rough, moved, notes }, family, own) =
            (&made[family][member], &families[family], &mut all[tree]);
        let (leaf, placement) = (&mut own.csg.leaves[index], &family.placement);
        let label = label(leaf);
        (leaf.primitive, leaf.placement) = (primitive.clone(), placement.clone());
        own.moved = own.moved.max(moved * family.stretch);
        own.warnings.extend(notes.iter().map(|note| Warning::new(format!("{label}: {note}"), false)));
        own.inputs.push(Input {
            leaf: index,
            label,
            rough: rough.clone(),
            map: rough_map(placement),
            moved: *moved,
            tolerance: slack(family),
        });
    }
    Ok(all)
}
