//! `linear_extrude` and `rotate_extrude`, and the slices into which OpenSCAD cuts a side that is warped.

use std::collections::BinaryHeap;

use nalgebra::{Matrix3, Rotation3};
use rug::Rational;
use selvedge_construct::{Error, Figure, Turn, Vec3, area, decimal, extrude, revolve, skin};
use selvedge_model::csg::{Affine, Csg, Operator, Outline, Primitive, Side, Vector};

use super::super::curve::{Curve, Dialect};
use super::super::design::Node;
use super::super::node::Extrusion;
use super::solids::mapped;
use super::{Lowering, Setting, Stop};

impl Extrusion {
    /// What has happened to the figure at a share of the height.
    fn map_at(&self, share: f64) -> Matrix3<f64> {
        let [x, y] = self.scale.each_ref().map(|factor| 1.0 + (factor.to_f64() - 1.0) * share);
        Matrix3::from_diagonal(&Vec3::new(x, y, 1.0))
            * Rotation3::from_axis_angle(&Vec3::z_axis(), -self.twist.to_radians() * share)
    }

    fn slice_count(&self, corners: &[Vec3]) -> usize {
        let Curve { count, angle, length } = self.curve;
        let (twist, height) = (self.twist.abs(), self.height[2].to_f64());
        let furthest = |map: Matrix3<f64>| corners.iter().map(|corner| (map * corner).norm()).fold(0.0, f64::max);
        // The furthest corner follows a helix, which widens if the scale is even.
        let growth = if self.scale[0] == self.scale[1] { self.scale[0].to_f64() - 1.0 } else { 0.0 };
        let speed = |step: u32| growth.hypot(twist.to_radians() * (1.0 + growth * (f64::from(step) + 0.5) / 1000.0));
        let helix = height.hypot(furthest(Matrix3::identity()) * (0..1000).map(speed).sum::<f64>() / 1000.0);
        let slices = match (twist > 0.0, count > 0.0) {
            (true, true) => twist * count / 360.0,
            (true, false) => (twist / angle).min(helix / length),
            (false, true) => count,
            (false, false) => height.hypot(furthest(self.map_at(1.0) - Matrix3::identity())) / length,
        };
        self.slices.unwrap_or(slices.max(twist / 120.0).ceil().clamp(1.0, 1e9) as usize)
    }

    /// A polygon with more corners along its sides, as the releases after 2021.01 give it. The longest pieces are cut first.
    fn divided(&self, contour: &[Side]) -> Vec<Vector> {
        let ends = |side: usize| [side, (side + 1) % contour.len()].map(|corner| &contour[corner].start);
        let length = |[start, end]: [&Vector; 2]| {
            [0.0, 1.0].map(|share| (self.map_at(share) * (end - start).to_f64()).norm()).into_iter().fold(0.0, f64::max)
        };
        let lengths: Vec<_> = (0..contour.len()).map(ends).map(length).collect();
        let by_length = || {
            lengths
                .iter()
                .map(|own| (own / self.curve.length).ceil())
                .sum::<f64>()
                .min((360.0 / self.curve.angle).ceil())
        };
        let wanted = self
            .segments
            .unwrap_or_else(|| if self.curve.count > 0.0 { self.curve.count } else { by_length() } as usize);
        let (mut pieces, need) = (vec![1u32; contour.len()], |side: usize, pieces: u32| {
            ((lengths[side] / (f64::from(pieces) + 0.5)).to_bits(), side)
        });
        let mut queue: BinaryHeap<_> = (0..contour.len()).map(|side| need(side, 1)).collect();
        for _ in contour.len()..wanted.min(100_000) {
            let Some((_, side)) = queue.pop() else { break };
            pieces[side] += 1;
            queue.push(need(side, pieces[side]));
        }
        let along = |(side, count): (usize, u32)| {
            let [start, end] = ends(side);
            (0..count).map(move |step| start + &(&(end - start) * &Rational::from((step, count))))
        };
        pieces.into_iter().enumerate().flat_map(along).collect()
    }

