//! Finds a point deep inside a solid, and about how thick the solid is there, from the chords of exact lines.

use std::array::from_fn;

use nalgebra::Matrix3;
use selvedge_kernel::attempt;
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision, Sign};

use crate::MassProperties;
use crate::boundary::rays::Rays;
use crate::boundary::topology::{Brep, FaceId};
use crate::csg::Vector;
use crate::geometry::space::{Vec3, generic_direction};

/// The faces from which a search starts.
const STARTS: usize = 6;

/// A point inside a solid.
#[derive(Clone, Copy, Debug)]
pub struct Core {
    /// Where it is.
    pub at: [f64; 3],
    /// The shortest chord that was found there.
    pub depth: f64,
}

/// A stretch of a line that is in the solid.
struct Chord {
    middle: Vec3,
    length: f64,
    /// The face at its end, and the point there.
    end: (FaceId, Vec3),
}

/// The chord along about this direction that is nearest to a point.
fn chord(rays: &Rays, from: &Vec3, direction: &Vec3) -> Option<Chord> {
    (0..3).find_map(|draw| {
        let direction = (direction + generic_direction(draw) * 1e-5 * 30f64.powi(draw as i32)).normalize();
        let crossings = attempt!(|p| {
            let hits = rays.cast(p, &from_fn(|i| p.exact(from[i])), &direction)?;
            let crossings = hits.iter().filter_map(|hit| Some((hit.distance.to_interval().mid(), hit.crossing?.face)));
            Some(Vec::from_iter(crossings))
        })?;
        let distance = |ends: &&[(f64, FaceId); 2]| ends[0].0.max(-ends[1].0);
        let &[(start, _), (end, face)] =
            crossings.as_chunks().0.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(Chord {
            middle: from + direction * (0.5 * (start + end)),
            length: end - start,
            end: (face, from + direction * end),
        })
    })
}

impl Brep {
    /// Moves a point to the middle of a chord along each direction in turn, and then of one across the shortest's face.
    fn centred(&self, rays: &Rays, mut point: Vec3, directions: [Vec3; 3]) -> Option<Core> {
        let mut chords = Vec::new();
        for direction in directions {
            chords.extend(chord(rays, &point, &direction).inspect(|chord| point = chord.middle));
        }
        let shortest = chords.into_iter().min_by(|a, b| a.length.total_cmp(&b.length))?;
        let (face, end) = shortest.end;
        let normal = self.form(&self.faces[face]).0.gradient(Double, &from_fn(|i| Interval::exact(end[i])));
        let normal = Vec3::from(normal.map(Interval::mid));
        let across = (normal / normal.amax()).try_normalize(0.0).filter(|unit| unit.sum().is_finite());
        let last =
            across.and_then(|normal| chord(rays, &point, &normal)).unwrap_or(Chord { middle: point, ..shortest });
        Some(Core { at: last.middle.into(), depth: last.length.min(shortest.length) })
    }

    /// Some points that are likely to be inside, the deepest first.
    pub fn cores(&self, mass: &MassProperties) -> Vec<Core> {
        let (rays, inertia) = (Rays::through_faces(self, 4 * STARTS, self.faces.keys()), Matrix3::from(mass.inertia));
        let axes = (inertia / inertia.amax().max(f64::MIN_POSITIVE)).try_symmetric_eigen(1e-12, 100);
        let axes = axes.map_or_else(Matrix3::identity, |eigen| eigen.eigenvectors);
        let mut cores = Vec::from_iter(self.centred(&rays, mass.centroid.into(), from_fn(|i| axes.column(i).into())));
        let mut faces = Vec::from_iter(self.faces.keys());
        faces.sort_by(|&a, &b| self.faces[b].bounds.diagonal().total_cmp(&self.faces[a].bounds.diagonal()));
        for &face in faces.iter().step_by(faces.len().div_ceil(2 * STARTS).max(1)).take(STARTS) {
            // A slab is as thick as this, and most other solids are thicker somewhere.
            if cores.iter().any(|core| core.depth * mass.area >= 1.99 * mass.volume) {
                break;
            }
            let [point, normal] = self.sample(face).map(Vec3::from);
            let aside = normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
            cores.extend(self.centred(&rays, point, [normal, aside, normal.cross(&aside)]));
        }
        cores.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        cores
    }

    /// True only if an exact line proves that a point is inside, and not on the boundary.
    pub fn encloses(&self, point: &Vector) -> bool {
        let rays = Rays::through_faces(self, 1, self.faces.keys());
        let is_inside = |draw: u32| {
            attempt!(|p| {
                let hits =
                    rays.cast(p, &from_fn(|i| p.ratio(point[i].numer(), point[i].denom())), &generic_direction(draw))?;
                let mut signs = hits.iter().filter(|hit| hit.crossing.is_some()).map(|hit| hit.distance.sign());
                signs.try_fold(false, |is_inside, sign| {
                    Some(is_inside != (sign.filter(|&sign| sign != Sign::Zero)? == Sign::Positive))
                })
            })
        };
        (0..4).find_map(is_inside).unwrap_or(false)
    }
}
