//! Sweeps about the `z` axis, smoothly or in straight steps. The figure's `x` is the distance from it, and its `y` the height.

use std::sync::Arc;

use nalgebra::Matrix2;
use rug::Rational;
use selvedge_model::csg::{Affine, Bend, Compound, Csg, Node, Operator, Outline, Piece, Primitive, Stock, Vector};

use super::skin::skin;
use crate::bands::wedge;
use crate::figure::{Figure, Tile, keeps_circles};
use crate::numbers::{ROUNDING, Vec3, decimal, point, polar, slack};
use crate::sketch::true_up;
use crate::{Error, Result};

/// The angles that a figure is swept through, counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    /// Where it starts, in degrees from the `x` axis.
    pub start: f64,
    /// How far it goes: more than 0, and 360 at most.
    pub degrees: f64,
    /// In how many straight steps, if it is not round.
    pub steps: Option<usize>,
}

impl Turn {
    /// The directions at the ends of some steps, each of less than half a turn.
    fn spokes(self, steps: usize) -> Vec<Vector> {
        let steps = steps.max((self.degrees / 180.0) as usize + 1);
        (0..=steps).map(|step| polar(self.start + self.degrees * step as f64 / steps as f64)).collect()
    }
}

impl Tile {
    /// Bounds of its `x`.
    fn rough_range(&self) -> [f64; 2] {
        let (row, shift): (Vec3, _) = (self.placement.rough().row(0).transpose(), self.placement.origin[0].to_f64());
        let x = |point: &Vector| row.dot(&point.to_f64()) + shift;
        let values = self.outline.sides().flat_map(|(side, _)| match &side.bend {
            Bend::Line => vec![x(&side.start)],
            Bend::Arc { centre, .. } => {
                [-1.0, 1.0].map(|sign| x(centre) + sign * row.norm() * (&side.start - centre).to_f64().norm()).into()
            }
            Bend::Bezier(inner) => inner.iter().chain([&side.start]).map(x).collect(),
        });
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
    }

    /// What its part at positive `x` sweeps in a whole turn.
    fn turned(&self, slack: f64) -> Result<Primitive> {
        let no_form = Error::NoCurvedForm("it turns a Bézier curve, or a part of a tilted ellipse");
        let [x, y] = [0, 1].map(|i| Vector::new(&self.placement.axes[0][i], &self.placement.axes[1][i], 0));
        let is_upright = x.direction().dot(&y.direction()).abs() < 1e-10;
        if let Some(Affine { axes: [a, b, _], origin }) = self.as_disc() {
            let (centre, radius, axis) = (Vector::new(0, 0, &origin[1]), origin[0].clone(), Vector::axis(2));
            let [width, height] = [0, 1].map(|i| ROUNDING.norm(&Vector::new(&a[i], &b[i], 0)));
            if is_upright && radius.to_f64().abs() <= slack {
                return Ok(Primitive::Ellipsoid {
                    centre,
                    axes: Affine::scaling(&Vector::new(&width, &width, height)).axes,
                });
            } else if radius >= width && keeps_circles(&self.placement) {
                return Ok(Primitive::Torus { centre, axis, radius, tube: width });
            } else if radius >= width && !is_upright {
                let shape = Matrix2::from_columns(&[a.to_f64().xy(), b.to_f64().xy()]).svd(true, false);
                let major = shape.u.unwrap_or_default().column(0) * shape.singular_values[0];
                let major = point(&(Vec3::new(major.x, 0.0, major.y) * major.x.signum()));
                let (axis, minor) =
                    (if major[2].is_negative() { -&axis } else { axis }, decimal(shape.singular_values[1]));
                return Ok(Primitive::EllipticTorus { centre, axis, radius, major, minor });
            }
        }
        // A figure that is stretched along the axis is turned first, and stretched afterwards.
        let stretch = if self.has_arcs() && is_upright {
            ROUNDING.sqrt(&(y.norm_squared() / x.norm_squared()))
        } else {
            1.into()
        };
        let squeeze = Affine::scaling(&Vector::new(1, stretch.clone().recip(), 1));
        let mut outline = self.under(&squeeze.after(&self.placement)).ok_or(no_form.clone())?;
        outline.sides().all(|(side, _)| !matches!(side.bend, Bend::Bezier(_))).then_some(()).ok_or(no_form)?;
        true_up(&mut outline, slack);
        Ok(Compound::from(Piece::new(Stock::Lathe(outline.into()), Affine::scaling(&Vector::new(1, 1, stretch))))
            .into())
    }

