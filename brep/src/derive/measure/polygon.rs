//! The moments of plane faces with straight edges, each as a fan of triangles.
//!
//! Nothing is kept for a face. Triangles are summed in short runs, and the runs in pairs of doubles.

use std::array::from_fn;

use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Bits, Enclosure};

use super::moments::{Moments, PRODUCTS, Sizes};
use super::pair::Pair;
use super::real::{Real, cross, difference, dot, size};
use crate::boundary::topology::{Brep, Face, FaceId, Part, VertexId};
use crate::parallel;

/// The faces in one job.
const BATCH: usize = 256;
/// The triangles in one run.
const RUN: usize = 16;
/// The roundings that a triangle's moments go through, in its own formula and in the sum of its run.
const ROUNDINGS: f64 = 6.0 + 0.5 * RUN as f64;
/// The multiples of the moments that a run holds, so that a triangle needs no division.
const MULTIPLES: [f64; 11] = [2.0, 2.0, 6.0, 6.0, 6.0, 24.0, 24.0, 24.0, 24.0, 24.0, 24.0];

/// Whether a face is plane and has only straight edges.
pub(super) fn is_polygon(brep: &Brep, face: &Face) -> bool {
    let Some(sheet) = brep.charted(face).map(|charted| &charted.sheet) else { return true };
    let mut halves = face.loops.iter().flat_map(|walk| &walk.halves);
    sheet.chart.shape().is_none() && halves.all(|half| sheet.is_straight(half.arc()))
}

/// The sum of the elements of a shell's polygons, and its other parts.
pub(super) fn moments<'a, T: Real>(
    brep: &'a Brep,
    shell: &[FaceId],
    origin: &[Pair; 3],
) -> (Moments<Pair>, Vec<Part<'a>>) {
    let of_batch = |faces: &[FaceId]| {
        let (mut fans, mut others) = (Fans::<T>::default(), Vec::new());
        for &id in faces {
            match is_polygon(brep, &brep.faces[id]) {
                true => _ = fans.add(brep, &brep.faces[id], origin),
                false => others.push(brep.own_part(id)),
            }
            others.extend(brep.inlaid_parts(id));
        }
        fans.end_run();
        (fans.total, fans.at_rims, others)
    };
    let (mut total, mut at_rims, mut others) = of_batch(&shell[..shell.len().min(BATCH)]);
    let rest: Vec<_> = shell.chunks(BATCH).skip(1).collect();
    for batch in parallel::map(rest.len(), |index| of_batch(rest[index])) {
        (total, at_rims) = (total + batch.0, at_rims + batch.1);
        others.extend(batch.2);
    }
    // A corner is rounded alike in all its faces. So a shell of polygons stays closed, and no gaps open at the rims.
    let error = if others.is_empty() { total.error } else { total.error + at_rims };
    (Moments { values: from_fn(|i| total.values[i] / MULTIPLES[i].into()), error }, others)
}

/// The moments of a polygon's unit normal, weighted by area.
pub(super) fn normals(brep: &Brep, face: &Face, origin: &[Pair; 3]) -> Moments<Pair> {
    let mut fans = Fans::<f64>::default();
    let doubled = fans.add(brep, face, origin);
    fans.end_run();
    let length = dot(&doubled, &doubled).sqrt();
    let unit = if length > 0.0 { doubled.map(|coordinate| coordinate / length) } else { doubled };
    Moments::element(&unit, 0.5 * length, 0.5 * length, Sizes::repeat(3.0 * fans.total.error[0])).to_pairs()
}

/// A vertex as seen from the origin.
#[derive(Clone, Copy)]
struct Corner<T> {
    point: [T; 3],
    /// Bounds its distance from the true point.
    stray: f64,
}

impl<T: Real> Corner<T> {
    #[inline]
    fn new(brep: &Brep, face: &Face, vertex: VertexId, origin: &[Pair; 3]) -> Self {
        let exact = &brep.vertices[vertex].point;
        // Pairs have digits to spare for the distance from the part's own origin, unless that is huge beside the face.
        let short =
            (T::IS_LONG && face.bounds.reach() <= 1e6 * face.bounds.diagonal()).then(|| exact.short()).flatten();
        let (point, radius) = if let Some(whole) = short {
            let pair = |whole: i128| Pair::from(whole as f64) + Pair::from((whole - whole as f64 as i128) as f64);
            let point: [Pair; 3] = from_fn(|i| pair(whole[i]) / pair(whole[3]));
            (difference(&point, origin).map(T::of_pair), 8.0 * Pair::ROUNDING * (size(&point) + size(origin)))
        } else if T::IS_LONG {
            let point = Bits(1).persist(|p| {
                let point = exact.enclose(p)?;
                Some(from_fn::<_, 3, _>(|i| point[i].sub(&origin[i].enclose(p))))
            });
            let radius = point.iter().map(|coordinate| (coordinate.radius_log2() as f64).exp2()).sum::<f64>();
            (point.map(|coordinate| T::of_pair(Pair::of_float(coordinate.mid().clone()))), radius)
        } else {
            let rough = exact.rough();
            let point = from_fn(|i| T::from(rough[i].mid() - origin[i].high - origin[i].low));
            (point, rough.iter().map(|coordinate| coordinate.radius()).sum())
        };
        Self { point, stray: radius + T::ROUNDING * size(&point) }
    }
}

