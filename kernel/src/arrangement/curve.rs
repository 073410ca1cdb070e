//! The shape of one curve: its critical fibres, and the branches between them.
//!
//! Between two roots of the discriminant and the leading coefficient, the real roots in `v` neither meet nor escape,
//! so a branch is known by its strip and its number from below.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::number::{Double, Dyadic, Enclosure, Precision, only};
use crate::point::{CurvePair, Point, distinct_points, points_above};
use crate::polynomial::{Axis, Poly2, horner};
use crate::roots::{Algebraic, Roots, enclose_roots, real_roots};
use crate::{attempt, certify};

/// A function of `u` over one strip, whose graph lies on a curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    /// The number of critical fibres to the left.
    pub strip: usize,
    /// The number of branches below.
    pub root: usize,
}

/// Where a point is on a curve.
#[derive(Clone, Copy, Debug)]
pub(super) enum Position {
    On(Branch),
    Critical { fibre: usize, point: usize },
}

type Limits = SmallVec<[Option<usize>; 2]>;

/// The curve above one critical value of `u`.
#[derive(Debug)]
pub(super) struct Fibre {
    pub(super) u: Algebraic,
    pub(super) points: SmallVec<[Point; 2]>,
    /// Whether the leading coefficient vanishes.
    escapes: bool,
    /// The only point that is not a simple root, where that is known.
    repeated: Option<usize>,
    /// For each branch on the left, then on the right: the point that it reaches, unless it goes to infinity.
    pub(super) limits: [Limits; 2],
}

/// A square-free curve without a line of constant `u`.
#[derive(Debug)]
pub struct Curve {
    poly: Arc<Poly2>,
    pub(super) fibres: Vec<Fibre>,
    /// The number of branches in each strip.
    pub(super) counts: SmallVec<[usize; 4]>,
}

impl Curve {
    pub(super) fn new(poly: Arc<Poly2>) -> Self {
        let fibres = critical_fibres(&poly);
        let count = |strip: usize| match poly.degree(Axis::V) {
            1 => 1,
            _ => certify!(|p| {
                let [low, high] = [strip.wrapping_sub(1), strip].map(|i| fibres.get(i).map(|fibre| fibre.u.enclose(p)));
                let u = Dyadic::between(p, low.as_ref(), high.as_ref(), 0)?;
                enclose_roots(p, &poly.fibre(p, &u.enclose(p))).map(|roots| roots.len())
            }),
        };
        let counts = (0..=fibres.len()).map(count).collect();
        let mut curve = Self { poly, fibres, counts };
        for index in 0..curve.fibres.len() {
            curve.fibres[index].limits = [0, 1].map(|side| curve.limits(index, side));
        }
        curve
    }

    /// The curve without its arcs.
    pub(super) fn bare(poly: Arc<Poly2>) -> Self {
        Self { poly, fibres: Vec::new(), counts: smallvec![0] }
    }

    pub(super) fn has_arcs(&self) -> bool {
        self.counts.iter().any(|&count| count > 0)
    }

    /// The curve's polynomial.
    pub fn polynomial(&self) -> &Arc<Poly2> {
        &self.poly
    }

    /// The points that no branch reaches.
    pub(super) fn isolated_points(&self) -> impl Iterator<Item = &Point> {
        self.fibres.iter().flat_map(|fibre| {
            let is_reached = |index: usize| fibre.limits.iter().any(|limits| limits.contains(&Some(index)));
            fibre.points.iter().enumerate().filter(move |(index, _)| !is_reached(*index)).map(|(_, point)| point)
        })
    }

    /// The branches above a value of `u` that is not critical.
    #[inline]
    fn heights<P: Precision>(&self, p: P, u: &P::Real) -> Option<Roots<P::Real>> {
        enclose_roots(p, &self.poly.fibre(p, u))
    }

    fn limits(&self, index: usize, side: usize) -> Limits {
        let (fibre, count) = (&self.fibres[index], self.counts[index + side]);
        let bounded = || self.poly.degree(Axis::V) <= 2 && !fibre.u.is_root_of(self.poly.leading());
        match fibre.points.len() {
            0 => smallvec![None; count],
            1 if count == 0 || bounded() => smallvec![Some(0); count],
            _ if count == 0 => smallvec![],
            _ => {
                self.limits_by_count(index, side).unwrap_or_else(|| certify!(|p| self.limits_in_boxes(p, index, side)))
            }
        }
    }

    /// One branch from each side reaches a simple point. If there is only one other place for the rest to go, a point
    /// or infinity, their order tells all.
    fn limits_by_count(&self, index: usize, side: usize) -> Option<Limits> {
        let (Fibre { u, points, escapes, repeated, .. }, count) = (&self.fibres[index], self.counts[index + side]);
        let is_simple = |point: &Point| {
            point.enclose(Double).is_some_and(|at| self.poly.slope(Double, &at, Axis::V, 1).sign().is_some())
        };
        let mut others = (0..points.len()).filter(|&point| !is_simple(&points[point]));
        let (other, degree) = (others.next(), self.poly.degree(Axis::V));
        let simple = |range: std::ops::Range<usize>| range.map(Some);
        if !escapes {
            let other = repeated.or(other.filter(|_| others.next().is_none()))?;
            let rest = std::iter::repeat_n(Some(other), (count + 1).checked_sub(points.len())?);
            return Some(simple(0..other).chain(rest).chain(simple(other + 1..points.len())).collect());
        }
        (other.is_none() && count == points.len() + 1).then_some(())?;
        // The root that escapes is about minus the ratio of the two highest coefficients.
        let upward = attempt!(|p| {
            let next = self.fibres.get((index + 2 * side).wrapping_sub(1)).map(|next| next.u.enclose(p));
            let u = u.enclose(p);
            let [low, high] = if side == 0 { [next.as_ref(), Some(&u)] } else { [Some(&u), next.as_ref()] };
            let inside = Dyadic::between(p, low, high, 0)?.enclose(p);
            Some(self.poly.fibre(p, &u)[degree - 1].sign()? != self.poly.fibre(p, &inside)[degree].sign()?)
        })?;
        let mut limits: Limits = simple(0..points.len()).collect();
        limits.insert(if upward { points.len() } else { 0 }, None);
        Some(limits)
    }

