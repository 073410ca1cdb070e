//! Minkowski sums of solids. A sum distributes over unions, and each pair of operands takes the first way that fits it.

mod plane;
mod polyhedron;

use std::cell::OnceCell;
use std::sync::Arc;

pub use plane::plane_sum;
use polyhedron::Polyhedron;
use rug::Rational;
use selvedge_brep::{Brep, MassProperties, Meter};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Compound, Csg, Leaf, NodeId, Operator, Outline, Piece, Seeds, Stock, Vector};

use crate::boundary::{Course, Equation, course, evaluate, is_polyhedron, level_outline, operands, slice};
use crate::figure::Figure;
use crate::hull::pucks::{Pucks, common_frame};
use crate::hull::stacks::Stack;
use crate::hull::{compound, seeds};
use crate::numbers::decimal;
use crate::sweep::{Turn, revolve};
use crate::{Error, Result};

/// The convex sums that one sum may be made of.
const MOST_PIECES: usize = 20_000;

/// A solid that is no union.
struct Operand {
    tree: Csg,
    seeds: Seeds,
    is_convex: bool,
    boundary: OnceCell<Result<Brep>>,
    tolerance: f64,
}

/// A figure between two heights.
type Slab = (Outline, [Rational; 2]);

impl Operand {
    fn new(tree: Csg, tolerance: f64) -> Result<Self> {
        let known = seeds::of_primitive(&tree);
        let (seeds, is_convex) = known.clone().unwrap_or_default();
        let mut operand = Self { tree, seeds, is_convex, boundary: OnceCell::new(), tolerance };
        if known.is_none() {
            operand.seeds = seeds::of_boundary(operand.boundary()?)?.0;
        }
        if !is_convex && let Some(polyhedron) = operand.polyhedron(&Affine::identity())? {
            let is_convex = polyhedron.is_convex();
            operand.seeds = seeds::of_boundary(operand.boundary()?)?.0;
            operand.is_convex = is_convex;
        } else if known.is_none() {
            operand.is_convex = operand.fills_hull()?;
        }
        Ok(operand)
    }

    fn boundary(&self) -> Result<&Brep> {
        self.boundary.get_or_init(|| evaluate(&self.tree, self.tolerance)).as_ref().map_err(Clone::clone)
    }

    /// Whether it is round and has the volume of its hull, such as half a ball.
    fn fills_hull(&self) -> Result<bool> {
        let frame = common_frame(self.seeds.rounds.iter());
        let hull = Pucks::new(&self.seeds, &frame, self.tolerance).and_then(compound);
        let (Ok(hull), 1) = (hull, self.boundary()?.shells.len()) else { return Ok(false) };
        let hull = evaluate(&Csg::alone("hull".into(), hull.into(), frame), 0.0)?;
        let [own, other] = [self.boundary()?, &hull].map(|brep| brep.measure(&Meter::current()).ok());
        let is_same = |(own, other): (MassProperties, MassProperties)| {
            (own.volume - other.volume).abs() <= 1e-9 * own.volume && (own.area - other.area).abs() <= 1e-8 * own.area
        };
        Ok(own.zip(other).is_some_and(is_same))
    }

    fn polyhedron(&self, map: &Affine) -> Result<Option<Polyhedron<'_>>> {
        let brep = if self.seeds.rounds.is_empty() { Some(self.boundary()?) } else { None };
        Ok(brep.filter(|brep| is_polyhedron(brep)).map(|brep| Polyhedron::new(brep, map)))
    }

    /// Its image under a map as a few upright prisms, if it is that.
    fn slabs(&self, map: &Affine) -> Result<Option<Vec<Slab>>> {
        let mut image = Csg::default();
        image.graft_under(&self.tree, map);
        let own = (!map.is_identity()).then(|| evaluate(&image, self.tolerance)).transpose()?;
        let (brep, mut levels) = (own.as_ref().map_or_else(|| self.boundary(), Ok)?, Vec::new());
        for equation in brep.faces.keys().map(|face| Equation::of(brep, face)).filter(|equation| !equation.is_upright())
        {
            let Some((level, _)) = equation.level() else { return Ok(None) };
            levels.push(level);
        }
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|a, b| *a - *b < 1e-9);
        let slab = |pair: &[f64]| {
            let outline = match levels.len() {
                2 => level_outline(brep, |_, up| up, self.tolerance)?,
                _ => slice(&image, (pair[0] + pair[1]) / 2.0, true, self.tolerance.min((pair[1] - pair[0]) / 8.0))?,
            };
            Ok((outline, [decimal(pair[0]), decimal(pair[1])]))
        };
        (levels.len() <= 16).then(|| levels.windows(2).map(slab).collect()).transpose()
    }

    /// Convex sets that hold its boundary, and a point of each of its shells. A convex solid is its own such set.
    fn cover(&self) -> Result<Option<(Vec<Seeds>, Vec<Vector>)>> {
        if self.is_convex {
            let centres = self.seeds.rounds.iter().filter(|round| round.around.is_none() && round.across.is_none());
            let all: Vec<_> = centres.map(|round| &round.frame.origin).chain(&self.seeds.points).collect();
            let middle =
                &all.iter().fold(Vector::default(), |sum, point| &sum + point) / &Rational::from(all.len().max(1));
            return Ok(Some((vec![self.seeds.clone()], vec![middle])));
        }
        let Some(polyhedron) = self.polyhedron(&Affine::identity())? else { return Ok(None) };
        let polygons = self.boundary()?.faces.keys().flat_map(|face| polyhedron.polygons(face));
        Ok(Some((polygons.map(|points| Seeds { points, rounds: Vec::new() }).collect(), polyhedron.samples())))
    }
}

