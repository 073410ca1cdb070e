//! The moments of any face, by quadrature.
//!
//! Under each arc of the boundary lies a strip of the chart, down to one level of `v`. With their signs, the strips add
//! up to the face, apart from the whole columns where the face holds the chart's infinity.

use std::array::from_fn;
use std::cell::Cell;

use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Bits, Enclosure};
use selvedge_kernel::polynomial::{Axis, Poly2};
use selvedge_kernel::roots::Algebraic;

use super::ceiling::Ceiling;
use super::moments::{Moments, Sizes};
use super::origin::Origin;
use super::pair::Pair;
use super::quadrature::{adaptive, closed, open};
use super::real::Real;
use super::strip::{Effort, Reach, Strip};
use crate::boundary::sheet::Sheet;
use crate::boundary::topology::Charted;
use crate::boundary::topology::{Brep, FaceId, Part};
use crate::derive::course::{Span, Stretch};
use crate::geometry::surface::{Outline, clear_denominators};
use crate::parallel;

/// At first, the most that halving a panel may change each moment, as a share of what a face of this size has.
const AGREEMENT: [f64; 4] = [3e-13, 3e-13, 1e-12, 1e-12];
/// The most splits of a strip, and of each of its columns. Each can halve the distance to a singularity.
const MOST_SPLITS: usize = 150;
/// After so many evaluations of its integrand, a strip is split no further, and its error stays as it is.
const MOST_EVALUATIONS: usize = 500_000;

/// The sum of a face's elements. Without a tolerance for its error, that is judged against the face's own size.
pub(super) fn moments<T: Real>(brep: &Brep, part: Part, origin: &Origin, tolerance: Option<Sizes>) -> Moments<Pair> {
    by_strips::<T>(brep, part, origin, tolerance, false).seen_from_outside(part.face.mirrored)
}

/// The moments of a curved face's unit normal, weighted by area.
pub(super) fn normals(brep: &Brep, part: Part, origin: &Origin, tolerance: Sizes) -> Moments<Pair> {
    by_strips::<f64>(brep, part, origin, Some(tolerance), true)
}

