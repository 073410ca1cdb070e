//! Extrusions of a profile, as symmetric differences of simple bodies.
//!
//! The surfaces between those bodies cancel, and the evaluator dissolves them like any other shared face.

use std::cmp::Ordering;

use super::profile::{Bulge, left_of};
use super::{Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Operator, Profile, Vector};
use crate::space::Extent;
use crate::surface::Surface;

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
        for polygon in polygons {
            self.prisms(&polygon.iter().map(|&index| &figure.points[index]).collect::<Vec<_>>(), &mut pieces)?;
        }
        for bulge in &figure.bulges {
            pieces.push(self.extruded_bulge(bulge)?);
        }
        Ok(self.join(Operator::Xor, pieces))
    }

    /// Adds prisms whose symmetric difference is the extruded polygon.
    pub(super) fn prisms(&mut self, polygon: &[&Vector], pieces: &mut Vec<usize>) -> Result<(), Refusal> {
        let mut corners = Vec::new();
        triangles(polygon, &mut corners);
        for [a, b, c] in corners {
            let faces = match (b - a).cross(&(c - a))[2].cmp0() {
                Ordering::Equal => continue,
                Ordering::Greater => self.prism_faces(&[a, b, c])?,
                Ordering::Less => self.prism_faces(&[a, c, b])?,
            };
            pieces.push(self.polytope_of(faces)?);
        }
        Ok(())
    }

    /// The walls and ends of the prism on a convex polygon that runs counter-clockwise.
    pub(super) fn prism_faces(&self, corners: &[&Vector]) -> Result<Vec<Face>, Refusal> {
        let up = Vector::axis(2);
        let walls = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(a, b)| (self.wall(a, b), Role::Fixed));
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
