//! Recognises spheres, round cylinders and cones, and tori, and describes each by a few numbers in an exact frame.

use std::array::from_fn;

use rug::Rational;
use selvedge_kernel::meter::checkpoint;

use super::directions::Directions;
use super::distance::MOST_TILT;
use super::groups::Groups;
use crate::csg::{Affine, Vector};
use crate::geometry::space::Vec3;
use crate::geometry::surface::{Canonical, Curved, Surface};
use crate::parallel;
use crate::prepare::draft::{Rounding, rational_sqrt};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum RoundKind {
    Sphere,
    /// With a length, which only scales its chart.
    Cylinder(Rational),
    /// With the positions along the axis at which it has its two radii.
    Cone([Rational; 2]),
    /// With its section at unit size. A round one is the identity.
    Torus(Box<[[Rational; 2]; 2]>),
}

/// The multiples of a round surface's two sizes that are added to its centre.
pub(super) type Offset = [i8; 2];

#[derive(Clone, Debug)]
pub(super) struct Round {
    pub(super) group: usize,
    pub(super) kind: RoundKind,
    pub(super) direction: usize,
    pub(super) frame: [Vector; 3],
    /// The centre in the frame, then two sizes: a radius, a cone's two radii, or a torus's tube and ring.
    pub(super) values: [Rational; 5],
    /// The centre in space, rounded.
    pub(super) centre: Vec3,
    sizes: [f64; 2],
}

/// Describes each group that is round within the tolerance, and makes it exactly round. Those that others most
/// depend on come first: cylinders, then spheres, cones and tori.
pub(super) fn find(groups: &mut Groups, directions: &mut Directions) -> Vec<Round> {
    let rounding = directions.rounding;
    let curved =
        |index: usize| groups.list[index].surface.as_curved().filter(|_| !groups.list[index].members.is_empty());
    let scales = parallel::map_small(groups.list.len(), |index| scale_of(curved(index)?, groups.tolerance, rounding));
    let direction = |(index, scale): (usize, &Option<Rational>)| {
        checkpoint();
        let (group, curved) = (&groups.list[index], scale.as_ref().and(curved(index))?);
        let slack = if group.fixed { 0.0 } else { (0.5 * groups.tolerance / group.bounds.diagonal()).min(MOST_TILT) };
        Some(if curved.shape == Canonical::Sphere { 2 } else { directions.snap(&curved.frame.axes[2], slack, &[]) })
    };
    let chosen: Vec<_> = scales.iter().enumerate().map(direction).collect();
    let fits = parallel::map_small(groups.list.len(), |index| {
        let described = describe(groups, index, curved(index)?, scales[index].clone()?, chosen[index]?, directions);
        let fit = |round: Round| match round.is_evidently(curved(index)?) {
            true => Some(Box::new((groups.list[index].surface.clone(), round))),
            false => Some(Box::new((groups.destination(index, round.surface()?)?, round))),
        };
        described.into_iter().find_map(fit)
    });
    let mut rounds = Vec::with_capacity(fits.iter().flatten().count());
    for (index, fit) in fits.into_iter().enumerate() {
        if let Some((surface, round)) = fit.map(|fit| *fit) {
            groups.list[index].surface = surface;
            rounds.push(round);
        } else if let Some(curved) = groups.list[index].surface.clone().as_curved()
            && !groups.list[index].members.is_empty()
        {
            lower_degree(groups, index, curved, rounding);
        }
    }
    let rank = |round: &Round| match round.kind {
        RoundKind::Cylinder(_) => 0,
        RoundKind::Sphere => 1,
        RoundKind::Cone(_) => 2,
        RoundKind::Torus(_) => 3,
    };
    rounds.sort_by_cached_key(|round| (!groups.list[round.group].fixed, rank(round)));
    rounds
}

/// Makes an elliptic cone a cylinder, or a quartic a cone, where the tolerance allows.
fn lower_degree(groups: &mut Groups, index: usize, curved: &Curved, rounding: &Rounding) {
    let Canonical::Ruled { slopes: [m, n], .. } = &curved.shape else { return };
    let [a, b] = [0, 1].map(|i| curved.embedding.axes.column(i).norm());
    let weight = Rational::from_f64((a / (a + b) * 64.0).round() / 64.0).unwrap_or_default();
    let between = rounding.direction(&Vector::new(Rational::from(m - n) * weight + n, 1, 0))[0].clone();
    for slope in [Rational::new(), m.clone(), between] {
        let near = (&slope - m.clone()).to_f64().abs() * a <= groups.tolerance
            && (&slope - n.clone()).to_f64().abs() * b <= groups.tolerance;
        let simpler = || Surface::curved(Canonical::ruled([slope.clone(), slope.clone()]), curved.frame.clone());
        if near && ((slope == *m && m == n) || simpler().is_some_and(|simpler| groups.try_move(index, simpler))) {
            return;
        }
    }
}

