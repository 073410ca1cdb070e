//! Orders the faces about an edge of a polygon. They are all plane, so their exact normals tell.

use std::array::from_fn;

use rug::Rational;
use selvedge_kernel::certify;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Precision, Sign};

use crate::boundary::topology::{Brep, CoedgeId};
use crate::csg::Vector;

fn outward(brep: &Brep, coedge: CoedgeId) -> Vector {
    let (form, facing) = brep.form(&brep.faces[brep.coedges[coedge].face]);
    let slope = |axis: usize| form.terms().iter().find(|(powers, _)| powers[axis] == 1).map(|(_, factor)| factor);
    let gradient = Vector(from_fn(|axis| slope(axis).map_or_else(Rational::new, Rational::from)));
    if facing == Sign::Positive { gradient } else { -&gradient }
}

/// The mate of each coedge, if they are on more than one plane.
pub(super) fn pair(brep: &Brep, coedges: &[CoedgeId]) -> Option<Vec<(CoedgeId, CoedgeId)>> {
    let normals: Vec<_> = coedges.iter().map(|&coedge| outward(brep, coedge)).collect();
    let line = normals.iter().map(|normal| normal.cross(&normals[0])).find(|line| !line.is_zero())?;
    let [start, end] = brep.corners(coedges[0]);
    let with_first = certify!(|p| {
        let (start, end) = (start.enclose(p)?, end.enclose(p)?);
        dot(&from_fn(|i| end[i].sub(&start[i])), &from_fn(|i| p.ratio(line[i].numer(), line[i].denom()))).sign()
    });
    let runs_with_line = |coedge: CoedgeId| {
        (brep.coedges[coedge].forward == brep.coedges[coedges[0]].forward) == (with_first == Sign::Positive)
    };
    // A face leaves to the left of its coedge, and the material is behind it.
    let leaving =
        |(&coedge, normal): (_, &Vector)| if runs_with_line(coedge) { normal.cross(&line) } else { line.cross(normal) };
    let leaving: Vec<_> = coedges.iter().zip(&normals).map(leaving).collect();
    let mate = |own: usize| {
        let angle = |&other: &usize| {
            let (ahead, depth) = (leaving[other].dot(&leaving[own]), -leaving[other].dot(&normals[own]));
            (-Sign::from(depth.cmp0()), (!depth.is_zero()).then(|| -ahead / depth))
        };
        Some((coedges[own], coedges[(0..coedges.len()).filter(|&other| other != own).min_by_key(angle)?]))
    };
    (0..coedges.len()).map(mate).collect()
}
