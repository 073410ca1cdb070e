//! Tells one branch of an algebraic curve from the others, by the signs of its derivatives.
//!
//! Along a line on which one derivative of the equation keeps its sign, the signs of the lower ones put any point on
//! one side of any root (Thom's lemma). Those signs change along a branch only where it passes through a node.

use std::sync::Arc;

use selvedge_kernel::number::Sign;
use selvedge_kernel::polynomial::Form;

/// One derivative of a surface's form.
#[derive(Clone, Debug)]
pub(crate) struct Derivative<F> {
    pub(crate) form: F,
    /// Its sign on the branch, before and after the node.
    pub(crate) on_branch: [Sign; 2],
    /// Whether the points at which it has the other sign are on the body's side, before and after the node.
    pub(crate) otherwise: [bool; 2],
}

/// The side of one branch of a surface, near a line on which the surface is singular.
#[derive(Clone, Debug)]
pub(crate) struct Branch<F = Arc<Form>> {
    /// From the surface's own form, whose sign on the body's side stands in for that on the branch, to the last
    /// derivative that vanishes on the singular line.
    pub(crate) derivatives: Vec<Derivative<F>>,
    /// If the branch goes on through that line: a form that changes its sign there, and its sign before.
    pub(crate) node: Option<(F, Sign)>,
}

impl Branch {
    /// The same branch in terms of other forms. Each comes with its sign where the old one is positive.
    pub(super) fn replaced(&self, image: impl Fn(&Form) -> (Arc<Form>, Sign)) -> Self {
        let derivative = |old: &Derivative<Arc<Form>>| {
            let (form, factor) = image(&old.form);
            Derivative { form, on_branch: old.on_branch.map(|sign| sign * factor), otherwise: old.otherwise }
        };
        let node = self.node.as_ref().map(|(old, sign)| {
            let (form, factor) = image(old);
            (form, *sign * factor)
        });
        Self { derivatives: self.derivatives.iter().map(derivative).collect(), node }
    }
}

impl<F> Branch<F> {
    pub(crate) fn map<G>(&self, mut name: impl FnMut(&F) -> G) -> Branch<G> {
        let node = self.node.as_ref().map(|(form, sign)| (name(form), *sign));
        let renamed =
            |&Derivative { ref form, on_branch, otherwise }| Derivative { form: name(form), on_branch, otherwise };
        Branch { derivatives: self.derivatives.iter().map(renamed).collect(), node }
    }

    /// The forms other than the surface's own.
    pub(crate) fn separators(&self) -> impl Iterator<Item = &F> {
        self.derivatives[1..].iter().map(|derivative| &derivative.form).chain(self.node.iter().map(|(form, _)| form))
    }
}