/// A sum of polygons. Its values are [`MULTIPLES`] of the moments, and its errors are those of the moments themselves.
#[derive(Default)]
struct Fans<T> {
    run: Moments<T>,
    length: usize,
    total: Moments<Pair>,
    /// What the gaps between the rounded edges and the true ones may hold.
    at_rims: Sizes,
}

impl<T: Real> Fans<T> {
    fn end_run(&mut self) {
        self.total = self.total + std::mem::take(&mut self.run).to_pairs();
        self.length = 0;
    }

    /// Adds a face, and returns twice its vector area.
    #[inline]
    fn add(&mut self, brep: &Brep, face: &Face, origin: &[Pair; 3]) -> [T; 3] {
        let (mut area, mut hub, mut in_area) = ([T::default(); 3], None, 0.0);
        for walk in face.own_loops() {
            let mut vertices = walk.coedges.iter().filter_map(|&coedge| brep.ends(coedge)).map(|[start, _]| start);
            let Some(first) = vertices.next().map(|vertex| Corner::new(brep, face, vertex, origin)) else { continue };
            let (hub, mut start) = (*hub.get_or_insert(first), first);
            for (count, end) in
                vertices.map(|vertex| Corner::new(brep, face, vertex, origin)).chain([first]).enumerate()
            {
                if count % 1024 == 1023 {
                    checkpoint();
                }
                let (stray, distance) = (start.stray.max(end.stray), size(&start.point).max(size(&end.point)));
                let gap = stray * (size(&difference(&end.point, &start.point)) + 2.0 * stray);
                self.at_rims += Moments::<T>::errors(0.0, gap * distance, distance);
                in_area += gap;
                if start.point != hub.point && end.point != hub.point {
                    let doubled = self.add_triangle([&hub, &start, &end]);
                    area = from_fn(|i| area[i] + doubled[i]);
                    in_area += T::ROUNDING * size(&area);
                }
                start = end;
            }
        }
        let length = dot(&area, &area).sqrt();
        self.run.values[0] = self.run.values[0] + length;
        self.run.error[0] += in_area + 0.5 * ROUNDINGS * T::ROUNDING * length.size();
        area
    }

    /// Adds the moments of a triangle but for its area, and returns twice its vector area.
    #[inline]
    fn add_triangle(&mut self, corners: [&Corner<T>; 3]) -> [T; 3] {
        if self.length == RUN {
            self.end_run();
        }
        self.length += 1;
        let [a, b, c] = corners.map(|corner| &corner.point);
        let sides = [difference(b, a), difference(c, a)];
        let doubled = cross(&sides[0], &sides[1]);
        let (flux, sum) = (dot(a, &doubled), from_fn::<_, 3, _>(|i| a[i] + b[i] + c[i]));
        let values = &mut self.run.values;
        values[1] = values[1] + flux;
        for i in 0..3 {
            values[2 + i] = values[2 + i] + sum[i] * flux;
        }
        for (index, [i, j]) in PRODUCTS.into_iter().enumerate() {
            values[5 + index] = values[5 + index] + (a[i] * a[j] + b[i] * b[j] + c[i] * c[j] + sum[i] * sum[j]) * flux;
        }

        let (stray, distance) =
            (corners[0].stray.max(corners[1].stray).max(corners[2].stray), size(a).max(size(b)).max(size(c)));
        let (lengths, area) = (sides.each_ref().map(size), 0.5 * size(&doubled));
        let in_area = T::ROUNDING * lengths[0] * lengths[1];
        let rounded = distance * (in_area + ROUNDINGS * T::ROUNDING * area);
        // The space between the rounded triangle and the true one, which the divergence theorem counts 3, 4 and 5 times.
        let swept = stray * (area + 2.0 * stray * (lengths[0] + lengths[1] + stray));
        let reach = distance + stray;
        let [flux, first, second] = [3.0, 4.0, 5.0].map(|times| rounded + times * swept);
        self.run.error += Sizes::new(in_area, flux, first * reach, second * reach * reach);
        doubled
    }
}
