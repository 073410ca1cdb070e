//! Casts exact lines through a boundary representation.
//!
//! A line that grazes a surface or meets an edge gets no answer, and the caller draws another.

use std::array::from_fn;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Double, Dyadic, Enclosure, Precision};
use selvedge_kernel::polynomial::RationalMap;
use selvedge_kernel::roots::enclose_roots;

use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::{Bounds, BoxTree, Ray, Vec3};
use crate::prepare::scene::Label;

/// Up to this many lines, scanning the boxes for each costs less than a tree of them.
const FEW_LINES: usize = 50;

/// An exact point for a line to pass through.
pub(crate) enum Aim<'a> {
    Charted(&'a RationalMap, [Dyadic; 2]),
    /// The point of a polygon that goes with a draw.
    Polygon(&'a Brep, FaceId, u32),
    Free(Vec3),
}

impl Aim<'_> {
    pub(crate) fn enclose<P: Precision>(&self, p: P) -> Option<[P::Real; 3]> {
        match self {
            Self::Charted(map, at) => map.point(p, &at.each_ref().map(|parameter| parameter.enclose(p))),
            Self::Polygon(brep, face, draw) => brep.inside_polygon(p, *face, *draw),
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

/// A point at which a line meets a polygon, or a sheet where that may have a face.
pub(crate) struct Hit<T> {
    /// The multiple of the direction that leads there.
    pub(crate) distance: T,
    pub(crate) crossing: Option<Crossing>,
}

pub(crate) struct Rays<'a> {
    brep: &'a Brep,
    /// Where lines are followed: first on sheets, and then on polygons.
    boxes: BoxTree,
    sheets: Vec<usize>,
    polygons: Vec<FaceId>,
}

/// Sorts a list by the midpoints of some enclosures.
pub(crate) fn sort_by_midpoints<P: Precision, T>(p: P, list: &mut [T], key: impl Fn(&T) -> &P::Real) {
    match p.bits() > Double.bits() {
        true => list.sort_by_cached_key(|item| key(item).to_dyadic().to_rational()),
        false => list.sort_by(|a, b| key(a).to_interval().mid().total_cmp(&key(b).to_interval().mid())),
    }
}

impl Brep {
    /// A point inside a face. Each `draw` gives another.
    pub(crate) fn aim_at(&self, id: FaceId, draw: u32) -> Aim<'_> {
        let face = &self.faces[id];
        let Some(charted) = self.charted(face) else { return Aim::Polygon(self, id, draw) };
        Aim::Charted(
            &charted.sheet.chart.map,
            charted.point_inside(self, id, face.loops.first().map(|walk| walk.halves[0]), draw),
        )
    }
}

impl<'a> Rays<'a> {
    /// For about so many lines, which meet every sheet wherever a primitive has a patch on it.
    pub(crate) fn through_patches(brep: &'a Brep, lines: usize) -> Self {
        Self::new(brep, lines, brep.faces.keys(), brep.sheets.iter().map(|charted| charted.sheet.bounds).zip(0..))
    }

    /// For about so many lines, which meet the sheets only near some faces, and no other polygons.
    pub(crate) fn through_faces(brep: &'a Brep, lines: usize, faces: impl Iterator<Item = FaceId> + Clone) -> Self {
        let charted = faces.clone().map(|face| &brep.faces[face]).filter(|face| !face.is_polygon());
        Self::new(brep, lines, faces, charted.map(|face| (face.bounds, face.sheet())))
    }

    fn new(
        brep: &'a Brep,
        lines: usize,
        faces: impl Iterator<Item = FaceId>,
        on_sheets: impl Iterator<Item = (Bounds, usize)>,
    ) -> Self {
        let (mut boxes, sheets): (Vec<_>, _) = on_sheets.unzip();
        let polygons: Vec<_> = faces.filter(|&face| brep.faces[face].is_polygon()).collect();
        boxes.extend(polygons.iter().map(|&face| brep.faces[face].bounds));
        let boxes = if lines <= FEW_LINES { BoxTree::for_scanning(boxes) } else { BoxTree::new(boxes) };
        Self { brep, boxes, sheets, polygons }
    }

    /// The labels that a line leaves and enters.
    pub(crate) fn passage(&self, Crossing { face, enters }: Crossing) -> [Label; 2] {
        let [inner, outer] = self.brep.faces[face].between.labels();
        if enters { [outer, inner] } else { [inner, outer] }
    }

    /// The hits along a whole line, in order.
    pub(crate) fn cast<P: Precision>(
        &self,
        p: P,
        origin: &[P::Real; 3],
        direction: &Vec3,
    ) -> Option<Vec<Hit<P::Real>>> {
        let (line, step) =
            (Ray::new(Bounds::around(origin), direction, f64::NEG_INFINITY), from_fn(|i| p.exact(direction[i])));
        let mut near = self.boxes.passing(|bounds| line.may_meet(bounds));
        let (count, mut hits) = (near.partition_point(|&index| index < self.sheets.len()), Vec::new());
        let (on_sheets, on_polygons) = near.split_at_mut(count);
        let sheet = |index: &usize| &self.brep.sheets[self.sheets[*index]].sheet;
        // Sheets from different evaluations have different numbers for one surface.
        on_sheets.sort_by_key(|index| {
            (FxBuildHasher.hash_one(&sheet(index).form), sheet(index).surface, self.sheets[*index])
        });
        for boxes in on_sheets.chunk_by(|a, b| sheet(a).form == sheet(b).form) {
            self.meet_surface(p, [origin, &step], boxes, &mut hits)?;
        }
        for &index in &*on_polygons {
            hits.extend(self.meet_polygon(p, [origin, &step], self.polygons[index - self.sheets.len()])?);
        }
        sort_by_midpoints(p, &mut hits, |hit| &hit.distance);
        // A triangle that has passed through may be in the plane of a sheet, beside that one's faces.
        let is_passed = |hit: &Hit<_>| hit.crossing.is_some_and(|crossing| self.brep.faces[crossing.face].is_polygon());
        hits.dedup_by(|later, earlier| {
            let is_one = later.distance.meets(&earlier.distance);
            if is_one && is_passed(later) && earlier.crossing.is_none() {
                std::mem::swap(later, earlier);
            }
            is_one && is_passed(earlier) && later.crossing.is_none()
        });
        hits.windows(2).all(|pair| pair[0].distance.below(&pair[1].distance)).then_some(hits)
    }

    /// Adds the hits on one surface, in some of its boxes.
    fn meet_surface<P: Precision>(
        &self,
        p: P,
        [origin, step]: [&[P::Real; 3]; 2],
        boxes: &[usize],
        hits: &mut Vec<Hit<P::Real>>,
    ) -> Option<()> {
        let form = &self.brep.sheets[self.sheets[boxes[0]]].sheet.form;
        for distance in enclose_roots(p, &form.along(p, origin, step))? {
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
                if let Some(face) = charted.face_at(p, &at)?
                    && !self.brep.is_cut_out(p, face, &point)?
                {
                    let enters = dot(&form.gradient(p, &point), step).sign()? != self.brep.faces[face].facing;
                    crossing = Some(Crossing { face, enters });
                }
            }
            hits.push(Hit { distance, crossing });
        }
        Some(())
    }

    /// The outer answer is `None` unless the enclosures tell.
    fn meet_polygon<P: Precision>(
        &self,
        p: P,
        [origin, step]: [&[P::Real; 3]; 2],
        id: FaceId,
    ) -> Option<Option<Hit<P::Real>>> {
        let face = &self.brep.faces[id];
        let (normal, height) = face.support.plane_at(p, origin);
        let slope = dot(&normal, step);
        let distance = height.div(&slope)?.neg();
        let point = from_fn(|i| origin[i].add(&step[i].mul(&distance)));
        let crossing = Some(Crossing { face: id, enters: slope.sign()? != face.facing });
        let is_met = Bounds::around(&point).meets(&face.bounds) && self.brep.face_holds(p, id, &point)?;
        Some(is_met.then_some(Hit { distance, crossing }))
    }
}
