//! Casts exact lines through a boundary representation.
//!
//! A line that grazes a surface or meets an edge gets no answer, and the caller draws another.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Dyadic, Enclosure, Precision};
use selvedge_kernel::polynomial::RationalMap;
use selvedge_kernel::roots::enclose_roots;

use crate::space::{Bounds, BoxTree, Vec3};
use crate::topology::{Brep, FaceId};

/// An exact point for a line to pass through.
pub(crate) enum Aim<'a> {
    Charted(&'a RationalMap, [Dyadic; 2]),
    Free(Vec3),
}

impl Aim<'_> {
    pub(crate) fn enclose<P: Precision>(&self, p: P) -> Option<[P::Real; 3]> {
        match self {
            Self::Charted(map, at) => map.point(p, &at.each_ref().map(|parameter| parameter.enclose(p))),
            Self::Free(point) => Some(from_fn(|i| p.exact(point[i]))),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub(crate) face: FaceId,
    /// Whether the line goes into the material.
    pub(crate) enters: bool,
}

/// A point at which a line meets a surface where that may have a face.
pub(crate) struct Hit<T> {
    /// The multiple of the direction that leads there.
    pub(crate) distance: T,
    pub(crate) crossing: Option<Crossing>,
}

pub(crate) struct Rays<'a> {
    brep: &'a Brep,
    boxes: BoxTree,
}

impl<'a> Rays<'a> {
    pub(crate) fn new(brep: &'a Brep) -> Self {
        Self { brep, boxes: BoxTree::new(brep.sheets.iter().map(|charted| charted.sheet.bounds)) }
    }

    /// A point inside a face. Each `draw` gives another.
    pub(crate) fn aim_at(&self, id: FaceId, draw: u32) -> Aim<'a> {
        let face = &self.brep.faces[id];
        let charted = &self.brep.sheets[face.sheet];
        Aim::Charted(
            &charted.sheet.chart.map,
            charted.point_inside(id, face.loops.first().map(|walk| walk.halves[0]), draw),
        )
    }

    /// The hits along a whole line, in order.
    pub(crate) fn cast<P: Precision>(
        &self,
        p: P,
        origin: &[P::Real; 3],
        direction: &Vec3,
    ) -> Option<Vec<Hit<P::Real>>> {
        let (from, step) = (Bounds::around(origin), from_fn(|i| p.exact(direction[i])));
        let mut near: Vec<_> = self
            .boxes
            .passing(|bounds| bounds.meets_ray(&from, direction, f64::NEG_INFINITY))
            .iter()
            .map(|&index| &self.brep.sheets[index])
            .collect();
        near.sort_by_key(|charted| charted.sheet.surface);
        let mut hits: Vec<Hit<P::Real>> = Vec::new();
        for sheets in near.chunk_by(|a, b| a.sheet.surface == b.sheet.surface) {
            let form = &sheets[0].sheet.form;
            for distance in enclose_roots(p, &form.along(p, origin, &step))? {
                let point = from_fn(|i| origin[i].add(&step[i].mul(&distance)));
                let here = Bounds::around(&point);
                let mut sheets = sheets.iter().filter(|charted| charted.sheet.bounds.meets(&here)).peekable();
                if sheets.peek().is_none() {
                    continue;
                }
                let mut crossing = None;
                for charted in sheets.filter(|charted| charted.faces.iter().any(Option::is_some)) {
                    let Some(at) = charted.sheet.chart.invert(p, &point)? else { continue };
                    if let Some(face) = charted.face_at(p, &at)? {
                        crossing = Some(Crossing {
                            face,
                            enters: dot(&form.gradient(p, &point), &step).sign()? != self.brep.faces[face].facing,
                        });
                    }
                }
                let before = hits
                    .iter()
                    .map(|hit| Some(usize::from(hit.distance.compare(&distance)?.is_lt())))
                    .sum::<Option<usize>>()?;
                hits.insert(before, Hit { distance, crossing });
            }
        }
        Some(hits)
    }
}
