//! The moments of a plane face with straight edges, as a fan of triangles.

use std::array::from_fn;

use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Bits, Dyadic, Enclosure};

use super::moments::{Moments, PRODUCTS};
use super::pair::Pair;
use super::real::{Real, cross, difference, dot, size};
use crate::boundary::topology::{Brep, Face, VertexId};

/// A point, and its error.
type Corner = ([Pair; 3], f64);

/// The sum of the face's elements, from corners that are enclosed at this precision or a higher one.
pub(super) fn moments(brep: &Brep, face: &Face, origin: &[Dyadic; 3], least: Bits) -> Moments<Pair> {
    let corner = |vertex: VertexId| -> Corner {
        let point = least.persist(|p| {
            let point = brep.vertices[vertex].point.enclose(p)?;
            Some(from_fn::<_, 3, _>(|i| point[i].sub(&origin[i].enclose(p))))
        });
        let radius = point.iter().map(|coordinate| coordinate.radius_log2()).max().unwrap_or(0);
        let point = point.map(|coordinate| Pair::of_float(coordinate.mid().clone()));
        (point, 2.0 * (radius as f64).exp2() + Pair::ROUNDING * size(&point))
    };
    let (mut total, mut vector_area, mut hub) = (Moments::default(), [Pair::default(); 3], None);
    for walk in &face.loops {
        checkpoint();
        let ends = walk.coedges.iter().filter_map(|&coedge| brep.ends(coedge));
        let corners: Vec<_> = ends.map(|[start, _]| corner(start)).collect();
        for (start, end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let hub = *hub.get_or_insert(*start);
            if start.0 != hub.0 && end.0 != hub.0 {
                let (moments, area) = triangle([&hub, start, end]);
                (total, vector_area) = (total + moments, from_fn(|i| vector_area[i] + area[i]));
            }
        }
    }
    total.values[0] = dot(&vector_area, &vector_area).sqrt();
    total
}

/// The moments of a triangle but for its area, and its vector area.
fn triangle(corners: [&Corner; 3]) -> (Moments<Pair>, [Pair; 3]) {
    let [a, b, c] = corners.map(|(point, _)| point);
    let sides = [difference(b, a), difference(c, a)];
    let area = cross(&sides[0], &sides[1]).map(|doubled| doubled * 0.5);
    let (flux, sum) = (dot(a, &area), from_fn::<_, 3, _>(|i| a[i] + b[i] + c[i]));
    let [first, second] = [3.0, 12.0].map(|divisor| flux / divisor.into());
    let values = from_fn(|index| match index {
        0 => Pair::default(),
        1 => flux,
        2..5 => sum[index - 2] * first,
        _ => {
            let [i, j] = PRODUCTS[index - 5];
            (a[i] * a[j] + b[i] * b[j] + c[i] * c[j] + sum[i] * sum[j]) * second
        }
    });
    let (stray, distance) = corners
        .iter()
        .fold((0.0, 0.0), |(stray, distance), (point, error)| (error.max(stray), size(point).max(distance)));
    let in_area = 2.0 * stray * (size(&sides[0]) + size(&sides[1]) + stray);
    let error = Moments::<Pair>::errors(in_area, distance * in_area + 3.0 * stray * size(&area), distance);
    (Moments { values, error }, area)
}