    /// What it sweeps in straight steps: a prism for each, cut where it meets the next.
    fn stepped(&self, spokes: &[Vector], reach: &Rational) -> Primitive {
        let piece = |pair: &[Vector]| {
            let (middle, along) = (&(&pair[0] + &pair[1]) / &Rational::from(2), &(&pair[1] - &pair[0]) * reach);
            let frame = Affine { origin: &along / &Rational::from(-2), axes: [middle, Vector::axis(2), along] };
            let own = self.prism(&Vector::axis(2), Rational::ONE);
            Piece { frame: frame.after(&own.frame), cuts: wedge(&Vector::default(), [&pair[0], &pair[1]]), ..own }
        };
        Compound { pieces: spokes.windows(2).map(piece).collect(), seeds: None }.into()
    }
}

impl Figure {
    /// Bounds of its `x`, which are found without evaluating it.
    pub fn rough_x_range(&self) -> [f64; 2] {
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        for node in &self.nodes {
            ranges.push(match *node {
                Node::Empty => [0.0; 2],
                Node::Leaf(tile) => self.tiles[tile].rough_range(),
                Node::Operation(operator, left, right) => match (operator, ranges[left], ranges[right]) {
                    (Operator::Difference, own, _) => own,
                    (Operator::Intersection, [a, b], [c, d]) => [a.max(c), b.min(d)],
                    (_, [a, b], [c, d]) => [a.min(c), b.max(d)],
                },
            });
        }
        ranges.pop().unwrap_or_default()
    }
}

/// The solid that a figure at positive `x` sweeps. `name` stands for the faces that are not from one of its outlines.
pub fn revolve(name: Arc<str>, figure: &Figure, turn: Turn, tolerance: f64) -> Result<Csg> {
    let far = figure.tiles.iter().map(|tile| tile.rough_range()[1]).fold(0.0, f64::max);
    let (slack, reach) = (slack(tolerance, far), decimal(far.ceil() + 1.0));
    if let Some(spokes) = turn.steps.map(|steps| turn.spokes(steps)) {
        if !figure.is_straight() {
            return figure.solid(|tile| Ok(tile.stepped(&spokes, &reach)));
        }
        let (mut outline, is_closed) = (figure.outline(tolerance)?, turn.degrees == 360.0);
        true_up(&mut outline, slack);
        let level = |spoke: &Vector| {
            let place = |Vector([x, y, _]): &Vector| Vector::new(x.clone() * &spoke[0], x.clone() * &spoke[1], y);
            outline.sides().map(|(side, _)| place(&side.start)).collect()
        };
        let levels = spokes[usize::from(is_closed)..].iter().map(level).collect();
        return Ok(Csg::alone(name, skin(&outline, levels, is_closed, |_, _| true), Affine::identity()));
    }
    let whole = figure.solid(|tile| tile.turned(slack))?;
    if turn.degrees == 360.0 || figure.is_empty() {
        return Ok(whole);
    }
    let turned = Affine { axes: [Vector::axis(1), Vector::axis(0), Vector::axis(2)], origin: Vector::default() };
    let [low, high] = figure.clone().mapped(&turned).rough_x_range();
    let [low, high] = [low.floor() - 1.0, high.ceil() + 1.0].map(decimal);
    let rim =
        turn.spokes((turn.degrees / 100.0) as usize + 1).into_iter().map(|spoke| &spoke * &(reach.clone() * 2u32));
    let outline = Outline::of_polygons([rim.chain((turn.degrees != 180.0).then(Vector::default))]).into();
    let frame = Affine { origin: Vector::new(0, 0, &low), ..Affine::scaling(&Vector::new(1, 1, high - low)) };
    let sector = Compound::from(Piece::new(Stock::Prism { outline, taper: 1.into() }, frame));
    let mut csg = Csg::default();
    let both = [whole, Csg::alone(name, sector.into(), Affine::identity())].map(|tree| csg.graft(&tree, Clone::clone));
    csg.fold(Operator::Intersection, both.into());
    Ok(csg)
}
