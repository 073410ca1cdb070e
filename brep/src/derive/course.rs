//! Follows the arcs of a sheet in doubles, to nearly full precision.
//!
//! Each half of an arc is expanded exactly about its own end before it is rounded. Cusps, near-tangent branches and
//! features far smaller than the chart then lose no digits, and a point that is still uncertain is taken from balls.

use rug::{Integer, Rational};
use selvedge_kernel::arrangement::Locus;
use selvedge_kernel::certify;
use selvedge_kernel::number::{Ball, Bits, Dyadic, Enclosure, Precision};
use selvedge_kernel::polynomial::{Axis, Poly, Poly2};
use selvedge_kernel::roots::enclose_root;

use crate::boundary::sheet::Sheet;

/// Stands in for an infinite parameter, which is then missed by an angle below the precision of any measure.
const FAR: f64 = (1u128 << 102) as f64;

/// A Möbius map from `s` in `[0, 1]` to a range of one parameter.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    numerator: Poly,
    denominator: Poly,
    /// The ends, and the weight of the second against the first.
    rough: ([f64; 2], f64),
    pub(crate) rising: bool,
}

impl Span {
    /// For a periodic parameter, equal steps are roughly equal angles.
    pub(crate) fn new(ends: [&Rational; 2], periodic: bool) -> Self {
        let octaves = ends.map(|end| if periodic { end.to_f64().abs().max(1.0).log2().round() as u32 } else { 0 });
        let common = Integer::from(ends[0].denom().lcm_ref(ends[1].denom()));
        let weights = [1, 0].map(|other| common.clone() << octaves[other]);
        let [first, last] = [0, 1].map(|i| Integer::from(weights[i].div_exact_ref(ends[i].denom())) * ends[i].numer());
        let linear = |first: &Integer, last: &Integer| Poly::new([first.clone(), (last - first).into()]);
        let rough = (ends.map(Rational::to_f64), (f64::from(octaves[0]) - f64::from(octaves[1])).exp2());
        Self {
            numerator: linear(&first, &last),
            denominator: linear(&weights[0], &weights[1]),
            rough,
            rising: ends[0] < ends[1],
        }
    }

    /// The two halves of a range, each from its outer end. `None` is infinite.
    pub(crate) fn halves(ends: [Option<Rational>; 2], periodic: bool) -> [Self; 2] {
        let far = Rational::from_f64(FAR * ends.iter().flatten().map(|end| end.to_f64().abs()).fold(1.0, f64::max))
            .unwrap_or_default();
        let [low, high] = ends;
        let (low, high) = (low.unwrap_or_else(|| -far.clone()), high.unwrap_or(far));
        let angles = [&low, &high].map(|end| end.to_f64().atan());
        let by_angle = Rational::from_f64((0.5 * (angles[0] + angles[1])).tan())
            .filter(|_| periodic && angles[1] - angles[0] > 1e-3);
        let middle = by_angle.unwrap_or_else(|| Rational::from(&low + &high) / 2u32);
        [Self::new([&low, &middle], periodic), Self::new([&high, &middle], periodic)]
    }

    /// The powers of the parameter up to a degree, as polynomials in `s` over one denominator.
    pub(crate) fn powers(&self, degree: usize) -> Vec<Poly> {
        Poly::homogeneous_powers(&self.numerator, &self.denominator, degree)
    }

    pub(crate) fn at(&self, s: f64) -> f64 {
        let ([first, last], weight) = self.rough;
        ((1.0 - s) * first + s * weight * last) / (1.0 - s + s * weight)
    }
}

/// The powers of `base + v` up to a degree, as polynomials in `v` over one denominator.
pub(crate) fn shifted_powers(base: &Rational, degree: usize) -> Vec<Poly> {
    Poly::homogeneous_powers(&Poly::new([base.numer(), base.denom()]), &Poly::new([base.denom()]), degree)
}

#[derive(Debug)]
enum Across {
    /// The arc is vertical, at this `u`.
    Constant(f64),
    /// The curve in `s` and in `v` less the base, with the size against which an error in `v` is judged.
    Root { curve: Poly2, root: usize, size: f64 },
}

