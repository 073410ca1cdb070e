//! Extrusions of a profile, as symmetric differences of simple bodies.
//!
//! The surfaces between those bodies cancel, and the evaluator dissolves them like any other shared face.

use std::cmp::Ordering;

use super::cells::convex_cells;
use super::profile::{Bulge, Figure, left_of};
use super::{Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Operator, Profile, Vector};
use crate::geometry::space::Extent;
use crate::geometry::surface::Surface;

/// A profile with more chords is cut into triangles, since the work for cells grows faster.
const MOST_FREE_WALLS: usize = 24;

/// Triangles whose symmetric difference is a polygon. Halving keeps most of them small.
fn triangles<T: Copy>(polygon: &[T], found: &mut Vec<[T; 3]>) {
    if let [first, _, .., last] = *polygon {
        let middle = polygon.len() / 2;
        found.push([first, polygon[middle], last]);
        triangles(&polygon[..=middle], found);
        triangles(&polygon[middle..], found);
    }
}

impl Builder<'_> {
    /// From here on, coordinates are those of a frame.
    pub(super) fn enter(&mut self, frame: &Affine) -> Result<(), Refusal> {
        self.placement = self.placement.after(frame);
        if frame.determinant().is_zero() { Err(no_volume()) } else { Ok(()) }
    }

    /// The vertical plane along a chord, with its inside on the left.
    fn wall(&self, start: &Vector, end: &Vector) -> Result<Surface, Refusal> {
        self.plane(start, &left_of(&(start - end)))
    }

    pub(super) fn extrusion(
        &mut self,
        base: &Vector,
        height: &Vector,
        [a, b]: &[Vector; 2],
        profile: &Profile,
    ) -> Built {
        let axes = [self.rounding.direction(a), self.rounding.direction(b), self.rounding.point(height)];
        let scale = axes[0].to_f64().norm().max(axes[1].to_f64().norm());
        self.enter(&Affine { axes, origin: self.rounding.point(base) })?;
        let figure = self.figure(profile, scale)?;
        let polygons =
            figure.polygons().ok_or_else(|| Refusal::Broken("its sketch is not closed: join the loose ends".into()))?;
        let mut pieces = Vec::new();
        if figure.chords.len() <= MOST_FREE_WALLS {
            pieces.push(self.cells(&figure)?);
        } else {
            for polygon in polygons {
                self.prisms(&polygon.iter().map(|&index| &figure.points[index]).collect::<Vec<_>>(), &mut pieces)?;
            }
        }
        for bulge in &figure.bulges {
            pieces.push(self.extruded_bulge(bulge)?);
        }
        Ok(self.join(Operator::Xor, pieces))
    }

    /// The extruded polygon of the chords, as a union of convex prisms. A wall is free unless a curve ends on it.
    fn cells(&mut self, figure: &Figure) -> Built {
        let sides: Vec<_> = figure.chords.iter().map(|chord| chord.map(|index| &figure.points[index])).collect();
        let held: Vec<_> = figure.bulges.iter().flat_map(Bulge::ends).flatten().collect();
        let mut prisms = Vec::new();
        for cell in convex_cells(&sides) {
            let walls = cell.into_iter().map(|(side, left)| {
                let [start, end] = sides[side];
                let is_held = held.iter().any(|&point| (end - start).cross(&(point - start)).is_zero());
                (if left { [start, end] } else { [end, start] }, if is_held { Role::Fixed } else { Role::Free })
            });
            prisms.push(self.polytope_of(self.prism_faces(walls)?)?);
        }
        Ok(self.join(Operator::Union, prisms))
    }

    /// Adds prisms whose symmetric difference is the extruded polygon.
    pub(super) fn prisms(&mut self, polygon: &[&Vector], pieces: &mut Vec<usize>) -> Result<(), Refusal> {
        let mut corners = Vec::new();
        triangles(&Vec::from_iter(0..polygon.len()), &mut corners);
        let wall = |[start, end]: [usize; 2]| {
            let is_side = [1, polygon.len() - 1].contains(&start.abs_diff(end));
            ([polygon[start], polygon[end]], if is_side { Role::Fixed } else { Role::Joint })
        };
        for [a, b, c] in corners {
            let sides = match (polygon[b] - polygon[a]).cross(&(polygon[c] - polygon[a]))[2].cmp0() {
                Ordering::Equal => continue,
                Ordering::Greater => [[a, b], [b, c], [c, a]],
                Ordering::Less => [[a, c], [c, b], [b, a]],
            };
            pieces.push(self.polytope_of(self.prism_faces(sides.map(wall))?)?);
        }
        Ok(())
    }

    /// The walls and ends of the prism on a convex polygon, whose sides run counter-clockwise.
    pub(super) fn prism_faces<'a>(
        &self,
        sides: impl IntoIterator<Item = ([&'a Vector; 2], Role)>,
    ) -> Result<Vec<Face>, Refusal> {
        let up = Vector::axis(2);
        let walls = sides.into_iter().map(|([a, b], role)| (self.wall(a, b), role));
        let ends = [self.plane(&Vector::default(), &-&up), self.plane(&up, &up)].map(|end| (end, Role::Free));
        walls.chain(ends).map(|(plane, role)| Ok(Face::new(plane?, None, role))).collect()
    }

    fn extruded_bulge(&mut self, bulge: &Bulge) -> Built {
        let up = Vector::axis(2);
        match bulge {
            Bulge::Round { centre, start, end } => {
                let radial = start - centre;
                let frame = Affine { axes: [radial.clone(), left_of(&radial), up.clone()], origin: centre.clone() };
                let disc = self.frustum(&frame, [1.into(), 1.into()], [Role::Fixed, Role::Free])?;
                if let Some(end) = end {
                    let corners = [start.clone(), end.clone(), start + &up, end + &up]
                        .map(|corner| self.placement.point(&corner).to_f64());
                    let chord = Face::new(self.wall(start, end)?, Some(Extent::of_points(corners)), Role::Fixed);
                    self.draft.bodies.last_mut().expect("the disc was just added").faces.push(chord);
                }
                Ok(disc)
            }
            Bulge::Bezier(controls) => self.extruded_bezier(controls),
        }
    }
}