fn by_strips<T: Real>(
    brep: &Brep,
    part: Part,
    origin: &Origin,
    tolerance: Option<Sizes>,
    of_normal: bool,
) -> Moments<Pair> {
    let (Part { id, face, .. }, charted) = (part, &brep.sheets[part.face.sheet()]);
    let sheet = &charted.sheet;
    let halves = face.loops.iter().flat_map(|walk| &walk.halves);
    let sloping: Vec<_> = halves.filter(|half| sheet.component_of(half.arc()).parameter() == Axis::U).collect();
    let stretches = parallel::map_small(sloping.len(), |index| Stretch::halves(sheet, sloping[index].arc()));
    let (stretches, wholes) = (stretches.as_flattened(), whole_columns(charted, id));
    let (level, coordinates) = (level(sheet, stretches, wholes.is_empty()), about(sheet, origin));

    let count = stretches.len() + wholes.len();
    let pieces = parallel::map_small(count, |index| {
        let span = stretches.get(index).map_or_else(|| &wholes[index - stretches.len()], |stretch| &stretch.span);
        let ceiling = stretches.get(index).and_then(|stretch| Ceiling::new(stretch, &level));
        (Strip::<T>::new(sheet, &coordinates, span, &level, of_normal), ceiling)
    });
    let column = |index: usize, s: T, effort: &Effort| {
        let (strip, ceiling) = &pieces[index];
        strip.column(s, ceiling.as_ref().map_or(Reach::Whole, |ceiling| ceiling.at(s, &effort.last_rise)), effort)
    };
    let effort = |tolerance: Sizes, most_splits: usize| Effort {
        tolerance,
        most_splits,
        spent: Cell::new(0),
        last_rise: Cell::new(None),
    };
    let tolerance = tolerance.map(|tolerance| tolerance / (4 * count) as f64).unwrap_or_else(|| {
        let middles = (0..count).map(|index| column(index, 0.5.into(), &effort(Sizes::zeros(), 0)));
        let (sizes, error) = middles
            .fold((Sizes::zeros(), Sizes::zeros()), |sum, middle| (sum.0 + middle.sizes(), sum.1 + middle.error));
        // The errors grow with the distance from the origin even where the moments vanish.
        let distance = Some((error[3] / error[1]).sqrt()).filter(|distance| distance.is_finite()).unwrap_or(0.0);
        Moments::<T>::errors(sizes[0], sizes[0] * distance, distance).component_mul(&Sizes::from(AGREEMENT))
    });

    let of_piece = |index: usize| {
        let effort = effort(tolerance * 0.25, MOST_SPLITS / 2);
        let may_split = |splits: usize| {
            checkpoint();
            splits < MOST_SPLITS && effort.spent.get() < MOST_EVALUATIONS
        };
        if index >= stretches.len() {
            let range = [0.0, 1.0].map(T::from);
            return adaptive(open::<T>(), range, &tolerance, may_split, |s| column(index, s, &effort)).to_pairs();
        }
        // The substitution s = t² smooths the square root at the end of a branch. It also hides what happens right at
        // that end, which therefore gets a panel of its own.
        let integrand =
            |t: T| if t.rough() > 0.0 { column(index, t * t, &effort).scaled(t * 2.0) } else { Moments::default() };
        let panels = [[0.05, 1.0], [0.0, 0.05]].into_iter();
        let moments: Moments<T> = panels
            .map(|range| adaptive(closed::<T>(range[1] < 1.0), range.map(T::from), &tolerance, may_split, integrand))
            .sum();
        moments.scaled(if sloping[index / 2].is_forward() { -1.0 } else { 1.0 }.into()).to_pairs()
    };
    parallel::map_small(count, of_piece).into_iter().sum()
}

/// The spans of `u` in which a face holds the chart's infinity.
fn whole_columns(charted: &Charted, id: FaceId) -> Vec<Span> {
    let runs = &charted.cells.outer;
    let start = |index: usize| {
        let rational = |u: &Algebraic| u.enclose(Bits(0)).to_dyadic().to_rational();
        runs.get(index).and_then(|run| run.start.as_ref()).map(rational)
    };
    let own = (0..runs.len()).filter(|&index| charted.faces[runs[index].cell] == Some(id));
    own.flat_map(|index| Span::halves([start(index), start(index + 1)], true)).collect()
}

/// The `v` from which the strips rise. Any gives the same sum, but one on the face keeps them as small as it is.
fn level(sheet: &Sheet, stretches: &[Stretch], is_finite: bool) -> Rational {
    let Some(first) = stretches.first() else { return Rational::new() };
    let middle = Rational::from_f64(first.rise(1.0)).unwrap_or_default() + &first.base;
    let level = middle.to_f64();
    let is_sound = match sheet.chart.embedding().map(|embedding| embedding.outline) {
        // The strips of a chart on a disc have to stay clear of its rim. Those that end on its diameter always do.
        Some(Outline::TwoSheets(k)) => stretches.iter().all(|stretch| {
            let room = |v: f64| 1.0 - k * (stretch.span.at(0.0).powi(2) + v * v);
            room(level) > 1e-14 + 0.25 * room(stretch.base.to_f64()).max(0.0)
        }),
        // An ellipse loses digits when it is expanded near its infinity, unless the face stays there.
        Some(Outline::Sphere | Outline::Torus(..)) if level.abs() > 4.0 => {
            is_finite && stretches.iter().all(|stretch| (stretch.at(1.0)[1] / level - 1.0).abs() < 0.5)
        }
        _ => true,
    };
    if is_sound { middle } else { Rational::new() }
}

/// The chart's homogeneous coordinates, with a new origin.
fn about(sheet: &Sheet, origin: &Origin) -> [Poly2; 4] {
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
