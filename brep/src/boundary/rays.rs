//! Casts exact lines through a boundary representation.
//!
//! A line that grazes a surface or meets an edge gets no answer, and the caller draws another.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Dyadic, Enclosure, Precision};
use selvedge_kernel::polynomial::RationalMap;
use selvedge_kernel::roots::enclose_roots;

use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::{Bounds, BoxTree, Vec3};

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
    /// Where lines are followed, and the sheet that each box is for.
    boxes: BoxTree,
    sheets: Vec<usize>,
}

impl<'a> Rays<'a> {
    /// Lines that meet every surface wherever a primitive has a patch on it.
    pub(crate) fn through_patches(brep: &'a Brep) -> Self {
        let boxes = BoxTree::new(brep.sheets.iter().map(|charted| charted.sheet.bounds));
        Self { brep, boxes, sheets: (0..brep.sheets.len()).collect() }
    }

    /// Lines that meet the surfaces only near their faces.
    pub(crate) fn through_faces(brep: &'a Brep) -> Self {
        let boxes = BoxTree::new(brep.faces.values().map(|face| face.bounds));
        Self { brep, boxes, sheets: brep.faces.values().map(|face| face.sheet).collect() }
    }
}

impl Brep {
    /// A point inside a face. Each `draw` gives another.
    pub(crate) fn aim_at(&self, id: FaceId, draw: u32) -> Aim<'_> {
        let face = &self.faces[id];
        let charted = &self.sheets[face.sheet];
        Aim::Charted(
            &charted.sheet.chart.map,
            charted.point_inside(id, face.loops.first().map(|walk| walk.halves[0]), draw),
        )
    }
}

impl Rays<'_> {
    /// The hits along a whole line, in order.
    pub(crate) fn cast<P: Precision>(
        &self,
        p: P,
        origin: &[P::Real; 3],
        direction: &Vec3,
    ) -> Option<Vec<Hit<P::Real>>> {
        let (from, step) = (Bounds::around(origin), from_fn(|i| p.exact(direction[i])));
        let mut near = self.boxes.passing(|bounds| bounds.meets_ray(&from, direction, f64::NEG_INFINITY));
        let sheet = |index: &usize| &self.brep.sheets[self.sheets[*index]].sheet;
        near.sort_by_key(|index| (sheet(index).surface, self.sheets[*index]));
        let mut hits: Vec<Hit<P::Real>> = Vec::new();
        for boxes in near.chunk_by(|a, b| sheet(a).surface == sheet(b).surface) {
            let form = &sheet(&boxes[0]).form;
            for distance in enclose_roots(p, &form.along(p, origin, &step))? {
                let point = from_fn(|i| origin[i].add(&step[i].mul(&distance)));
                let here = Bounds::around(&point);
                let by_sheet = boxes.chunk_by(|a, b| self.sheets[*a] == self.sheets[*b]);
                let met = by_sheet.filter(|boxes| boxes.iter().any(|&index| self.boxes.bounds(index).meets(&here)));
                let mut sheets = met.map(|boxes| &self.brep.sheets[self.sheets[boxes[0]]]).peekable();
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
                hits.push(Hit { distance, crossing });
            }
        }
        hits.sort_by_cached_key(|hit| hit.distance.to_dyadic().to_rational());
        hits.windows(2).all(|pair| pair[0].distance.below(&pair[1].distance)).then_some(hits)
    }
}
