//! The moments of one face.
//!
//! Under each arc of the boundary lies a strip of the chart, down to one level of `v`. With their signs, the strips add
//! up to the face, apart from the whole columns where the face holds the chart's infinity.

use std::array::from_fn;

use rug::{Integer, Rational};
use selvedge_kernel::number::{Bits, Dyadic, Enclosure};
use selvedge_kernel::polynomial::{Axis, Poly2};
use selvedge_kernel::roots::Algebraic;

use super::quadrature::{CLOSED, OPEN, Scale, adaptive};
use super::strip::Strip;
use super::{Moments, element};
use crate::course::{Span, Stretch};
use crate::parallel;
use crate::sheet::Sheet;
use crate::space::Vec3;
use crate::surface::{Shape, clear_denominators};
use crate::topology::{Brep, Face, FaceId};

pub(super) fn moments(brep: &Brep, id: FaceId, origin: &[Dyadic; 3]) -> Moments {
    let (face, charted) = (&brep.faces[id], &brep.sheets[brep.faces[id].sheet]);
    let sheet = &charted.sheet;
    let halves = || face.loops.iter().flat_map(|walk| &walk.halves);
    if sheet.chart.shape().is_none() && halves().all(|half| sheet.is_straight(half.arc())) {
        return polygon(brep, face, origin);
    }
    let sloping = halves().filter(|half| sheet.component_of(half.arc()).parameter() == Axis::U);
    let sloping: Vec<_> = sloping.collect();
    let halved =
        |index: usize| Stretch::halves(sheet, sloping[index].arc()).map(|half| (sloping[index].is_forward(), half));
    let stretches = parallel::map_small(sloping.len(), halved).into_flattened();
    // The strips of a chart on a disc stay in it only if they end on its diameter.
    let on_disc = matches!(sheet.chart.shape(), Some(Shape::TwoSheets { .. }));
    let level = stretches.first().filter(|_| !on_disc).map_or_else(Rational::new, |(_, stretch)| {
        let middle = Rational::from_f64(stretch.rise(1.0)).unwrap_or_default() + &stretch.base;
        if sheet.chart.periodic()[1] && middle.to_f64().abs() > 4.0 { Rational::new() } else { middle }
    });
    let coordinates = about(sheet, origin);

    let strip = |index: usize| Strip::new(sheet, &coordinates, &stretches[index].1.span, &level);
    let strips = parallel::map_small(stretches.len(), strip);
    let offsets: Vec<_> =
        stretches.iter().map(|(_, stretch)| Rational::from(&stretch.base - &level).to_f64()).collect();
    let under = |index: usize, s: f64, scale: Scale| {
        strips[index].column(s, [0.0, offsets[index] + stretches[index].1.rise(s)], scale)
    };
    let centre = Vec3::from_fn(|i, _| origin[i].to_rational().to_f64());
    let rough = Scale {
        area: 0.0,
        length: 0.1 * (sheet.bounds.diagonal() + (sheet.bounds.centre() - centre).norm()),
        most_splits: 0,
    };
    let area: f64 = (0..strips.len()).map(|index| under(index, 0.5, rough)[0].abs()).sum();
    let (along, across) =
        (Scale { area: 0.1 * area, most_splits: 100, ..rough }, Scale { area: 0.01 * area, most_splits: 24, ..rough });

    let of_strip = |index: usize| {
        // The substitution s = t² smooths the square root at the end of a branch. It also hides what happens right at
        // that end, which therefore gets a panel of its own.
        let integrand = |t: f64| if t > 0.0 { under(index, t * t, across) * (2.0 * t) } else { Moments::zeros() };
        let moments =
            adaptive(&CLOSED, [0.0, 0.05], along, integrand) + adaptive(&CLOSED, [0.05, 1.0], along, integrand);
        if stretches[index].0 { -moments } else { moments }
    };
    let mut total: Moments = parallel::map_small(stretches.len(), of_strip).into_iter().sum();
    let runs = &charted.cells.outer;
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| charted.faces[run.cell] == Some(id)) {
        let rational = |u: &Algebraic| u.enclose(Bits(0)).to_dyadic().to_rational();
        let ends =
            [run.start.as_ref().map(rational), runs.get(index + 1).and_then(|next| next.start.as_ref()).map(rational)];
        for span in Span::halves(ends, true) {
            let strip = Strip::new(sheet, &coordinates, &span, &level);
            total +=
                adaptive(&OPEN, [0.0, 1.0], along, |s| strip.column(s, [f64::NEG_INFINITY, f64::INFINITY], across));
        }
    }
    let area = total[0];
    total *= if face.mirrored { -1.0 } else { 1.0 };
    total[0] = area;
    total
}

/// A plane face with straight edges, as a fan of triangles.
fn polygon(brep: &Brep, face: &Face, origin: &[Dyadic; 3]) -> Moments {
    let position = |vertex| {
        Bits::escalate(|p| {
            let point = brep.vertices[vertex].point.enclose(p)?;
            Some(Vec3::from_fn(|i, _| point[i].sub(&origin[i].enclose(p)).to_interval().mid()))
        })
    };
    let (mut total, mut vector_area, mut hub) = (Moments::zeros(), Vec3::zeros(), None);
    for walk in &face.loops {
        let corners: Vec<_> =
            walk.coedges.iter().filter_map(|&coedge| brep.ends(coedge)).map(|[start, _]| position(start)).collect();
        for (start, end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let hub = *hub.get_or_insert(*start);
            let area = (start - hub).cross(&(end - hub)) / 2.0;
            // The midpoints of a triangle's sides integrate every quadratic exactly.
            total += [start + end, end + hub, hub + start]
                .iter()
                .map(|sum| element(&(sum / 2.0), &area) / 3.0)
                .sum::<Moments>();
            vector_area += area;
        }
    }
    total[0] = vector_area.norm();
    total
}

/// The chart's homogeneous coordinates, with a new origin.
fn about(sheet: &Sheet, origin: &[Dyadic; 3]) -> [Poly2; 4] {
    let (shifts, denominator) =
        clear_denominators(origin.each_ref().map(|coordinate| -coordinate.to_rational()).iter());
    let coordinates = sheet.chart.map.coordinates();
    from_fn(|i| {
        Poly2::combination([
            (&denominator, &coordinates[i]),
            (shifts.get(i).unwrap_or(&Integer::ZERO), &coordinates[3]),
        ])
    })
}
