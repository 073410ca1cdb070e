//! The moments of one face.
//!
//! Under each arc of the boundary lies a strip of the chart, down to one level of `v`. With their signs, the strips add
//! up to the face, apart from the whole columns where the face holds the chart's infinity.

use std::array::from_fn;

use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Bits, Dyadic, Enclosure, Interval};
use selvedge_kernel::polynomial::{Axis, Poly2};
use selvedge_kernel::roots::Algebraic;
use smallvec::SmallVec;

use super::quadrature::{CLOSED, OPEN, Scale, adaptive, polynomial};
use super::{Moments, element};
use crate::course::{Span, Stretch, shifted_powers};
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
    let stretches: Vec<_> = sloping
        .flat_map(|half| Stretch::halves(sheet, half.arc()).map(|stretch| (half.is_forward(), stretch)))
        .collect();
    // The strips of a chart on a disc stay in it only if they end on its diameter.
    let on_disc = matches!(sheet.chart.shape(), Some(Shape::TwoSheets { .. }));
    let level = stretches.first().filter(|_| !on_disc).map_or_else(Rational::new, |(_, stretch)| {
        let middle = Rational::from_f64(stretch.rise(1.0)).unwrap_or_default() + &stretch.base;
        if sheet.chart.periodic()[1] && middle.to_f64().abs() > 4.0 { Rational::new() } else { middle }
    });
    let coordinates = about(sheet, origin);

    let strips: Vec<_> =
        stretches.iter().map(|(_, stretch)| Strip::new(sheet, &coordinates, &stretch.span, &level)).collect();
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

    let mut total = Moments::zeros();
    for (index, (forward, _)) in stretches.iter().enumerate() {
        // The substitution s = t² smooths the square root at the end of a branch. It also hides what happens right at
        // that end, which therefore gets a panel of its own.
        let integrand = |t: f64| if t > 0.0 { under(index, t * t, across) * (2.0 * t) } else { Moments::zeros() };
        let moments =
            adaptive(&CLOSED, [0.0, 0.05], along, integrand) + adaptive(&CLOSED, [0.05, 1.0], along, integrand);
        total += if *forward { -moments } else { moments };
    }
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

/// A chart over one span of `u`, in doubles. No chart has a degree above 2 in `v`.
struct Strip {
    /// For each homogeneous coordinate, the coefficient of `s^i v^j` at `[j][i]`, with `v` taken from the level.
    coefficients: [[SmallVec<[f64; 3]>; 3]; 4],
    /// The sign of the derivative of `u` by `s`.
    direction: f64,
    /// The scale of `v` on a closed surface, and `None` where the integrands are polynomials in `v`.
    curvature: Option<f64>,
    /// The polynomial in `v` that is negative beyond the axis of a spindle torus. Area counts as negative there, which
    /// keeps the integrand smooth along strips that pass through.
    radius: [f64; 3],
}

impl Strip {
    fn new(sheet: &Sheet, coordinates: &[Poly2; 4], span: &Span, level: &Rational) -> Self {
        let map = &sheet.chart.map;
        let (u_powers, v_powers) = (span.powers(map.degree(Axis::U)), shifted_powers(level, map.degree(Axis::V)));
        let local = coordinates.each_ref().map(|coordinate| coordinate.reparametrised(&u_powers, &v_powers));
        let scale = i64::from(local[3].bits());
        let rounded = |term: &Integer| Interval::from_integer(term, scale).mid();
        let coefficients = local.map(|poly| from_fn(|j| poly.row(j).coefficients().iter().map(rounded).collect()));
        let radius = sheet.chart.singular.as_ref().and(sheet.chart.domain.as_ref()).map_or([1.0, 0.0, 0.0], |radius| {
            let local = radius.column(0).substitute(&v_powers);
            from_fn(|j| Interval::from_integer(local.coefficient(j), local.bits().into()).mid())
        });
        let developable = sheet.chart.shape().is_none_or(Shape::is_developable);
        Self {
            coefficients,
            radius,
            direction: if span.rising { 1.0 } else { -1.0 },
            curvature: (!developable).then(|| level.to_f64().hypot(1.0)),
        }
    }

    /// The integral over a range of `v`, per unit of `s`.
    fn column(&self, s: f64, range: [f64; 2], accuracy: Scale) -> Moments {
        let with_slope = |row: &SmallVec<_>| {
            row.iter().rev().fold([0.0; 2], |[value, slope], term| [value * s + term, slope * s + value])
        };
        let both = self.coefficients.each_ref().map(|rows| rows.each_ref().map(with_slope));
        let [values, slopes] = [0, 1].map(|order| both.map(|rows| rows.map(|row| row[order])));
        let density = |v: f64| {
            let at = |[a, b, c]: [f64; 3]| a + v * (b + v * c);
            let (value, by_s, by_v) = (values.map(at), slopes.map(at), values.map(|[_, b, c]| b + 2.0 * v * c));
            let point = Vec3::from_fn(|i, _| value[i] / value[3]);
            let [by_s, by_v] =
                [by_s, by_v].map(|slope| Vec3::from_fn(|i, _| (slope[i] - point[i] * slope[3]) / value[3]));
            let mut density = element(&point, &(by_s.cross(&by_v) * self.direction));
            density[0] *= at(self.radius).signum();
            density
        };
        let Some(scale) = self.curvature else { return polynomial(range, density) };
        checkpoint();
        adaptive(&OPEN, range.map(|v| (v / scale).atan()), accuracy, |angle| {
            let tangent = angle.tan();
            density(scale * tangent) * (scale * (1.0 + tangent * tangent))
        })
    }
}
