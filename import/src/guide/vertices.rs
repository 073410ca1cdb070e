//! Finds where the walls of each vertex meet, and gives it a ball that holds whatever they miss each other by.

use nalgebra::Matrix3;
use petgraph::unionfind::UnionFind;
use selvedge_brep::Boxes;

use super::junction::Junction;
use crate::form::{Form, Kind, crossing};
use crate::{Vec3, grown};

/// The least radius of a ball, in grains.
const LEAST_RADIUS: f64 = 1e4;

#[derive(Clone, Default)]
pub(super) struct Vertex {
    /// Where the input has it.
    pub(super) given: Vec3,
    /// For each of its edges, the two walls that cross in that.
    pub(super) curves: Vec<[usize; 2]>,
    pub(super) walls: Vec<usize>,
}

/// A vertex on the exact walls.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub(super) centre: Vec3,
    core: f64,
    /// The radius at which it looks like a point, and the curvature of its walls shows if that matters.
    wish: f64,
}

/// Whether a point is clear of a form's apex, and of any point at which it meets its axis at an angle.
fn is_regular(form: &Form, point: &Vec3) -> bool {
    form.clearance(point) > 1e-7 || form.kind == Kind::Sphere
}

impl Vertex {
    /// The nearest point to all its walls. Where they hardly fix it, it stays within `limit` of the input's.
    fn centre(&self, forms: &[Form], limit: f64) -> Vec3 {
        let forms = || self.walls.iter().map(|&wall| &forms[wall]);
        if let Some(apex) = forms().filter_map(Form::waist).find(|apex| (apex - self.given).norm() <= limit) {
            return apex;
        }
        // A crease is a line, whichever side of it a point is on.
        let held = |form: &Form| form.crease(&self.given, limit).map_or(vec![form.clone()], |own| own.planes.into());
        let forms = Vec::from_iter(forms().flat_map(held));
        let descend = |damping: f64| {
            let mut point = self.given;
            for _ in 0..8 {
                let levels = forms.iter().filter(|form| is_regular(form, &point)).map(|form| form.level(&point));
                let (matrix, pull) = levels.fold(
                    (Matrix3::identity() * damping, Vec3::zeros()),
                    |(matrix, pull), (distance, normal)| {
                        (matrix + normal * normal.transpose(), pull + normal * distance)
                    },
                );
                let step = matrix.cholesky()?.solve(&pull);
                point -= step;
                if step.amax() <= 1e-15 * point.amax() {
                    break;
                }
            }
            Some(point).filter(|point| (point - self.given).norm() <= limit)
        };
        [1e-12, 1e-7, 1e-3].into_iter().find_map(descend).unwrap_or(self.given)
    }

    pub(super) fn place(&self, forms: &[Form], [size, limit, grain]: [f64; 3]) -> Placed {
        let centre = self.centre(forms, limit);
        let own = Vec::from_iter(self.walls.iter().map(|&wall| &forms[wall]));
        let (miss, tightest) = own.iter().fold((0.0f64, f64::INFINITY), |(miss, tightest), form| {
            (miss.max(form.distance(&centre).abs()), tightest.min(form.tightest(&centre)))
        });
        let off_curve = |pair: &[usize; 2]| {
            let bent = (miss * tightest.min(1e3)).sqrt();
            crossing(pair.map(|wall| &forms[wall]), &centre, bent).map_or(bent, |point| (point - centre).norm())
        };
        let stray = self.curves.iter().filter(|_| miss > 0.01 * grain).map(off_curve).fold(miss, f64::max);
        let normals = Vec::from_iter(own.iter().map(|form| form.normal(&centre)));
        let is_plain = own.iter().all(|form| is_regular(form, &centre) && form.crease(&centre, grain).is_none())
            && match normals[..] {
                [a, b] => a.cross(&b).norm() > 0.05,
                [a, b, c] => a.cross(&b).dot(&c).abs() > 0.05,
                _ => false,
            };
        Placed {
            centre,
            core: (2.5 * stray).max(LEAST_RADIUS * grain),
            wish: (8.0 * stray).max(if is_plain { 0.0 } else { (0.02 * tightest).min(1e-3 * size) }),
        }
    }
}

/// The junctions, and that of each vertex. Those whose cores nearly meet share one, and so do the given pairs.
pub(super) fn junctions(vertices: &[Placed], pairs: &[[usize; 2]]) -> (Vec<Junction>, Vec<usize>) {
    let mut joined = UnionFind::new(vertices.len());
    pairs.iter().for_each(|&[a, b]| _ = joined.union(a, b));
    loop {
        let (mut groups, mut numbers) = (Vec::<Vec<usize>>::new(), vec![None; vertices.len()]);
        let mut number = |vertex: usize| {
            let own = *numbers[joined.find_mut(vertex)].get_or_insert(groups.len());
            groups.resize_with(groups.len().max(own + 1), Vec::new);
            groups[own].push(vertex);
            own
        };
        let homes = Vec::from_iter((0..vertices.len()).map(&mut number));
        let whole = |group: &Vec<usize>| {
            let members = || group.iter().map(|&vertex| &vertices[vertex]);
            let centre = members().map(|own| own.centre).sum::<Vec3>() / group.len() as f64;
            let core = members().map(|own| 1.5 * (own.centre - centre).norm() + own.core).fold(0.0, f64::max);
            let wish = members().map(|own| own.wish).fold(if group.len() > 1 { 8.0 * core } else { 0.0 }, f64::max);
            Placed { centre, core, wish }
        };
        let balls = Vec::from_iter(groups.iter().map(whole));
        let (boxes, mut is_settled) =
            (Boxes::new(balls.iter().map(|own| grown([own.centre; 2], 1.5 * own.core))), true);
        let apart = |a: usize, b: usize| (balls[a].centre - balls[b].centre).norm();
        for (own, ball) in balls.iter().enumerate() {
            for other in boxes
                .near(&ball.centre, 1.5 * ball.core)
                .filter(|&other| apart(own, other) < 1.5 * (ball.core + balls[other].core))
            {
                is_settled &= !joined.union(groups[own][0], groups[other][0]);
            }
        }
        // Each round that does not end the loop has joined two groups.
        if is_settled {
            let junction = |(own, ball): (usize, &Placed)| {
                let others = boxes.near(&ball.centre, 5.0 * ball.wish).filter(|&other| other != own);
                Junction::new(
                    ball.centre,
                    ball.core,
                    others.map(|other| 0.2 * apart(own, other)).fold(ball.wish, f64::min).max(ball.core),
                )
            };
            return (balls.iter().enumerate().map(junction).collect(), homes);
        }
    }
}
