//! The hull of points and balls, or of points and level discs.
//!
//! The planes that touch two such seeds have normals along one circle, and a third seed is beyond them on one arc of it.
//! What no third seed takes is a *seam*: a patch of a cone. The hull is the polytope of the seams' corners, the segment
//! of a cone over each seam, and what its seams leave of each ball. Each of those is convex and within the hull, and the
//! hull's boundary is the sum of theirs, so together they fill it.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Matrix3x4, Vector4};
use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, HalfSpace, Piece, Stock, Vector};
use selvedge_model::rounding::Rounding;

use super::points::polytope;
use super::pucks::{Puck, Pucks};
use crate::angles::{Angles, Lead};
use crate::numbers::{Directions, Vec3, shortest};

/// The pieces that a seam is sampled in.
const STEPS: u32 = 8;

/// The normals of the planes that touch two seeds, and no other.
struct Seam {
    /// The normals run counter-clockwise about the direction from the first to the second.
    ends: [usize; 2],
    /// Takes `(cos t, sin t, 1)` to the direction from a seed's centre to where it is touched.
    spoke: Matrix3<f64>,
    /// The start and length of each run of `t`.
    runs: Vec<[f64; 2]>,
}

pub(super) struct Seams {
    seeds: Vec<Puck>,
    has_balls: bool,
    slack: f64,
    seams: Vec<Seam>,
    /// For each seed, whether the hull needs it.
    pub(super) is_extreme: Vec<bool>,
}

/// For a difference of two seeds: the map from another such to how much further that reaches along their seam, and the
/// seam's spokes.
fn between(step: &Vector4<f64>, has_balls: bool, noise: f64) -> Option<(Matrix3x4<f64>, Matrix3<f64>)> {
    if !has_balls {
        let slope = -Vec3::new(step.x, step.y, step.w) / step.z;
        let reach = Matrix3x4::from_columns(&[Vec3::x(), Vec3::y(), slope, Vec3::z()]);
        return (step.z > noise).then(|| (reach, Matrix3::from_diagonal(&Vec3::new(1.0, 1.0, 0.0))));
    }
    let (length, axis) = (step.xyz().norm(), step.xyz().normalize());
    let (sin, first) = (-step.w / length, axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize());
    let cos = (1.0 - sin * sin).sqrt();
    let spoke = Matrix3::from_columns(&[first * cos, axis.cross(&first) * cos, axis * sin]);
    let mut reach = spoke.transpose().insert_column(3, 0.0);
    reach[(2, 3)] = 1.0;
    (length - step.w.abs() > noise).then_some((reach, spoke))
}

/// The cone between two balls that holds their points with some rational unit normals: two, or one for the whole cone.
/// Each ball is cut where it meets that.
pub(crate) fn between_balls(
    centres: [&Vector; 2],
    radii: [&Rational; 2],
    normals: &[Vector],
) -> (Piece, [HalfSpace; 2]) {
    let (mut axis, first) = (centres[1] - centres[0], &normals[0]);
    if let Some(chord) = normals.get(1).map(|second| second - first) {
        axis = &axis - &(&chord * &(chord.dot(&axis) / chord.norm_squared()));
    }
    let (level, square) = (axis.dot(first), axis.norm_squared());
    let middle = &axis * &(level.clone() / &square);
    let (spoke, shrink) = (first - &middle, Rounding::new(0.0).sqrt(&square.clone().recip()));
    let across = &axis.cross(&spoke) * &shrink;
    let rims = [0, 1].map(|end| centres[end] + &(&middle * radii[end]));
    let [own, other] = [0, 1].map(|end| axis.dot(centres[end]) + level.clone() * radii[end]);
    let cuts = [HalfSpace { normal: axis.clone(), offset: own }, HalfSpace { normal: -&axis, offset: -other }];
    (frustum(rims.each_ref(), radii, [&spoke, &across], shrink.square() * square), cuts)
}

