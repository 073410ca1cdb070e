//! The snapped model, from which point on everything is exact: distinct surfaces, bodies over them, and their tree.

mod body;
mod halves;
mod horizon;
mod labels;
mod literal;
mod mesh;
mod passage;
mod patch;
mod poles;
mod probe;
mod rules;
mod tree;

use petgraph::unionfind::UnionFind;
use std::collections::HashMap;
use std::sync::Arc;

pub(crate) use body::Body;
use halves::Halves;
pub(crate) use labels::{Between, Division, Label, MOST_PARTS, NOTHING, SOLID};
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
use crate::geometry::foci::Foci;
use crate::geometry::space::{Bounds, BoxTree, Region, Ring, Volume};
use crate::prepare::draft::{self, Draft};

/// A plane with this many patches gets a sheet for each cluster of them.
const LEAST_TO_PART: usize = 8;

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
    /// The same by the distance from the foci.
    rings: Vec<Ring>,
    /// A cube around all features of a tree that may be unbounded. The result is unbounded if it reaches the cube.
    pub(crate) horizon: Option<usize>,
    /// If every primitive keeps its whole boundary: the tree of each leaf that has several bodies.
    primitives: Option<HashMap<usize, Tree>>,
    /// Whether planes may go without charts.
    pub(crate) has_polygons: bool,
    pub(crate) division: Division,
}

impl Scene {
    pub(crate) fn new(draft: Draft) -> Self {
        Self::build(draft, true, Division::default())
    }

    /// A scene of several parts. Boxes have to show that each is bounded.
    pub(crate) fn of_parts(draft: Draft, division: Division) -> Self {
        Self::build(draft, true, division)
    }

    /// A scene in which every surface, and the plane of every triangle, gets a chart.
    pub(crate) fn charted(mut draft: Draft) -> Self {
        draft.expose_all();
        Self::build(draft, false, Division::default())
    }

    fn build(mut draft: Draft, has_polygons: bool, division: Division) -> Self {
        let foci = Arc::new(if has_polygons { draft.foci() } else { Foci::default() });
        let grow = |draft: &Draft| match division.roots() {
            [] => Tree::new(draft, draft.root, &foci),
            roots => Tree::of_parts(draft, roots, &foci),
        };
        let (mut tree, mut horizon, mut halves) = (grow(&draft), None, Halves::default());
        let is_open = |tree: &Tree| !tree.bounds().is_empty() && !tree.bounds().is_finite();
        if has_polygons && is_open(&tree) && halves.close(&mut draft, &tree.runs) {
            tree = grow(&draft);
        }
        if is_open(&tree) {
            assert!(division.roots().is_empty(), "each of several parts is cut to a box");
            horizon = Some(horizon::enclose(&mut draft));
            tree = grow(&draft);
        }
        let (reach, rings): (Vec<_>, _) =
            tree.clip(draft.bodies.len()).into_iter().map(|region| (region.bounds, region.ring)).unzip();
        if has_polygons {
            halves.wall_in(&mut draft, &tree.runs, &reach);
            tree.replace(|body| halves.constants.get(&body).copied());
            draft.expose_contacts(0.0);
        }
        let mut forms = Forms::default();
        let mut passages = Passage::of_meshes(&mut draft.bodies, &reach);
        let body = |(index, body): (usize, draft::Body)| {
            let passage = passages.remove(&index).unwrap_or_default();
            Body::new(index, body, passage, halves.outlines.get(&index).map_or(&[], Vec::as_slice), &mut forms)
        };
        let bodies = draft.bodies.into_iter().enumerate().map(body).collect();
        draft.nodes.truncate(draft.root + 1);
        Self {
            forms: forms.list,
            bodies,
            tree,
            plain: draft.nodes,
            reach,
            rings,
            horizon,
            primitives: None,
            has_polygons,
            division,
        }
    }

