//! All the solids of a model. One that is made of others refers to them, and gets its own tree only if a volume uses it.

use std::sync::Arc;

use selvedge_construct::outline;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Csg, NodeId, Operator};
use selvedge_model::zone::{Outline, Vec3, Zone};
use selvedge_model::{Selection, limits, quoted};

use super::forms::Form;
use super::primitives::{Made, Sizes};
use super::scope::{Scope, exact, plain, rotation};
use super::tree::Tree;
use crate::read::cells::Allowance;
use crate::read::xml::Element;

enum Solid {
    Plain(Csg, Option<Box<Form>>),
    /// An operator on some solids in their places, and how many nodes that comes to.
    Composite(Operator, Vec<(usize, Affine)>, usize),
}

pub struct Solids {
    /// One that could not be read has the cause, with its line.
    list: Vec<Result<Solid, String>>,
    trees: Vec<Option<(Arc<Csg>, Outline)>>,
    allowance: Allowance,
}

/// The map that a scale stands for.
pub fn scaling(factors: &Vec3) -> Result<Affine, String> {
    let map = Affine::scaling(&exact(factors));
    if map.determinant().is_zero() { Err("its scale is zero".into()) } else { Ok(map) }
}

impl Solids {
    pub fn new() -> Self {
        Self { list: Vec::new(), trees: Vec::new(), allowance: Allowance::of_sides() }
    }

    fn push(&mut self, solid: Result<Solid, String>) -> usize {
        self.list.push(solid);
        self.trees.push(None);
        self.list.len() - 1
    }

    pub fn add(&mut self, made: Result<Made, String>) -> usize {
        let counted = made.and_then(|made| self.allowance.spend(made.0.csg.nodes.len()).map(|()| made));
        self.push(counted.map(|(tree, form)| Solid::Plain(tree.csg, form.map(Box::new))))
    }

    pub fn form(&self, solid: usize) -> Option<&Form> {
        if let Ok(Solid::Plain(_, form)) = &self.list[solid] { form.as_deref() } else { None }
    }

    /// Takes in a child of `solids`, or the dimensions of a copy with this name.
    pub fn read(&mut self, scope: &Scope, element: &Element, name: &str) -> usize {
        checkpoint();
        match self.composite(scope, element).transpose() {
            Some(solid) => {
                self.push(solid.map_err(|cause| if cause.contains(" at line ") { cause } else { element.blame(cause) }))
            }
            None => {
                let made = Sizes::new(scope, element).and_then(|sizes| sizes.solid(&Tree::new(plain(name))));
                self.add(made.map_err(|cause| element.blame(cause)))
            }
        }
    }

    fn composite(&self, scope: &Scope, element: &Element) -> Result<Option<Solid>, String> {
        let find = |name: String| {
            scope.solids.get(&name).copied().ok_or_else(|| format!("no solid {} comes before it", quoted(&name)))
        };
        let operand = |element: &Element, child: &str, prefix: &str| {
            Ok::<_, String>((find(scope.reference(element, child)?)?, scope.placement(element, prefix, false)?))
        };
        let pair = || Ok::<_, String>(vec![operand(element, "first", "first")?, operand(element, "second", "")?]);
        let (operator, operands) = match &*element.name {
            "union" => (Operator::Union, pair()?),
            "intersection" => (Operator::Intersection, pair()?),
            "subtraction" => (Operator::Difference, pair()?),
            "multiUnion" => (
                Operator::Union,
                element.named("multiUnionNode").map(|node| operand(node, "solid", "")).collect::<Result<_, _>>()?,
            ),
            "scaledSolid" => {
                let scale = scaling(&scope.vector(element, "scale")?.ok_or("it has no scale")?)?;
                (Operator::Union, vec![(find(scope.reference(element, "solidref")?)?, scale)])
            }
            "reflectedSolid" => {
                let vector = |letter: char, absent: f64| {
                    let [x, y, z] = ['x', 'y', 'z'].map(|axis| {
                        scope.optional(element, &format!("{letter}{axis}")).map(|own| own.unwrap_or(absent))
                    });
                    Ok::<_, String>(Vec3::new(x?, y?, z?))
                };
                let turn = rotation(&(vector('r', 0.0)? * scope.unit(element, "aunit")?))?;
                let map = Affine { origin: exact(&(vector('d', 0.0)? * scope.unit(element, "lunit")?)), ..turn };
                (
                    Operator::Union,
                    vec![(find(scope.name(element, "solid")?)?, map.after(&scaling(&vector('s', 1.0)?)?))],
                )
            }
            _ => return Ok(None),
        };
        let size = operands.iter().map(|(solid, _)| self.size(*solid)).sum::<Result<usize, _>>()? + operands.len();
        if size > limits::MEMBERS {
            return Err(format!("it expands past the limit of {} members", limits::MEMBERS));
        }
        Ok(Some(Solid::Composite(operator, operands, size)))
    }

    fn size(&self, solid: usize) -> Result<usize, String> {
        Ok(match self.list[solid].as_ref()? {
            Solid::Plain(csg, _) => csg.nodes.len(),
            Solid::Composite(.., size) => *size,
        })
    }

    fn graft(&self, solid: usize, map: &Affine, csg: &mut Csg) -> Result<NodeId, String> {
        checkpoint();
        match self.list[solid].as_ref()? {
            _ if map.is_too_long() || !(1e-100..1e100).contains(&map.rough().amax()) => {
                Err("the product of its placements is past the limits".into())
            }
            Solid::Plain(own, _) => Ok(csg.graft_under(own, map)),
            Solid::Composite(operator, operands, _) => {
                let graft = |(solid, own): &(usize, Affine)| {
                    stacker::maybe_grow(1 << 18, 4 << 20, || self.graft(*solid, &map.after(own), csg))
                };
                let nodes = operands.iter().map(graft).collect::<Result<_, _>>()?;
                Ok(csg.fold(*operator, nodes))
            }
        }
    }

    /// A solid in a place. Each use counts towards the limit.
    pub fn zone(&mut self, solid: usize, map: Affine) -> Result<Zone, String> {
        self.allowance.spend(self.size(solid)?)?;
        let (tree, outline) = match self.trees[solid].clone() {
            Some(known) => known,
            None => {
                let mut csg = Csg::default();
                self.graft(solid, &Affine::identity(), &mut csg)?;
                let outline = outline(&csg, Selection::default().tolerance);
                self.trees[solid].insert((csg.into(), outline)).clone()
            }
        };
        Ok(Zone::solid(tree, outline, map))
    }
}