fn frustum(centres: [&Vector; 2], radii: [&Rational; 2], [a, b]: [&Vector; 2], weight: Rational) -> Piece {
    let [wide, narrow] = if radii[0] >= radii[1] { [0, 1] } else { [1, 0] };
    let frame = Affine {
        axes: [a * radii[wide], b * radii[wide], centres[narrow] - centres[wide]],
        origin: centres[wide].clone(),
    };
    Piece::new(Stock::Frustum { top: radii[narrow].clone() / radii[wide], weight }, frame)
}

pub(crate) fn ball(centre: &Vector, radius: &Rational, cuts: Vec<HalfSpace>) -> Piece {
    let frame = Affine { origin: centre.clone(), ..Affine::scaling(&Vector::new(radius, radius, radius)) };
    Piece { stock: Stock::Ball, frame, cuts }
}

/// A plane that leaves of a ball little more than its patch, if that is small. `rim` has normals all round the patch, each
/// with the angle of its seam. The result does not depend on it, but the evaluator has less to look at.
fn floor(puck: &Puck, rim: &[(Vec3, f64)], cuts: &[HalfSpace]) -> Option<HalfSpace> {
    let middle = rim.iter().map(|(normal, _)| normal).sum::<Vec3>().try_normalize(1e-9)?;
    let normal = Vector([0, 1, 2].map(|i| shortest(middle[i], 1e-3)));
    let lowest =
        |(own, angle): &(Vec3, f64)| own.dot(&normal.to_f64()) - (angle / f64::from(STEPS)).powi(2) / 4.0 - 2e-3;
    let level = Some(shortest(rim.iter().map(lowest).fold(1.0, f64::min), 1e-3)).filter(|level| *level > 0.7)?;
    // A rim may as well be about a small hole in a large patch, which then has the opposite point.
    let opposite = &puck.centre - &(&normal * &puck.tube);
    let is_gone = |cut: &HalfSpace| {
        (cut.normal.dot(&opposite) - &cut.offset).to_f64() > 0.01 * cut.normal.to_f64().norm() * puck.tube.to_f64()
    };
    cuts.iter()
        .any(is_gone)
        .then(|| HalfSpace { offset: -(normal.dot(&puck.centre) + level * &puck.tube), normal: -&normal })
}

