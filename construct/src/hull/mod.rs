//! Convex hulls, from the seeds of their operands.

pub(crate) mod plane;
pub(crate) mod points;
pub(crate) mod pucks;
pub(crate) mod seams;
pub(crate) mod seeds;
pub(crate) mod stacks;
mod zone;

use std::sync::Arc;

use pucks::{Puck, Pucks, common_frame};
use seams::Seams;
use selvedge_model::csg::{Affine, Compound, Csg, Node, Operator, Outline, Piece, Seeds, Stock};

use crate::boundary::{evaluate, operands};
use crate::figure::Figure;
use crate::numbers::{Vec3, point};
use crate::{Error, Result};

/// The work for seams grows with the square of the number of seeds, or faster.
const MOST_SEEDS: usize = 20_000;

/// The seeds of a whole tree, and points that have to be within their hull.
fn gather(csg: &Csg, tolerance: f64) -> Result<(Seeds, Vec<Vec3>)> {
    let (mut all, mut doubts) = (Seeds::default(), Vec::new());
    for operand in operands(csg) {
        let (own, more) = match seeds::of_primitive(&operand) {
            Some((own, _)) => (own, Vec::new()),
            None => seeds::of_boundary(&evaluate(&operand, tolerance)?)?,
        };
        all.points.extend(own.points);
        all.rounds.extend(own.rounds);
        doubts.extend(more);
    }
    Ok((all, doubts))
}

fn has_seams(pucks: &Pucks) -> bool {
    pucks.rounds.iter().all(Puck::is_ball) || pucks.rounds.iter().all(|puck| puck.tube.is_zero())
}

/// The hull of some seeds, which keeps them.
pub(crate) fn compound(mut pucks: Pucks) -> Result<Compound> {
    let pieces = if pucks.rounds.is_empty() {
        let stock = points::polytope(&pucks.points);
        if let Some(Stock::Convex { points, .. }) = &stock {
            pucks.points.clone_from(points);
        }
        Vec::from_iter(stock.map(|stock| Piece::new(stock, Affine::identity())))
    } else {
        pucks.points = points::extreme(&pucks.points);
        if pucks.count() > MOST_SEEDS {
            return Err(Error::Failed(format!("it has round parts, and more than {MOST_SEEDS} of those and corners")));
        }
        if has_seams(&pucks) { Seams::new(&pucks).pieces() } else { stacks::pieces(&pucks)? }
    };
    Ok(Compound { pieces, seeds: Some(pucks.into_seeds()) })
}

/// The convex hull of a solid. `name` stands for it in messages and on faces.
pub fn hull(name: Arc<str>, csg: &Csg, tolerance: f64) -> Result<Csg> {
    let (seeds, doubts) = gather(csg, tolerance)?;
    let frame = common_frame(seeds.rounds.iter());
    let pucks = Pucks::new(&seeds, &frame, tolerance)?;
    if !doubts.is_empty() {
        let inverse = frame.inverse().unwrap_or_else(Affine::identity);
        let doubts = points::extreme(&Vec::from_iter(doubts.iter().map(|doubt| inverse.point(&point(doubt)))));
        let mut with_doubts = Pucks { points: points::extreme(&pucks.points), ..pucks.clone() };
        let count = with_doubts.count();
        with_doubts.points.extend(doubts);
        if !has_seams(&pucks)
            || with_doubts.count() > MOST_SEEDS
            || Seams::new(&with_doubts).is_extreme[count..].contains(&true)
        {
            return Err(Error::NoCurvedForm("an operand has an outermost edge that is neither a line nor an arc"));
        }
    }
    Ok(Csg::alone(name, compound(pucks)?.into(), frame))
}

/// The hull of points and discs in the plane.
pub(crate) fn flat_hull(name: Arc<str>, seeds: &Seeds, tolerance: f64) -> Result<Figure> {
    let frame = common_frame(seeds.rounds.iter());
    let pucks = Pucks::new(seeds, &frame, tolerance)?;
    let contour = Some(plane::contour(&pucks)).filter(|contour| contour.len() > 2 || !pucks.rounds.is_empty());
    Ok(Figure::simple(name, Outline(contour.filter(|contour| !contour.is_empty()).into_iter().collect()))
        .mapped(&frame))
}

/// The convex hull of a figure of lines and arcs.
pub fn plane_hull(name: Arc<str>, figure: &Figure, tolerance: f64) -> Result<Figure> {
    let no_form = || Error::NoCurvedForm("an outline has a Bézier curve");
    let mut all = Seeds::default();
    if figure.nodes.iter().all(|node| matches!(node, Node::Leaf(_) | Node::Operation(Operator::Union, ..))) {
        for tile in &figure.tiles {
            seeds::add(&mut all, &seeds::of_outline(&tile.outline).ok_or_else(no_form)?, &tile.placement);
        }
    } else {
        let (round, frame) = figure.rounded();
        seeds::add(&mut all, &seeds::of_outline(&round.outline(tolerance)?).ok_or_else(no_form)?, &frame);
    }
    flat_hull(name, &all, tolerance)
}
