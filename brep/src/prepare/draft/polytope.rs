//! Bounded intersections of half-spaces, and the polygons of their faces.
//!
//! Each face starts as a triangle with one side at infinity, and the other planes clip it in turn. A polygon is only
//! the list of the planes along its sides, so each question is the sign of a determinant of four planes.

use std::array::from_fn;
use std::sync::LazyLock;

use selvedge_degeneracy::planes::{Corner, Line};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Double, Enclosure, Sign};
use selvedge_kernel::polynomial::Form;
use smallvec::{SmallVec, smallvec};

use super::{Body, BodyKind, Builder, Built, Draft, Face, Refusal, Role, no_volume};
use crate::csg::{Operator, Vector};
use crate::geometry::space::Extent;
use crate::geometry::space::enclosed::Enclosed;
use crate::geometry::surface::{Surface, clear_denominators};

/// The faces along the sides of one, in turn. Point `i` of its extent is the corner between sides `i` and `i + 1`. A
/// face that has no area, or repeats an earlier one, has none.
pub(crate) type Rim = SmallVec<[u32; 4]>;

const MANY: usize = 32;

static INFINITY: LazyLock<Form> = LazyLock::new(|| Form::linear([0, 0, 0, 1].map(Into::into)));

/// A plane, and the sign of its form outside the polytope.
type Side<'a> = (&'a Form, Sign);

/// A side of a polygon, the corner at its end, and the factor that gives a plane's sign there from its determinant.
type Post<'a> = (usize, Corner<'a>, Sign);

type Polygon<'a> = SmallVec<[Post<'a>; 8]>;

/// The polygon on one of some planes, of which the last is at infinity. Only the `others` clip it.
fn clipped<'a>(sides: &[Side<'a>], own: usize, others: &[usize]) -> Result<Polygon<'a>, Openness> {
    let (plane, far) = (sides[own].0, sides.len() - 1);
    let post = |side: usize, next: usize| -> Post<'a> {
        (side, Corner::new([plane, sides[side].0, sides[next].0]), sides[side].1 * sides[next].1)
    };
    let height = |(_, corner, factor): &Post, other: usize| corner.side(sides[other].0) * *factor * sides[other].1;
    let others = others.iter().copied().filter(|&other| other != own);
    let first = others.clone().find(|&other| Line::new([plane, sides[other].0]).axis().is_some());
    let first = first.ok_or(Openness::Unbounded)?;
    let mut turns = others.clone().map(|second| (second, height(&post(first, second), far)));
    let [a, b] = match turns.find(|(_, turn)| *turn != Sign::Zero).ok_or(Openness::Unbounded)? {
        (second, Sign::Negative) => [first, second],
        (second, _) => [second, first],
    };
    let mut polygon: Polygon = smallvec![post(a, b), post(b, far), post(far, a)];
    let is_finite =
        |polygon: &Polygon| polygon.iter().all(|(side, corner, _)| *side != far && corner.orientation() != Sign::Zero);
    // Among many planes, one question about the polygon's box rules out nearly all.
    let mut around: Option<Enclosed> = None;
    for other in others.filter(|&other| other != a && other != b) {
        if around.as_ref().is_some_and(|around| sides[other].0.value(Double, around).sign() == Some(-sides[other].1)) {
            continue;
        }
        if sides[other].0 == plane {
            match sides[other].1 == sides[own].1 {
                true if other < own => return Ok(Polygon::new()),
                true => continue,
                false => return Err(Openness::Empty),
            }
        }
        let heights: SmallVec<[Sign; 8]> = polygon.iter().map(|post| height(post, other)).collect();
        if !heights.contains(&Sign::Positive) {
            continue;
        }
        let count = polygon.len();
        let is_inside = |index: usize| heights[index % count] == Sign::Negative;
        let Some(start) = (0..count).find(|&index| is_inside(index) && !is_inside(index + count - 1)) else {
            return Ok(Polygon::new());
        };
        let kept = (start..start + count).take_while(|&index| is_inside(index)).count();
        polygon.rotate_left(start);
        let (entering, leaving) = (polygon[0].0, polygon[kept].0);
        polygon.truncate(kept);
        polygon.extend([post(leaving, other), post(other, entering)]);
        if sides.len() > MANY && polygon.len() <= MANY && is_finite(&polygon) {
            around = polygon.iter().map(|post| post.1.point()).reduce(|a, b| from_fn(|i| a[i].hull(&b[i])));
        }
    }
    if is_finite(&polygon) { Ok(polygon) } else { Err(Openness::Unbounded) }
}

/// The rims of the `chosen` planes, in the polytope that those alone make, and the hulls of their corners.
fn polygons(sides: &[Side], chosen: &[usize]) -> Result<Vec<(Rim, Option<Extent>)>, Openness> {
    let mut polygons = vec![(Rim::new(), None); sides.len() - 1];
    for &own in chosen {
        if chosen.len() > MANY {
            checkpoint();
        }
        let polygon = clipped(sides, own, chosen)?;
        let hull = (!polygon.is_empty()).then(|| Extent::new(polygon.iter().map(|post| post.1.point()), []));
        polygons[own] = (polygon.iter().map(|post| post.0 as u32).collect(), hull);
    }
    Ok(polygons)
}