/// A sum under construction.
struct Sum {
    name: Arc<str>,
    tolerance: f64,
    csg: Csg,
    terms: Vec<NodeId>,
}

impl Sum {
    fn add(&mut self, compound: Compound, placement: &Affine) -> Result<()> {
        checkpoint();
        if self.terms.len() >= MOST_PIECES {
            return Err(Error::Failed(format!("it has more than {MOST_PIECES} convex pieces")));
        }
        let (name, primitive, placement) = (self.name.clone(), Arc::new(compound.into()), placement.clone().into());
        self.terms.push(self.csg.leaf(Leaf { name, primitive, placement }));
        Ok(())
    }

    fn add_moved(&mut self, operand: &Operand, step: Vector) {
        self.terms.push(self.csg.graft_under(&operand.tree, &Affine::translation(step)));
    }

    fn of_convex(&self, [a, b]: [&Seeds; 2], frame: &Affine) -> Result<Compound> {
        compound(Pucks::new(a, frame, self.tolerance)?.plus(&Pucks::new(b, frame, self.tolerance)?)?)
    }

    fn add_pair(&mut self, a: &Operand, b: &Operand) -> Result<()> {
        let frame = common_frame(a.seeds.rounds.iter().chain(&b.seeds.rounds));
        let inverse = frame.inverse().unwrap_or_else(Affine::identity);
        let mut refusal = Error::NoCurvedForm("its operands are neither convex, nor polyhedra, nor parallel prisms");
        if a.is_convex && b.is_convex {
            match self.of_convex([&a.seeds, &b.seeds], &frame) {
                Err(error @ Error::NoCurvedForm(_)) => refusal = error,
                sum => return self.add(sum?, &frame),
            }
        }
        let tools = [(a, b), (b, a)].into_iter().filter(|(_, tool)| tool.is_convex && !tool.seeds.rounds.is_empty());
        let tools: Vec<_> = tools
            .filter_map(|(own, tool)| Some((own, Pucks::new(&tool.seeds, &frame, self.tolerance).ok()?)))
            .collect();
        // A cylinder is better taken for a prism, which needs no joints.
        let is_prism = |tool: &Pucks| matches!(&tool.rounds[..], [a, b] if a.radius == b.radius && a.tube.is_zero() && b.tube.is_zero());
        for (own, tool) in tools.iter().filter(|(_, tool)| !is_prism(tool) || !tool.points.is_empty()) {
            if self.add_rounded(own, tool, [&frame, &inverse])? {
                return Ok(());
            }
        }
        if let Some(first) = a.slabs(&inverse)?
            && let Some(second) = b.slabs(&inverse)?
        {
            for ((own, [low, high]), (other, [bottom, top])) in
                first.iter().flat_map(|own| second.iter().map(move |other| (own, other)))
            {
                let outline = plane::sum_of_outlines(own, other, self.tolerance)?.into();
                let mut place = Affine::translation(Vector::new(0, 0, low.clone() + bottom));
                place.axes[2] = &Vector::new(0, 0, high.clone() + top) - &place.origin;
                self.add(Piece::new(Stock::Prism { outline, taper: 1.into() }, place).into(), &frame)?;
            }
            return Ok(());
        }
        for (own, tool) in &tools {
            if self.add_turned(own, tool, [&frame, &inverse])? {
                return Ok(());
            }
        }
        // A point of the sum that is in no moved copy of either is the sum of a point of each boundary.
        let ((first, own_samples), (second, samples)) = a.cover()?.zip(b.cover()?).ok_or(refusal)?;
        for (own, samples) in [(a, samples), (b, own_samples)].into_iter().filter(|(own, _)| !own.is_convex) {
            samples.into_iter().for_each(|step| self.add_moved(own, step));
        }
        let mut pairs = first.iter().flat_map(|own| second.iter().map(move |other| [own, other]));
        pairs.try_for_each(|pair| self.add(self.of_convex(pair, &frame)?, &frame))
    }