    /// Draws level lines between the fibre's points, and narrows the strip until no branch crosses one. Each branch
    /// then stays between two of the lines, where the fibre has one point, or outside all, where it has none.
    fn limits_in_boxes<P: Precision>(&self, p: P, index: usize, side: usize) -> Option<Limits> {
        let fibre = &self.fibres[index];
        let heights = fibre.points.iter().map(|point| point.v(p)).collect::<Option<Vec<_>>>()?;
        let level = |i: usize| Dyadic::between(p, heights.get(i.wrapping_sub(1)), heights.get(i), 0);
        let levels = (0..=heights.len()).map(|i| Some(level(i)?.enclose(p))).collect::<Option<Vec<_>>>()?;
        let sections: Vec<_> = levels.iter().map(|level| self.poly.level(p, level)).collect();

        let u = fibre.u.enclose(p);
        let neighbour = self.fibres.get((index + 2 * side).wrapping_sub(1)).map(|next| next.u.enclose(p));
        let ends = if side == 0 { [neighbour.as_ref(), Some(&u)] } else { [Some(&u), neighbour.as_ref()] };
        let reach = Dyadic::between(p, ends[0], ends[1], 0)?.enclose(p).sub(&u);
        let near = (0..).map(|step| step * (step + 3) / 2).take_while(|&halvings| halvings < i64::from(p.bits()));
        let near = near.map(|halvings| u.add(&reach.shift(-halvings)).centre()).find(|near| {
            let strip = near.hull(&u);
            sections.iter().all(|section| horner(section, &strip).sign().is_some())
        })?;
        let inside = ends[0].is_none_or(|low| low.below(&near)) && ends[1].is_none_or(|high| near.below(high));

        let limit = |v: &P::Real| {
            let below =
                levels.iter().map(|level| Some(usize::from(level.compare(v)?.is_lt()))).sum::<Option<usize>>()?;
            Some(below.checked_sub(1).filter(|&point| point < heights.len()))
        };
        self.heights(p, &near).filter(|_| inside)?.iter().map(limit).collect()
    }

    /// Finds a point that is known to be on the curve.
    pub(super) fn locate(&self, point: &Point) -> Position {
        match self.fibres.binary_search_by(|fibre| fibre.u.compare(point.u())) {
            Ok(fibre) => {
                let points = &self.fibres[fibre].points;
                let point = certify!(|p| {
                    let heights = points.iter().map(|other| other.v(p)).collect::<Option<Roots<_>>>()?;
                    index_of(&point.v(p)?, &heights)
                });
                Position::Critical { fibre, point }
            }
            Err(strip) if self.counts[strip] == 1 => Position::On(Branch { strip, root: 0 }),
            Err(strip) => {
                let root = certify!(|p| index_of(&point.v(p)?, &self.heights(p, &point.u().enclose(p))?));
                Position::On(Branch { strip, root })
            }
        }
    }

    /// The branch of a point that is known to be on the curve, if the enclosures tell.
    pub(super) fn branch_through<P: Precision>(&self, p: P, [u, v]: &[P::Real; 2]) -> Option<Branch> {
        let orders = self.fibres.iter().map(|fibre| fibre.u.enclose(p).compare(u));
        let strip = orders.map(|order| Some(usize::from(order? == Ordering::Less))).sum::<Option<usize>>()?;
        Some(Branch { strip, root: index_of(v, &self.heights(p, u)?)? })
    }
}

fn index_of<T: Enclosure>(value: &T, candidates: &[T]) -> Option<usize> {
    only((0..candidates.len()).filter(|&i| candidates[i].meets(value)))
}

fn critical_fibres(poly: &Arc<Poly2>) -> Vec<Fibre> {
    let fibre = |u: Algebraic, points| Fibre { u, points, escapes: true, repeated: None, limits: Default::default() };
    let asymptotes = real_roots(poly.leading());
    let mut fibres: Vec<_> = asymptotes.into_iter().map(|u| fibre(u.clone(), points_above(&u, poly))).collect();
    if poly.degree(Axis::V) == 1 || poly.degree(Axis::U) == 0 {
        return fibres;
    }
    let pair = CurvePair::with_slope(poly);
    let discriminant = pair.resultant().expect("a square-free curve has a discriminant");
    let turns = real_roots(discriminant);
    fibres.reserve_exact(turns.len());
    for u in turns {
        if let Err(index) = fibres.binary_search_by(|fibre| fibre.u.compare(&u)) {
            let (points, repeated) = match u.as_fraction() {
                Some(_) => (points_above(&u, poly), None),
                None => distinct_points(&u, poly, pair.gcd_at(&u, true)),
            };
            fibres.insert(index, Fibre { escapes: false, repeated, ..fibre(u, points) });
        }
    }
    fibres
}