/// Gives each face of a polytope its extent, and returns the whole one with the faces' rims.
pub(crate) fn bound(faces: &mut [Face]) -> Result<(Extent, Vec<Rim>), Openness> {
    let sides = faces.iter().map(|face| (&*face.surface.form, face.beyond()));
    let sides: SmallVec<[Side; 8]> = sides.chain([(&*INFINITY, Sign::Negative)]).collect();
    // A scattered order soon leaves each polygon small, whatever order the planes are in.
    let mut chosen: SmallVec<[usize; 8]> = (0..faces.len()).collect();
    if chosen.len() > 16 {
        // One multiplication would not do: planes that follow a spiral would be sorted by their angle.
        let mix = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        chosen.sort_by_key(|&index| mix(mix(mix(index as u64))));
    }
    let mut found = polygons(&sides, &chosen)?;
    if found.iter().flat_map(|(rim, _)| rim).any(|&side| found[side as usize].1.is_none()) {
        // A plane that only touches an edge has been taken for the face beyond it.
        chosen.retain(|index| found[*index].1.is_some());
        found = polygons(&sides, &chosen)?;
    }
    // Each corner is taken from the first of its three faces.
    let corners = found.iter().zip(0..).flat_map(|((rim, hull), own)| {
        let is_first = move |&index: &usize| own < rim[index].min(rim[(index + 1) % rim.len()]);
        hull.iter().flat_map(move |hull| (0..rim.len()).filter(is_first).map(|index| hull.corner(index)))
    });
    let whole = Extent::new(corners, []);
    if whole.points.is_empty() {
        return Err(if faces.is_empty() { Openness::Unbounded } else { Openness::Empty });
    }
    drop(sides);
    let finish = |(face, (rim, hull)): (&mut Face, (Rim, Option<Extent>))| {
        face.extent = hull.or_else(|| {
            let corners = (0..whole.points.len()).map(|index| whole.corner(index));
            let touched = corners.filter(|corner| face.surface.form.value(Double, corner).sign().is_none());
            Some(Extent::new(touched, [])).filter(|extent| !extent.points.is_empty())
        });
        rim
    };
    let mut rims = Vec::with_capacity(faces.len());
    rims.extend(faces.iter_mut().zip(found).map(finish));
    Ok((whole, rims))
}

/// The six faces of a box.
pub(crate) fn walls([low, high]: [&Vector; 2]) -> impl Iterator<Item = Face> {
    (0..3).flat_map(move |axis| {
        let sides = [(Vector::axis(axis), high[axis].clone()), (-&Vector::axis(axis), -low[axis].clone())];
        sides.map(|(normal, offset)| {
            Face::new(Surface::half_space(&normal, &offset).expect("an axis is not zero"), None, Role::Fixed)
        })
    })
}

impl Draft {
    /// Intersects the tree with a box that counts as this leaf, unless doubles cannot hold that.
    pub(crate) fn confine(&mut self, corners: [&Vector; 2], leaf: usize) -> Option<()> {
        let mut faces: Vec<_> = walls(corners).collect();
        let (extent, rims) = bound(&mut faces).ok().filter(|(extent, _)| extent.bounds.is_finite())?;
        let node = self.add_body(Body { leaf, faces, kind: BodyKind::Polytope(rims), extent: Some(extent) });
        self.root = self.combine(Operator::Intersection, self.root, node);
        Some(())
    }
}

/// Why half-spaces are no polytope.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Openness {
    Unbounded,
    Empty,
}

impl Builder<'_> {
    pub(super) fn polyhedron(&mut self, points: &[Vector], faces: &[[usize; 3]]) -> Built {
        let points: Vec<_> = points.iter().map(|point| self.place(point)).collect();
        let (coordinates, denominator) = clear_denominators(points.iter().flat_map(|point| &point.0));
        let mirrored = !self.placement.is_translation() && self.placement.determinant().is_negative();
        let plane = |&[a, b, c]: &[usize; 3]| {
            let [a, b, c] =
                if mirrored { [a, c, b] } else { [a, b, c] }.map(|index| coordinates.get(3 * index..3 * index + 3));
            Surface::spanned([a?, b?, c?], &denominator)
        };
        let planes = faces.iter().map(plane).collect::<Option<_>>();
        self.polytope(planes.ok_or_else(|| Refusal::Invalid("the points of a face span no plane".into()))?, Role::Free)
    }

    pub(super) fn polytope(&mut self, planes: Vec<Surface>, role: Role) -> Built {
        self.polytope_of(planes.into_iter().map(|plane| Face::new(plane, None, role)).collect())
    }

    pub(super) fn polytope_of(&mut self, mut faces: Vec<Face>) -> Built {
        match bound(&mut faces) {
            Ok((extent, rims)) => Ok(self.add(faces, BodyKind::Polytope(rims), Some(extent))),
            Err(Openness::Unbounded) => Err(Refusal::Invalid("its planes do not close".into())),
            Err(Openness::Empty) => Err(no_volume()),
        }
    }
}