    /// The mesh through so many slices. Each quadrilateral is cut along its shorter diagonal.
    fn sliced(&self, outline: &Outline, corners: &[Vec3], slices: usize) -> Primitive {
        let maps: Vec<_> = (0..=slices).map(|slice| self.map_at(slice as f64 / slices as f64)).collect();
        let level = |(slice, map): (usize, &Matrix3<f64>)| {
            let rise = &self.height * &Rational::from((slice, slices));
            corners
                .iter()
                .map(|corner| map * corner)
                .map(|at| &Vector::new(decimal(at.x), decimal(at.y), 0) + &rise)
                .collect()
        };
        let is_hole =
            |contour: &Vec<Side>| area(&Vec::from_iter(contour.iter().map(|side| side.start.to_f64()))).z < 0.0;
        let in_hole: Vec<_> =
            outline.0.iter().flat_map(|contour| std::iter::repeat_n(is_hole(contour), contour.len())).collect();
        let narrows_away = self.scale.iter().any(Rational::is_zero);
        let from_start = |slice: usize, [start, end]: [usize; 2]| {
            let diagonal =
                |from: usize, to: usize| (maps[slice + 1] * corners[to] - maps[slice] * corners[from]).norm();
            let [own, other] = [diagonal(start, end), diagonal(end, start)];
            let is_shorter = if (own - other).abs() > 5e-6 * (own + other) {
                own < other
            } else {
                in_hole[start] == (self.twist <= 0.0)
            };
            is_shorter != (narrows_away && slice + 1 == slices)
        };
        skin(outline, maps.iter().enumerate().map(level).collect(), false, from_start)
    }
}

impl Lowering<'_> {
    pub(super) fn extrusion(&mut self, node: &Node, extrusion: &Extrusion, setting: Setting) -> Result<Csg, Stop> {
        let figure = self.figure_of(node, Operator::Union, &Affine::identity(), setting)?;
        let straight = match extrusion.twist == 0.0 || figure.is_empty() {
            true => extrude(&figure, &extrusion.height, &extrusion.scale),
            false => Err(Error::NoCurvedForm("a twist makes no surface that we have")),
        };
        let tree = match straight {
            Err(Error::NoCurvedForm(_)) if setting.is_faceted => {
                let mut outline = figure.outline(self.tolerance(setting))?;
                let rough = |outline: &Outline| Vec::from_iter(outline.sides().map(|(side, _)| side.start.to_f64()));
                let slices = extrusion.slice_count(&rough(&outline));
                if self.design.dialect == Dialect::Later {
                    outline = Outline::of_polygons(outline.0.iter().map(|contour| extrusion.divided(contour)));
                }
                self.budget.spend(outline.sides().count().max(1).saturating_mul(slices)).map_err(Stop::Failed)?;
                Csg::alone(node.name(), extrusion.sliced(&outline, &rough(&outline), slices), Affine::identity())
            }
            tree => tree?,
        };
        Ok(if extrusion.is_centred {
            mapped(&tree, &Affine::translation(&extrusion.height / &Rational::from(-2)))
        } else {
            tree
        })
    }

    pub(super) fn revolution(
        &mut self,
        node: &Node,
        (start, degrees): (Option<f64>, f64),
        curve: &Curve,
        setting: Setting,
    ) -> Result<Csg, Stop> {
        let (tolerance, is_stepped) = (self.tolerance(setting), curve.is_polygon(self.facets(setting)));
        let mut figure = self.figure_of(node, Operator::Union, &Affine::identity(), setting)?;
        if is_stepped && figure.is_straight() {
            figure = Figure::simple(node.name(), figure.outline(tolerance)?);
        }
        let slack = tolerance.max(1e-9);
        let range = match figure.rough_x_range() {
            [low, high] if low < -slack && high > slack => figure.x_range(tolerance)?,
            range => Some(range).filter(|_| !figure.is_empty()),
        };
        let Some([low, high]) = range else { return Ok(Csg::default()) };
        if low < -slack && high > slack {
            self.warn(
                node,
                &format!("its figure lies across the axis, from x = {low:.3} to {high:.3}, so it is empty"),
                true,
            );
            return Ok(Csg::default());
        }
        // In release 2021.01 a whole turn starts on the negative x axis, and a partial one on the positive.
        let mut start = start.unwrap_or(if degrees == 360.0 { 180.0 } else { 0.0 }) + degrees.min(0.0);
        if low < -slack {
            (figure, start) = (figure.mapped(&Affine::scaling(&Vector::new(-1, 1, 1))), start + 180.0);
        }
        let steps = curve.sides(high.max(-low)) as f64 * degrees.abs() / 360.0;
        let steps = if self.design.dialect == Dialect::Later { steps.ceil() } else { steps } as usize;
        if is_stepped && curve.count == 0.0 {
            self.budget.spend(steps.saturating_mul(figure.side_count())).map_err(Stop::Failed)?;
        }
        Ok(revolve(
            node.name(),
            &figure,
            Turn { start, degrees: degrees.abs(), steps: is_stepped.then_some(steps) },
            tolerance,
        )?)
    }
}
