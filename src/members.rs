//! The parts of an assembly as trees with boxes, for the work that takes several together.

use std::collections::HashMap;
use std::sync::Arc;

use rug::Rational;
use selvedge_brep::BoxedTree;
use selvedge_model::csg::{Affine, Csg, HalfSpace, Vector};
use selvedge_model::zone::{Vec3, Zone, bounds};

use crate::crew::Crew;
use crate::error::failure;
use crate::shape::Flat;
use crate::{Assembly, Error, Result};

pub(crate) struct Member {
    /// Its place among the parts of the assembly.
    pub(crate) part: usize,
    /// Its copies have the same.
    pub(crate) tree: usize,
    pub(crate) motion: Affine,
    /// A box about it in its place, which may be infinite.
    pub(crate) bounds: [Vec3; 2],
}

pub(crate) struct Members {
    pub(crate) assembly: Assembly,
    pub(crate) list: Vec<Member>,
    pub(crate) trees: Vec<BoxedTree>,
    /// What they still have to be cut to.
    pub(crate) cut: Zone,
    /// The parts that have no tree, and why.
    pub(crate) failures: Vec<(usize, Error)>,
    pub(crate) warnings: Vec<String>,
    /// For each tree that had quadrics or boundaries, what it was before others took their places.
    sources: Vec<Option<Csg>>,
}

/// A box with short numbers, which is clear of another by at least a share of its size. `name` stands for it on faces.
pub(crate) fn cuboid_about([low, high]: &[Vec3; 2], share: f64, name: Arc<str>) -> Zone {
    let size = (high - low).amax().max(1e-6 * low.amax()).max(0.1);
    let step = libm::ldexp(1.0, libm::ilogb(share * size));
    let wall = |normal: Vector, end: f64| {
        let offset = Rational::from_f64(((end / step).ceil() + 2.0) * step).unwrap_or_default();
        Zone::quadric(name.clone(), &(&HalfSpace { normal, offset }).into())
    };
    Zone::all((0..3).flat_map(|i| [wall(-&Vector::axis(i), -low[i]), wall(Vector::axis(i), high[i])]))
}

pub(crate) fn is_finite(ends: &[Vec3; 2]) -> bool {
    ends.iter().flatten().all(|end| end.is_finite())
}

impl Members {
    /// For the parts with these indices.
    pub(crate) fn new(assembly: &Assembly, parts: &[usize], cut: Zone, crew: &Crew) -> Result<Self> {
        let (all, mut firsts, mut known) = (assembly.0.inner.parts(), Vec::new(), HashMap::new());
        let mut number = |part: usize| {
            *known.entry(all[part].prototype().ok_or(part)).or_insert_with(|| {
                firsts.push(part);
                firsts.len() - 1
            })
        };
        let numbers = Vec::from_iter(parts.iter().map(|&part| number(part)));
        let made = crew.map("parts", firsts.len(), |index, options, _| {
            let mut flat = assembly.lower(firsts[index])?;
            flat.judge(&[], options.strict)?;
            // Quadrics come only in parts that have no copies, or that are cut already.
            if flat.has_quadrics() {
                flat = flat.within(&cut.pulled(&all[firsts[index]].motion()));
            }
            let (source, tolerance) =
                ((flat.has_quadrics() || flat.has_boundaries()).then(|| flat.csg.clone()), flat.tolerance(options));
            flat.confine(options)?;
            let tree = BoxedTree::new(std::mem::take(&mut flat.csg), tolerance).map_err(failure)?;
            flat.judge(&tree.warnings, options.strict)?;
            Ok((flat.messages(&tree.warnings), tree, source))
        })?;
        let (list, trees, failures, warnings, sources) = Default::default();
        let mut this = Self { assembly: assembly.clone(), list, trees, cut, failures, warnings, sources };
        let mut keep = |(warnings, tree, source): (Vec<_>, _, _)| {
            this.warnings.extend(warnings);
            this.trees.push(tree);
            this.sources.push(source);
            this.trees.len() - 1
        };
        let places = Vec::from_iter(made.into_iter().map(|made| made.map(&mut keep)));
        for (&part, number) in parts.iter().zip(numbers) {
            match (&places[number], all[part].motion()) {
                (&Ok(tree), motion) => {
                    let bounds = this.trees[tree].corners(&motion).map(Vec3::from);
                    this.list.push(Member { part, tree, motion, bounds });
                }
                (Err(error), _) => this.failures.push((part, error.clone())),
            }
        }
        Ok(this)
    }

    pub(crate) fn path(&self, member: &Member) -> String {
        self.assembly.0.inner.path(&self.assembly.0.inner.parts()[member.part])
    }

    /// A member's tree as the model has it, with any quadrics and boundaries.
    pub(crate) fn source(&self, member: &Member) -> &Csg {
        self.sources[member.tree].as_ref().unwrap_or(self.trees[member.tree].csg())
    }

    /// The same in its place.
    pub(crate) fn placed(&self, member: &Member) -> Flat {
        let mut csg = Csg::default();
        csg.graft_under(self.source(member), &member.motion);
        csg.into()
    }

    pub(crate) fn has_quadrics(&self, member: &Member) -> bool {
        self.sources[member.tree].as_ref().is_some_and(selvedge_construct::has_quadrics)
    }

    pub(crate) fn has_boundaries(&self, member: &Member) -> bool {
        self.sources[member.tree].as_ref().is_some_and(selvedge_import::has_boundaries)
    }

    /// A box about all that are evidently bounded, and about the origin if none is.
    pub(crate) fn finite_bounds(&self) -> [Vec3; 2] {
        let ends = Vec::from_iter(self.list.iter().map(|member| member.bounds).filter(is_finite).flatten());
        if ends.is_empty() { [-1e4, 1e4].map(Vec3::repeat) } else { bounds(&ends) }
    }
}