impl Seams {
    pub(super) fn new(pucks: &Pucks) -> Self {
        let (seeds, noise) = (pucks.all(), 1e-10 * pucks.reach().max(1.0));
        let (count, has_balls) = (seeds.len(), seeds.iter().any(|puck| !puck.tube.is_zero()));
        let rough: Vec<_> =
            seeds.iter().map(|puck| puck.centre.to_f64().push(puck.radius.to_f64() + puck.tube.to_f64())).collect();
        let spans: Vec<_> = seeds.iter().map(|puck| Angles::of(puck.around.as_ref())).collect();
        let (mut seams, mut is_extreme, mut rivals) = (Vec::new(), vec![false; count], Vec::from_iter(0..count));
        for (first, second) in (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second))) {
            let is_straight = first >= pucks.rounds.len();
            let ends @ [i, j] = if rough[first].z <= rough[second].z { [first, second] } else { [second, first] };
            let step = rough[j] - rough[i];
            let is_known = is_straight && is_extreme[i] && is_extreme[j];
            let Some((reach, spoke)) = (!is_known).then(|| between(&step, has_balls, noise)).flatten() else {
                continue;
            };
            checkpoint();
            let mut angles = spans[i].meet(&spans[j]);
            for place in 0..count {
                let other = rivals[place];
                let share = || (rough[other] - rough[i]).dot(&step) / step.norm_squared();
                let lost = match Lead::of(&(reach * (rough[other] - rough[i])), noise) {
                    _ if angles.is_empty() => break,
                    Lead::At(lead) if other != i && other != j => lead.meet(&spans[other]),
                    // Of the seeds along one seam, the outermost two have it.
                    Lead::Tie if (share() - 0.5).abs() > 0.5 + noise / step.norm() => spans[other].clone(),
                    _ => continue,
                };
                angles = angles.without(&lost);
                if angles.is_empty() {
                    rivals[..=place].rotate_right(1);
                }
            }
            let runs = angles.runs();
            if !runs.is_empty() {
                (is_extreme[i], is_extreme[j]) = (true, true);
                seams.extend((!is_straight).then_some(Seam { ends, spoke, runs }));
            }
        }
        if has_balls && seams.is_empty() && !is_extreme.contains(&true) {
            is_extreme[(0..count).max_by(|&i, &j| rough[i].w.total_cmp(&rough[j].w)).unwrap_or(0)] = true;
        }
        Self { seeds, has_balls, slack: pucks.slack(), seams, is_extreme }
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let size = |seed: usize| if self.has_balls { &self.seeds[seed].tube } else { &self.seeds[seed].radius };
        let (mut pieces, mut corners, mut directions) = (Vec::new(), Vec::new(), Directions::default());
        let (mut cuts, mut rims) = (vec![Vec::new(); self.seeds.len()], vec![Vec::new(); self.seeds.len()]);
        for Seam { ends, spoke, runs } in &self.seams {
            let (centres, radii) = (ends.map(|seed| &self.seeds[seed].centre), ends.map(size));
            for &[start, length] in runs {
                let angles = if length == TAU { vec![0.0] } else { vec![start, start + length] };
                let normal = |angle: f64| spoke * Vec3::new(libm::cos(angle), libm::sin(angle), 1.0);
                let normals: Vec<_> = angles.into_iter().map(|angle| directions.near(&normal(angle))).collect();
                let along =
                    (0..=STEPS).map(|step| (normal(start + length * f64::from(step) / f64::from(STEPS)), length));
                ends.iter().for_each(|&seed| rims[seed].extend(along.clone()));
                if normals.get(1) == normals.first() {
                    continue;
                }
                let mut cone = match self.has_balls {
                    false => frustum(centres, radii, [&Vector::axis(0), &Vector::axis(1)], 1.into()),
                    true => {
                        let (cone, planes) = between_balls(centres, radii, &normals);
                        // Two runs of one seam have slightly different rims, and each would cut into the other.
                        ends.iter()
                            .zip(planes)
                            .filter(|_| runs.len() == 1)
                            .for_each(|(&seed, rim)| cuts[seed].push(rim));
                        cone
                    }
                };
                if let [from, to] = &normals[..] {
                    let [start, end] = [0, 1].map(|end| [from, to].map(|normal| centres[end] + &(normal * radii[end])));
                    let normal = (&end[0] - &start[0]).cross(&(to - from));
                    cone.cuts.push(HalfSpace { offset: normal.dot(&start[0]), normal });
                    corners.extend(start.into_iter().chain(end));
                }
                pieces.push(cone);
            }
        }
        // The end of an arc is a seed too, and may be off it by a rounding.
        let touched: Vec<_> = corners.iter().map(Vector::to_f64).collect();
        let is_new = |point: Vec3| touched.iter().all(|corner| (corner - point).norm() > self.slack);
        for (seed, (puck, mut cuts)) in
            self.seeds.iter().zip(cuts).enumerate().filter(|(seed, _)| self.is_extreme[*seed])
        {
            if !puck.tube.is_zero() {
                cuts.extend(floor(puck, &rims[seed], &cuts));
                pieces.push(ball(&puck.centre, &puck.tube, cuts));
            } else if puck.radius.is_zero() && is_new(puck.centre.to_f64()) {
                corners.push(puck.centre.clone());
            }
        }
        pieces.extend(polytope(&corners).map(|stock| Piece::new(stock, Affine::identity())));
        pieces
    }
}
