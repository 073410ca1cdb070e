//! The snapped model, from which point on everything is exact: distinct surfaces, bodies over them, and their tree.

mod body;
mod halves;
mod horizon;
mod mesh;
mod passage;
mod patch;
mod probe;
mod tree;

use std::collections::HashMap;
use std::sync::Arc;

pub(crate) use body::Body;
use halves::Halves;
pub(crate) use mesh::Mesh;
use passage::Passage;
pub(crate) use passage::TOUCHED;
pub(crate) use patch::Patch;
pub(crate) use probe::{Probe, Truth};
use rustc_hash::FxHashMap;
use selvedge_kernel::number::Precision;
use selvedge_kernel::polynomial::Form;
use smallvec::SmallVec;
pub(crate) use tree::Tree;

use crate::csg::{Node, Operator};
use crate::geometry::space::Bounds;
use crate::prepare::draft::{self, Draft};

/// Numbers the distinct forms.
#[derive(Debug, Default)]
pub(crate) struct Forms {
    list: Vec<Arc<Form>>,
    numbers: FxHashMap<Arc<Form>, usize>,
}

impl Forms {
    fn number(&mut self, form: &Arc<Form>) -> usize {
        *self.numbers.entry(form.clone()).or_insert_with(|| {
            self.list.push(form.clone());
            self.list.len() - 1
        })
    }
}

#[derive(Debug)]
pub(crate) struct Scene {
    /// The distinct surfaces. Everywhere else, a surface is an index into this list.
    pub(crate) forms: Vec<Arc<Form>>,
    pub(crate) bodies: Vec<Body>,
    pub(crate) tree: Tree,
    /// The same tree as the draft has it, for the check. Each node comes after its operands, and the last is the root.
    plain: Vec<Node>,
    /// For each body, a finite box outside which it cannot affect the result.
    pub(crate) reach: Vec<Bounds>,
    /// A cube around all features of a tree that may be unbounded. The result is unbounded if it reaches the cube.
    pub(crate) horizon: Option<usize>,
    /// If every primitive keeps its whole boundary: the tree of each leaf that has several bodies.
    primitives: Option<HashMap<usize, Tree>>,
    /// Whether planes may go without charts.
    pub(crate) has_polygons: bool,
}

impl Scene {
    pub(crate) fn new(draft: Draft) -> Self {
        Self::build(draft, true)
    }

    /// A scene in which every surface, and the plane of every triangle, gets a chart.
    pub(crate) fn charted(mut draft: Draft) -> Self {
        draft.expose_all();
        Self::build(draft, false)
    }

    fn build(mut draft: Draft, has_polygons: bool) -> Self {
        let (mut tree, mut horizon, mut halves) = (Tree::new(&draft, draft.root), None, Halves::default());
        let is_open = |tree: &Tree| !tree.bounds().is_empty() && !tree.bounds().is_finite();
        if has_polygons && is_open(&tree) && halves.close(&mut draft, &tree.runs) {
            tree = Tree::new(&draft, draft.root);
        }
        if is_open(&tree) {
            horizon = Some(horizon::enclose(&mut draft));
            tree = Tree::new(&draft, draft.root);
        }
        let reach = tree.clip(draft.bodies.len());
        if has_polygons {
            halves.wall_in(&mut draft, &tree.runs, &reach);
            tree.replace(|body| halves.constants.get(&body).copied());
            draft.expose_contacts(0.0);
        }
        let mut forms = Forms::default();
        let body = |(index, mut body): (usize, draft::Body)| {
            let passage = if reach[index].is_empty() { Passage::default() } else { Passage::new(&mut body) };
            Body::new(index, body, passage, halves.outlines.get(&index).map_or(&[], Vec::as_slice), &mut forms)
        };
        let bodies = draft.bodies.into_iter().enumerate().map(body).collect();
        draft.nodes.truncate(draft.root + 1);
        Self { forms: forms.list, bodies, tree, plain: draft.nodes, reach, horizon, primitives: None, has_polygons }
    }

    /// The scene whose faces are those of all the primitives. Under a symmetric difference, none hides another.
    pub(crate) fn of_primitives(mut draft: Draft) -> Self {
        let roots = std::mem::take(&mut draft.roots);
        let composite = roots.iter().enumerate().filter(|(_, root)| matches!(draft.nodes[**root], Node::Operation(..)));
        let trees = composite.map(|(leaf, &root)| (leaf, Tree::new(&draft, root))).collect();
        draft.root = roots.into_iter().fold(0, |all, root| draft.combine(Operator::Xor, all, root));
        Self { primitives: Some(trees), ..Self::charted(draft) }
    }

    /// Where the probe is inside the solid, from the surfaces of all bodies. This trusts no box.
    pub(crate) fn contains_without_boxes<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        let mut values: Vec<Truth> = Vec::with_capacity(self.plain.len());
        for node in &self.plain {
            values.push(match *node {
                Node::Empty => Truth::FALSE,
                Node::Leaf(body) => self.bodies[body].contains_without_boxes(probe),
                Node::Operation(Operator::Union, left, right) => values[left] | values[right],
                Node::Operation(Operator::Intersection, left, right) => values[left] & values[right],
                Node::Operation(Operator::Difference, left, right) => values[left] & !values[right],
                Node::Operation(Operator::Xor, left, right) => values[left] ^ values[right],
            });
        }
        values.pop().unwrap_or(Truth::FALSE)
    }

    pub(crate) fn keeps_primitives(&self) -> bool {
        self.primitives.is_some()
    }

    /// On which sides of a probe a patch of a body, if it is there, is a face of the body's primitive.
    pub(crate) fn bounds_primitive<P: Precision>(&self, probe: &Probe<P>, body: usize) -> Truth {
        let tree = self.primitives.as_ref().and_then(|trees| trees.get(&self.bodies[body].leaf));
        tree.map_or_else(|| self.bodies[body].is_bounded_at(probe), |tree| tree.contains(probe, &self.bodies).changes())
    }

    /// The patches that can bound the result, but for the triangles that pass through.
    pub(crate) fn patches(&self) -> impl Iterator<Item = &Patch> {
        let all = self.bodies.iter().flat_map(|body| &body.patches);
        all.filter(|patch| !patch.is_passed && patch.bounds().meets(&self.reach[patch.body]))
    }

    /// Those patches on some of the surfaces, grouped by the sheet that they are on.
    pub(crate) fn sheets(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<SmallVec<[&Patch; 2]>> {
        let mut sheets: Vec<SmallVec<[&Patch; 2]>> = Vec::new();
        let mut of_surface = FxHashMap::<usize, SmallVec<[usize; 2]>>::default();
        for patch in self.patches().filter(|patch| is_wanted(patch.surface)) {
            let known = of_surface.entry(patch.surface).or_default();
            match known.iter().find(|&&sheet| sheets[sheet][0].geometry.shares_sheet(&patch.geometry)) {
                Some(&sheet) => sheets[sheet].push(patch),
                None => {
                    known.push(sheets.len());
                    sheets.push(SmallVec::from_elem(patch, 1));
                }
            }
        }
        sheets
    }
}