    /// Adds a solid of revolution and a convex one, as the sum of their sections. Returns whether the operands are such.
    fn add_turned(&mut self, own: &Operand, tool: &Pucks, [frame, inverse]: [&Affine; 2]) -> Result<bool> {
        let axis = Pucks::new(&own.seeds, frame, self.tolerance).ok().and_then(|pucks| Stack::only(&pucks));
        let Some((axis, stack)) = axis.zip(Stack::only(tool)) else { return Ok(false) };
        let brep = own.boundary()?;
        let is_whole = |edge| matches!(course(brep, edge), Course::Round(_));
        let Some(profile) =
            stack.profile().filter(|_| brep.edges.keys().all(is_whole) && brep.shells.len() == brep.solids.len())
        else {
            return Ok(false);
        };
        let on_its_side = Affine { axes: [0, 2, 1].map(Vector::axis), origin: Vector::default() };
        let mut image = Csg::default();
        image.graft_under(&own.tree, &on_its_side.after(&Affine::translation(-&axis.foot)).after(inverse));
        let half = Figure::simple(self.name.clone(), profile.outline);
        let both = half.clone().combine(Operator::Union, half.mapped(&Affine::scaling(&Vector::new(-1, 1, 1))));
        let section = slice(&image, 0.0, true, self.tolerance)?;
        let section = Figure::simple(
            self.name.clone(),
            plane::sum_of_outlines(&section, &both.outline(self.tolerance)?, self.tolerance)?,
        );
        let turned =
            revolve(self.name.clone(), &section, Turn { start: 0.0, degrees: 360.0, steps: None }, self.tolerance)?;
        self.terms.push(self.csg.graft_under(&turned, &frame.after(&Affine::translation(&axis.foot + &stack.foot))));
        Ok(true)
    }

    /// Adds a polyhedron that a ball rounds, or prisms that a turned solid does. Returns whether the operands are such.
    fn add_rounded(&mut self, own: &Operand, tool: &Pucks, [frame, inverse]: [&Affine; 2]) -> Result<bool> {
        if let ([ball], []) = (&tool.rounds[..], &tool.points[..])
            && ball.is_ball()
            && let Some(polyhedron) = own.polyhedron(&Affine::translation(ball.centre.clone()).after(inverse))?
        {
            self.add(Compound { pieces: polyhedron.rounding(&ball.tube), seeds: None }, frame)?;
            return Ok(true);
        }
        let Some(stack) = Stack::only(tool) else {
            return Ok(false);
        };
        let Some(slabs) = own.slabs(inverse)? else { return Ok(false) };
        for (outline, heights) in slabs {
            let points = heights.map(|height| Vector::new(0, 0, height)).into();
            let drawn_out =
                Stack::only(&tool.plus(&Pucks { points, rounds: Vec::new(), tolerance: tool.tolerance })?);
            let Some(profile) = drawn_out.and_then(|stack| stack.profile()) else { continue };
            let compound = Compound { pieces: profile.around(&outline), seeds: None };
            self.add(compound, &frame.after(&Affine::translation(stack.foot.clone())))?;
        }
        Ok(true)
    }
}

/// All sums of a point of one solid and a point of another. `name` stands for it in messages and on faces.
pub fn sum(name: Arc<str>, solids: [&Csg; 2], tolerance: f64) -> Result<Csg> {
    let [first, second] = solids.map(|solid| {
        let all = operands(solid).into_iter().map(|tree| Operand::new(tree, tolerance));
        all.filter(|operand| !operand.as_ref().is_ok_and(|operand| operand.seeds == Seeds::default()))
            .collect::<Result<Vec<_>>>()
    });
    let (first, second, mut sum) = (first?, second?, Sum { name, tolerance, csg: Csg::default(), terms: Vec::new() });
    first.iter().try_for_each(|a| second.iter().try_for_each(|b| sum.add_pair(a, b)))?;
    sum.csg.fold(Operator::Union, sum.terms);
    Ok(sum.csg)
}