/// The common length of some axes that are nearly orthogonal and equally long: the one with the shortest digits.
///
/// There is none if they are exactly so with a short irrational length, which is surely meant.
fn common_length(axes: &[Vector], slack: f64, rounding: &Rounding) -> Option<Rational> {
    let rough: Vec<_> = axes.iter().map(Vector::to_f64).collect();
    let size = rough[0].norm();
    let pairs = || (0..axes.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
    if pairs().any(|(i, j)| {
        (rough[i].norm() - rough[j].norm()).abs() > 2.0 * slack || rough[i].dot(&rough[j]).abs() > 4.0 * slack * size
    }) {
        return None;
    }
    let digits = |value: &Rational| value.numer().significant_bits() + value.denom().significant_bits();
    let mut squares: Vec<_> = axes.iter().map(Vector::norm_squared).collect();
    squares.dedup();
    if squares.len() == 1 && digits(&squares[0]) < 32 && pairs().all(|(i, j)| axes[i].dot(&axes[j]).is_zero()) {
        return rational_sqrt(&squares[0]);
    }
    squares.iter().map(|square| rounding.length(&rounding.sqrt(square))).min_by_key(digits)
}

/// The length of a surface's axes, if those make it nearly round.
fn scale_of(curved: &Curved, tolerance: f64, rounding: &Rounding) -> Option<Rational> {
    let (axes, rough) = (&curved.frame.axes, &curved.embedding.axes);
    let upright = (0..2).all(|i| {
        rough.column(i).dot(&rough.column(2).normalize()).abs()
            <= 2.0 * tolerance * rough.column(i).norm() / rough.column(i).norm().min(rough.column(2).norm())
    });
    match &curved.shape {
        Canonical::Sphere => common_length(axes, tolerance, rounding),
        Canonical::Ruled { weight, .. } if upright && *weight == 1 => common_length(&axes[..2], tolerance, rounding),
        Canonical::Torus { weight, .. } if *weight == 1 => common_length(axes, tolerance, rounding),
        _ => None,
    }
}

/// The descriptions that may fit a surface, the simplest first.
fn describe(
    groups: &Groups,
    index: usize,
    curved: &Curved,
    scale: Rational,
    direction: usize,
    directions: &Directions,
) -> Vec<Round> {
    let (rounding, tolerance) = (directions.rounding, groups.tolerance);
    let (axes, rough) = (&curved.frame.axes, &curved.embedding.axes);
    let frame = &directions.list[direction].frame;
    let tidy = |value: Rational, exact: bool| if exact { value } else { rounding.length(&value) };
    let unturned = curved.shape == Canonical::Sphere || frame[2].cross(&axes[2]).is_zero();
    let in_frame = |point: &Vector| frame.each_ref().map(|axis| tidy(axis.dot(point), unturned));
    let round = |kind, [x, y, z]: [Rational; 3], [first, second]: [Rational; 2]| {
        Round::new(index, kind, direction, frame.clone(), [x, y, z, first, second])
    };
    match &curved.shape {
        Canonical::Ruled { slopes: [m, n], .. } => {
            let ends = [curved.frame.origin.clone(), &curved.frame.origin + &axes[2]];
            let (middle, [[.., low], [.., high]]) =
                (in_frame(&(&(&ends[0] + &ends[1]) / &Rational::from(2))), ends.each_ref().map(in_frame));
            let top = tidy(
                (Rational::from(m + n) / 2u32 + 1u32) * &scale,
                m == n && rational_sqrt(&axes[0].norm_squared()).is_some(),
            );
            let length = Rational::from(1) << (libm::log2(rough.column(2).norm()).round() as i32);
            let straight = (top.to_f64() - scale.to_f64()).abs() <= tolerance;
            let cylinder =
                straight.then(|| round(RoundKind::Cylinder(length), middle.clone(), [scale.clone(), Rational::new()]));
            cylinder
                .into_iter()
                .chain((top != scale).then(|| round(RoundKind::Cone([low, high]), middle, [scale, top])))
                .collect()
        }
        Canonical::Torus { radius, section, .. } => {
            let tube = section[0][0].clone().abs().max(section[0][1].clone().abs());
            let mut unit = section.clone().map(|axis| axis.map(|entry| entry / &tube));
            if frame[2].dot(&axes[2]).is_negative() && !is_round(&unit) {
                unit.iter_mut().for_each(|axis| axis[1] *= -1);
            }
            let sizes = [tube, radius.clone()].map(|size| tidy(size * &scale, scale == 1));
            vec![round(RoundKind::Torus(Box::new(unit)), in_frame(&curved.frame.origin), sizes)]
        }
        _ => vec![round(RoundKind::Sphere, in_frame(&curved.frame.origin), [scale, Rational::new()])],
    }
}

fn is_round([a, b]: &[[Rational; 2]; 2]) -> bool {
    (a[0].is_zero() && b[1].is_zero() || a[1].is_zero() && b[0].is_zero())
        && a[0].cmp_abs(&b[1]).is_eq()
        && a[1].cmp_abs(&b[0]).is_eq()
}

impl Round {
    fn new(group: usize, kind: RoundKind, direction: usize, frame: [Vector; 3], values: [Rational; 5]) -> Self {
        let mut round =
            Self { group, kind, direction, frame, values: Default::default(), centre: Vec3::zeros(), sizes: [0.0; 2] };
        round.set(values);
        round
    }

    pub(super) fn set(&mut self, values: [Rational; 5]) {
        self.centre = (0..3).map(|i| self.frame[i].to_f64() * values[i].to_f64()).sum();
        self.sizes = [values[3].to_f64(), values[4].to_f64()];
        self.values = values;
    }

    fn point_on_axis(&self, position: &Rational) -> Vector {
        Affine { axes: self.frame.clone(), origin: Vector::default() }.vector(&Vector::new(
            &self.values[0],
            &self.values[1],
            position,
        ))
    }

    pub(super) fn exact_centre(&self) -> Vector {
        self.point_on_axis(&self.values[2])
    }

    /// True only if this describes a sphere or a cylinder exactly. It is far cheaper than making the surface.
    fn is_evidently(&self, Curved { shape, frame, .. }: &Curved) -> bool {
        let round_axes = match (&self.kind, shape) {
            (RoundKind::Sphere, Canonical::Sphere) => 3,
            (RoundKind::Cylinder(_), Canonical::Ruled { slopes, .. }) if slopes.iter().all(Rational::is_zero) => 2,
            _ => return false,
        };
        let (axes, square) = (&frame.axes, self.values[3].clone().square());
        axes[..round_axes].iter().all(|axis| axis.norm_squared() == square)
            && (0..3).all(|i| axes[i].dot(&axes[(i + 1) % 3]).is_zero())
            && (round_axes == 3 || self.frame[..2].iter().all(|across| across.dot(&axes[2]).is_zero()))
            && (0..round_axes).all(|i| self.frame[i].dot(&frame.origin) == self.values[i])
            && self.values[3].is_positive()
    }

    /// The surface, unless the sizes describe none.
    pub(super) fn surface(&self) -> Option<Surface> {
        let [.., first, second] = &self.values;
        let frame = |radius: &Rational, length: &Rational, origin| Affine {
            axes: from_fn(|i| &self.frame[i] * if i == 2 { length } else { radius }),
            origin,
        };
        let ruled = |slope: Rational| Canonical::ruled([slope.clone(), slope]);
        match &self.kind {
            _ if !first.is_positive() => None,
            RoundKind::Sphere => Surface::curved(Canonical::Sphere, frame(first, first, self.exact_centre())),
            RoundKind::Cylinder(length) => Surface::curved(
                ruled(Rational::new()),
                frame(first, length, self.point_on_axis(&self.values[2].clone().round())),
            ),
            RoundKind::Cone([low, high]) => Surface::curved(
                ruled(second.clone() / first - 1u32),
                frame(first, &(high.clone() - low), self.point_on_axis(low)),
            ),
            RoundKind::Torus(unit) => {
                let shape = Canonical::Torus {
                    radius: second.clone(),
                    weight: 1.into(),
                    section: unit.clone().map(|axis| axis.map(|entry| entry * first)),
                };
                Surface::curved(shape, Affine { axes: self.frame.clone(), origin: self.exact_centre() })
                    .filter(|_| !second.is_zero())
            }
        }
    }

    /// The positions, along the axis or across it, at which a plane passes through the centre or touches the
    /// surface or a rim. The centre comes first.
    pub(super) fn offsets(&self, along: bool) -> &'static [Offset] {
        match (&self.kind, along) {
            (RoundKind::Cylinder(_) | RoundKind::Cone(_), true) => &[],
            (RoundKind::Torus(unit), true) if !is_round(unit) => &[[0, 0]],
            (RoundKind::Torus(unit), false) if !is_round(unit) => &[[0, 0], [0, 1], [0, -1]],
            (RoundKind::Sphere, _) | (RoundKind::Cylinder(_), false) | (RoundKind::Torus(_), true) => {
                &[[0, 0], [1, 0], [-1, 0]]
            }
            (RoundKind::Cone(_), false) if self.values[4].is_zero() => &[[0, 0], [1, 0], [-1, 0]],
            (RoundKind::Cone(_), false) => &[[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]],
            (RoundKind::Torus(_), false) => &[[0, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [-1, 1], [1, -1]],
        }
    }

    pub(super) fn exact_offset(&self, offset: Offset) -> Rational {
        self.values[3].clone() * offset[0] + self.values[4].clone() * offset[1]
    }

    pub(super) fn offset(&self, offset: Offset) -> f64 {
        f64::from(offset[0]) * self.sizes[0] + f64::from(offset[1]) * self.sizes[1]
    }
}
