//! One B-rep of exact JSON.

use std::sync::Arc;

use rug::Integer;
use selvedge_model::boundary::{Algebraic, Boundary, Curve, Edge, Face, Path, Spline, Support, Terms, Vec3};

use super::value::{At, Result};
use crate::read::limits::{COEFFICIENT_DIGITS, POWER, TERMS};

fn point(at: At) -> Result<Vec3> {
    at.array(|own| own.number()).map(|own: [f64; 3]| own.into())
}

fn polynomial<const N: usize>(at: At) -> Result<Terms<N>> {
    if at.len()? > TERMS {
        return Err(at.wrong(&format!("a polynomial of at most {TERMS} terms")));
    }
    let mut terms = at.each(|term| {
        let factor = term.item(0);
        let digits = Some(factor.text()?).filter(|digits| digits.len() <= COEFFICIENT_DIGITS);
        let number = digits.and_then(|digits| digits.parse::<Integer>().ok());
        let number =
            number.ok_or_else(|| factor.wrong(&format!("an integer of at most {COEFFICIENT_DIGITS} digits")))?;
        Ok((number, term.item(1).array(|power| Ok(power.below(POWER + 1)? as u32))?))
    })?;
    terms.retain(|(factor, _)| !factor.is_zero());
    Ok(terms)
}

/// One without ends gets a vertex.
fn edge(at: At, vertices: &mut Vec<Vec3>, count: usize) -> Result<Edge> {
    let (ends, list) = (at.field("ends"), at.field("points"));
    let points =
        Some(list.each(point)?).filter(|own| own.len() >= 2).ok_or_else(|| list.wrong("two points or more"))?;
    let ends = if ends.value.is_null() { [vertices.len(); 2] } else { ends.array(|end| end.below(count))? };
    vertices.extend((ends[0] == vertices.len()).then_some(points[0]));
    let (curve, length) = match points[..] {
        [start, end] => {
            (Curve::Line(start, (end - start).try_normalize(0.0).unwrap_or(Vec3::x())), (end - start).norm())
        }
        _ => {
            let last = points.len() - 1;
            (Curve::Spline(Spline::polyline(points)), last as f64)
        }
    };
    Ok(Edge { path: Path::Plain(curve), range: [0.0, length], ends })
}

/// An edge with more than two uses becomes one for each two mates. Each face's tag is its place.
pub(super) fn boundary(at: At, file: &str) -> Result<Boundary> {
    let surfaces = at.field("surfaces").each(|own| {
        Ok(Arc::new(Algebraic {
            equation: polynomial(own.field("equation"))?,
            chart: own.field("chart").array(polynomial)?,
        }))
    })?;
    let mut vertices = at.field("vertices").each(|own| point(own.field("position")))?;
    let (count, list) = (vertices.len(), at.field("coedges"));
    let given = at.field("edges").each(|own| edge(own, &mut vertices, count))?;
    let uses = list.each(|own| {
        let forward = own.field("forward");
        let forward = forward.value.as_bool().ok_or_else(|| forward.wrong("true or false"))?;
        Ok((own.field("edge").below(given.len())?, forward, own.field("mate").below(list.len()?)?))
    })?;
    let (mut edges, mut coedges, mut counts) = (Vec::new(), vec![None; uses.len()], vec![0; given.len()]);
    for (index, &(edge, forward, mate)) in uses.iter().enumerate() {
        counts[edge] += 1;
        if uses[mate] != (edge, !forward, index) || counts[edge] > 1000 {
            return Err(list.item(index).field("mate").wrong("the other use of its edge"));
        } else if forward {
            (coedges[index], coedges[mate]) = (Some((edges.len(), true)), Some((edges.len(), false)));
            edges.push(given[edge].clone());
        }
    }
    let mut faces = at.field("faces").each(|own| {
        let mut take =
            |at: At| coedges[at.below(uses.len())?].take().ok_or_else(|| at.wrong("a coedge of no other loop"));
        let coedges = own.field("loops").each(|walk| walk.field("coedges").each(&mut take))?.concat();
        let support = Support::Exact(surfaces[own.field("surface").below(surfaces.len())?].clone());
        Ok(Face { support, same_sense: own.field("outside").number()? > 0.0, coedges, shell: 0, tag: 0 })
    })?;
    faces.iter_mut().zip(0..).for_each(|(face, place)| face.tag = place);
    let mut shells = at.field("shells").each(|shell| shell.each(|face| face.below(faces.len())))?;
    let voids = at.field("solids").each(|solid| solid.field("voids").each(|void| void.below(shells.len())))?;
    for (&void, number) in voids.iter().flatten().zip(1..) {
        shells[void].drain(..).for_each(|face| faces[face].shell = number);
    }
    Ok(Boundary { faces, edges, vertices, source: Some(format!("{file}: {}", at.path())) })
}