    /// The scene whose faces are those of all the primitives. Under a symmetric difference, none hides another.
    pub(crate) fn of_primitives(mut draft: Draft) -> Self {
        let roots = std::mem::take(&mut draft.roots);
        let composite = roots.iter().enumerate().filter(|(_, root)| matches!(draft.nodes[**root], Node::Operation(..)));
        let trees = composite.map(|(leaf, &root)| (leaf, Tree::new(&draft, root, &Arc::default()))).collect();
        draft.root = roots.into_iter().fold(0, |all, root| draft.combine(Operator::Xor, all, root));
        Self { primitives: Some(trees), ..Self::charted(draft) }
    }

    /// The label that the boundary has for a point on no surface, from the surfaces of all bodies. This trusts no box.
    pub(crate) fn label_without_boxes<P: Precision>(&self, probe: &Probe<P>) -> Option<Label> {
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
        let whole = self.division.roots().is_empty().then(|| values.last()).flatten();
        for (value, label) in self.division.roots().iter().map(|&root| &values[root]).chain(whole).zip(SOLID..) {
            if value.anywhere()? {
                return Some(self.division.shown(label));
            }
        }
        Some(NOTHING)
    }

    pub(crate) fn keeps_primitives(&self) -> bool {
        self.primitives.is_some()
    }

    /// On which sides of a probe a patch of a body, if it is there, is a face of the body's primitive.
    pub(crate) fn bounds_primitive<P: Precision>(&self, probe: &Probe<P>, body: usize) -> Truth {
        let tree = self.primitives.as_ref().and_then(|trees| trees.get(&self.bodies[body].leaf));
        tree.map_or_else(|| self.bodies[body].is_bounded_at(probe), |tree| tree.contains(probe, &self.bodies).changes())
    }

    /// The region in which a body can affect the result.
    pub(crate) fn region(&self, body: usize) -> Region {
        Region { bounds: self.reach[body], ring: self.rings[body] }
    }

    /// A region around a patch.
    pub(crate) fn around(&self, patch: &Patch) -> Region {
        patch.extent.as_ref().map_or(Bounds::ALL.into(), |extent| self.tree.foci.of_face(&patch.geometry, extent))
    }

    /// A region around all of a patch that can be on a face, and the same with room to spare.
    pub(crate) fn core(&self, patch: &Patch) -> [Region; 2] {
        let core = self.around(patch).intersection(&self.region(patch.body));
        [core, core.grown(1e-9 * core.bounds.reach() + 1e-200)]
    }

    /// The patches of a plane, parted into those that may be on one face.
    fn clusters<'a>(&self, patches: SmallVec<[&'a Patch; 2]>) -> Vec<SmallVec<[&'a Patch; 2]>> {
        if patches.len() < LEAST_TO_PART || !self.has_polygons || patches[0].geometry.as_plane().is_none() {
            return vec![patches];
        }
        // A mesh answers for all its triangles in a plane at once.
        let is_alone = |pair: &[&Patch]| pair[0].body != pair[1].body;
        let mut joined = UnionFind::new(patches.len());
        let together =
            (1..patches.len()).map(|later| [later - 1, later]).filter(|&[earlier, _]| !is_alone(&patches[earlier..]));
        for [a, b] in BoxTree::new(patches.iter().map(|patch| self.core(patch)[1])).pairs().chain(together) {
            joined.union(a, b);
        }
        let (mut clusters, mut numbers) = (Vec::new(), vec![None; patches.len()]);
        for (index, patch) in patches.iter().enumerate() {
            let number = *numbers[joined.find_mut(index)].get_or_insert(clusters.len());
            clusters.resize_with(clusters.len().max(number + 1), SmallVec::new);
            clusters[number].push(*patch);
        }
        clusters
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
        for patch in self.patches().filter(|patch| is_wanted(patch.surface) && !self.core(patch)[0].is_empty()) {
            let known = of_surface.entry(patch.surface).or_default();
            match known.iter().find(|&&sheet| sheets[sheet][0].geometry.shares_sheet(&patch.geometry)) {
                Some(&sheet) => sheets[sheet].push(patch),
                None => {
                    known.push(sheets.len());
                    sheets.push(SmallVec::from_elem(patch, 1));
                }
            }
        }
        sheets.into_iter().flat_map(|patches| self.clusters(patches)).collect()
    }
}