/// Half an arc, from one end at `s = 0` to its middle at `s = 1`.
#[derive(Debug)]
pub(crate) struct Stretch {
    pub(crate) span: Span,
    /// The `v` of the end, or zero if that is infinite.
    pub(crate) base: Rational,
    across: Across,
}

impl Stretch {
    /// The halves from an arc's start and from its end.
    pub(crate) fn halves(sheet: &Sheet, arc: usize) -> [Self; 2] {
        let (arrangement, component) = (&sheet.arrangement, sheet.component_of(arc));
        // The ends are moved into the arc by far less than doubles can show, so that its branch exists there.
        let ends = Bits::escalate(|p| {
            let [low, high] = arrangement.range(p, arc)?;
            let inset = low.as_ref().zip(high.as_ref()).map_or_else(|| p.exact(1.0), |(low, high)| high.sub(low));
            let inset = p.exact(1.0).shift(inset.log2().min(0) - 100);
            let inward = |end: &Option<Ball>, step: &Ball| end.as_ref().map(|end| end.add(step).centre());
            let (start, end) = (inward(&low, &inset), inward(&high, &inset.neg()));
            let chain: Vec<_> = [&low, &start, &end, &high].into_iter().flatten().collect();
            let ordered = chain.windows(2).all(|pair| pair[0].below(pair[1]));
            ordered.then(|| [start, end].map(|end| end.map(|end| end.to_dyadic().to_rational())))
        });
        let is_short = ends[0].as_ref().zip(ends[1].as_ref()).is_some_and(|(a, b)| b.to_f64() - a.to_f64() < 0.01);
        let spans = Span::halves(ends, sheet.chart.periodic()[component.parameter() as usize]);
        let mut vertices = arrangement.arcs[arc].ends.into_iter();
        spans.map(|span| {
            let end = vertices.next().and_then(|vertex| arrangement.vertices[vertex].place.point());
            match &component.locus {
                Locus::Vertical(u) => Self {
                    span,
                    base: Rational::new(),
                    across: Across::Constant(u.enclose(Bits(0)).to_interval().mid()),
                },
                Locus::Curve(curve) => {
                    let far = |v: &Dyadic| {
                        sheet.chart.periodic()[1] && v.to_rational().to_f64().abs() > if is_short { 1e4 } else { 4.0 }
                    };
                    let base = end
                        .map(|end| Bits::escalate(|p| end.v(p)).to_dyadic())
                        .filter(|v| !far(v))
                        .map_or_else(Rational::new, |v| v.to_rational());
                    let poly = curve.polynomial();
                    let local = poly.reparametrised(
                        &span.powers(poly.degree(Axis::U)),
                        &shifted_powers(&base, poly.degree(Axis::V)),
                    );
                    let size = (span.rough.0[0] - span.rough.0[1]).abs();
                    let size = if sheet.chart.shape().is_some() { size.min(1.0) } else { size };
                    Self {
                        span,
                        base,
                        across: Across::Root { curve: local, root: arrangement.arcs[arc].branch.root, size },
                    }
                }
            }
        })
    }

    /// How far `v` is above the base. Zero along a vertical arc.
    pub(crate) fn rise(&self, s: f64) -> f64 {
        let Across::Root { curve, root, size } = &self.across else { return 0.0 };
        certify!(|p| {
            let rise = enclose_root(p, &curve.fibre(p, &p.exact(s)), *root)?.to_interval();
            (rise.radius() <= 1e-12 * (rise.mid().abs() + size) + 1e-280).then_some(rise.mid())
        })
    }

    /// The curve in `s` and the rise, the number of the arc's root, and the size against which an error in the rise is
    /// judged. Absent along a vertical arc.
    pub(crate) fn branch(&self) -> Option<(&Poly2, usize, f64)> {
        if let Across::Root { curve, root, size } = &self.across { Some((curve, *root, *size)) } else { None }
    }

    /// The point of the chart.
    pub(crate) fn at(&self, s: f64) -> [f64; 2] {
        match self.across {
            Across::Constant(u) => [u, self.span.at(s)],
            Across::Root { .. } => [self.span.at(s), self.base.to_f64() + self.rise(s)],
        }
    }
}
