//! Extrusions of a profile, as symmetric differences of simple bodies.
//!
//! The surfaces between those bodies cancel, and the evaluator dissolves them like any other shared face.

use std::cmp::Ordering;

use rug::Rational;
use rustc_hash::FxHashSet;

use super::cells::convex_cells;
use super::convex::MOST_FREE_FACETS;
use super::partition::Turns;
use super::profile::{Bulge, Figure, left_of};
use super::{Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Operator, Profile, Vector};
use crate::geometry::space::Extent;
use crate::geometry::surface::Surface;

/// A profile with more chords is cut along diagonals, since the work for cells grows faster.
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

    /// The plane that a chord sweeps, with its inside on the left.
    fn wall(&self, start: &Vector, end: &Vector, taper: &Rational) -> Result<Surface, Refusal> {
        let across = left_of(&(start - end));
        let lean = if *taper == 1 { Rational::new() } else { across.dot(start) * (1u32 - taper.clone()) };
        self.plane(start, &Vector::new(&across[0], &across[1], lean))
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
        self.swept(&figure, Rational::ONE)
    }

    /// The solid between a figure at height 0, and `taper` times it at height 1.
    pub(super) fn swept(&mut self, figure: &Figure, taper: &Rational) -> Built {
        let polygons =
            figure.polygons().ok_or_else(|| Refusal::Broken("its sketch is not closed: join the loose ends".into()))?;
        let (turns, mut pieces) = (Turns::new(&figure.points), Vec::new());
        let is_few = figure.chords.len() <= MOST_FREE_WALLS;
        if let ([polygon], []) = (&polygons[..], &figure.bulges[..])
            && let Some(cell) = turns.convex(polygon)
        {
            let role = if cell.len() <= MOST_FREE_FACETS { Role::Free } else { Role::Fixed };
            return self.cell_prisms(&figure.points, &[cell], taper, |_| role);
        } else if is_few {
            pieces.push(self.cells(figure, taper)?);
        } else if let Some(cells) = turns.cells(&figure.chords) {
            let sides = FxHashSet::from_iter(figure.chords.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
            let role = |side| if sides.contains(&side) { Role::Fixed } else { Role::Joint };
            pieces.push(self.cell_prisms(&figure.points, &cells, taper, role)?);
        } else {
            for polygon in polygons {
                self.prisms(&Vec::from_iter(polygon.iter().map(|&index| &figure.points[index])), taper, &mut pieces)?;
            }
        }
        for bulge in &figure.bulges {
            pieces.push(self.extruded_bulge(bulge, taper)?);
        }
        Ok(self.join(Operator::Xor, pieces))
    }

    /// The union of the prisms on some strictly convex cells, whose walls have these roles.
    fn cell_prisms(
        &mut self,
        points: &[Vector],
        cells: &[Vec<usize>],
        taper: &Rational,
        role: impl Fn([usize; 2]) -> Role,
    ) -> Built {
        fn sides(cell: &[usize]) -> impl Iterator<Item = [usize; 2]> {
            cell.iter().zip(cell.iter().cycle().skip(1)).map(|(&start, &end)| [start, end])
        }
        let mut prisms = Vec::new();
        if taper.is_zero() {
            for cell in cells {
                let walls = sides(cell).map(|side| (side.map(|corner| &points[corner]), role(side)));
                prisms.push(self.polytope_of(self.prism_faces(walls, taper)?)?);
            }
            return Ok(self.join(Operator::Union, prisms));
        }
        let raised = points.iter().map(|point| match *taper == 1 {
            true => Vector::new(&point[0], &point[1], 1),
            false => &(point * taper) + &Vector::axis(2),
        });
        let (corners, up) = (self.corners(&Vec::from_iter(points.iter().cloned().chain(raised))), points.len());
        let Some(&[a, b, c, ..]) = cells.first().map(Vec::as_slice) else { return Ok(0) };
        let ends = [corners.plane([c, b, a])?, corners.plane([a + up, b + up, c + up])?];
        for cell in cells {
            let (count, mut faces) = (cell.len() as u32, Vec::with_capacity(cell.len() + 2));
            for ([a, b], own) in sides(cell).zip(0..) {
                let rim =
                    [(b, count), (b + up, (own + 1) % count), (a + up, count + 1), (a, (own + count - 1) % count)];
                faces.push(corners.face(corners.plane([a, b, b + up])?, role([a, b]), &rim));
            }
            for (end, level) in ends.iter().zip([0, up]) {
                let rim: Vec<_> = sides(cell).map(|[_, corner]| corner + level).zip(0..).collect();
                faces.push(corners.face(end.clone(), Role::Free, &rim));
            }
            prisms.push(self.add_convex(faces, corners.extent(cell.iter().flat_map(|&corner| [corner, corner + up]))));
        }
        Ok(self.join(Operator::Union, prisms))
    }

    /// The extruded polygon of the chords, as a union of convex prisms. A wall is free unless a curve ends on it.
    fn cells(&mut self, figure: &Figure, taper: &Rational) -> Built {
        let sides: Vec<_> = figure.chords.iter().map(|chord| chord.map(|index| &figure.points[index])).collect();
        let held: Vec<_> = figure.bulges.iter().flat_map(Bulge::ends).flatten().collect();
        let mut prisms = Vec::new();
        for cell in convex_cells(&sides) {
            let walls = cell.into_iter().map(|(side, left)| {
                let [start, end] = sides[side];
                let is_held = held.iter().any(|&point| (end - start).cross(&(point - start)).is_zero());
                (if left { [start, end] } else { [end, start] }, if is_held { Role::Fixed } else { Role::Free })
            });
            prisms.push(self.polytope_of(self.prism_faces(walls, taper)?)?);
        }
        Ok(self.join(Operator::Union, prisms))
    }

    /// Adds prisms whose symmetric difference is the extruded polygon.
    pub(super) fn prisms(
        &mut self,
        polygon: &[&Vector],
        taper: &Rational,
        pieces: &mut Vec<usize>,
    ) -> Result<(), Refusal> {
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
            pieces.push(self.polytope_of(self.prism_faces(sides.map(wall), taper)?)?);
        }
        Ok(())
    }

    /// The walls and ends of the prism on a convex polygon, whose sides run counter-clockwise.
    pub(super) fn prism_faces<'a>(
        &self,
        sides: impl IntoIterator<Item = ([&'a Vector; 2], Role)>,
        taper: &Rational,
    ) -> Result<Vec<Face>, Refusal> {
        let up = Vector::axis(2);
        let walls = sides.into_iter().map(|([a, b], role)| (self.wall(a, b, taper), role));
        let ends = [self.plane(&Vector::default(), &-&up), self.plane(&up, &up)].map(|end| (end, Role::Free));
        walls.chain(ends).map(|(plane, role)| Ok(Face::new(plane?, None, role))).collect()
    }

    fn extruded_bulge(&mut self, bulge: &Bulge, taper: &Rational) -> Built {
        let up = Vector::axis(2);
        match bulge {
            Bulge::Round { centre, start, end } => {
                let radial = start - centre;
                let raised = |point: &Vector| &(point * taper) + &up;
                let axes = [radial.clone(), left_of(&radial), &raised(centre) - centre];
                let frame = Affine { axes, origin: centre.clone() };
                let disc = self.frustum(&frame, [taper.clone(), taper.clone()], [Role::Fixed, Role::Free])?;
                if let Some(end) = end {
                    let corners = [start.clone(), end.clone(), raised(start), raised(end)]
                        .map(|corner| self.placement.point(&corner).to_f64());
                    let chord = Face::new(self.wall(start, end, taper)?, Some(Extent::of_points(corners)), Role::Fixed);
                    self.draft.bodies.last_mut().expect("the disc was just added").faces.push(chord);
                }
                Ok(disc)
            }
            Bulge::Bezier(controls) => self.extruded_bezier(controls),
        }
    }
}
