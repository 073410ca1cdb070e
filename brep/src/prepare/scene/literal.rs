//! One side of one surface, which is what bodies are made of.

use std::sync::Arc;

use selvedge_kernel::number::{Precision, Sign};

use super::{Forms, Probe, Truth};
use crate::geometry::space::Extent;
use crate::geometry::surface::{Canonical, Surface};
use crate::prepare::draft::{self, Branch};

/// One side of a surface.
#[derive(Debug)]
pub(super) struct Literal {
    pub(super) surface: usize,
    pub(super) geometry: Arc<Surface>,
    /// The form's sign on the body's side.
    pub(super) sign: Sign,
    /// For a torus that meets its axis: a form that is negative on its inner sheet and positive on its outer one, and
    /// its sign on the sheet that is meant.
    pub(super) separator: Option<(usize, Sign)>,
    /// Takes the place of the sign near a singular line of a swept curve.
    pub(super) branch: Option<Box<Branch<usize>>>,
}

impl Literal {
    pub(super) fn new(face: &draft::Face, surface: usize, forms: &mut Forms) -> Self {
        let separator = face.surface.as_curved().and_then(|curved| {
            let outer = matches!(&curved.shape, Canonical::Torus { radius, .. } if radius.is_positive());
            Some((forms.number(&Arc::new(curved.sheet_separator()?)), Sign::positive_if(outer)))
        });
        let sign = -face.beyond();
        let branch = face.branch.as_ref().map(|branch| Box::new(branch.map(|form| forms.number(form))));
        Self { surface, geometry: face.surface.clone(), sign, separator, branch }
    }

    #[inline]
    pub(super) fn holds<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        match self.separator {
            None => match &self.branch {
                None => probe.has_sign(self.surface, self.sign),
                Some(branch) => branch.holds(probe),
            },
            Some((separator, Sign::Positive)) => {
                probe.has_sign(self.surface, self.sign) | probe.has_sign(separator, Sign::Negative)
            }
            Some((separator, _)) => {
                probe.has_sign(self.surface, -self.sign) & probe.has_sign(separator, Sign::Negative)
            }
        }
    }

    /// Whether a point of the surface is on the sheet that is meant.
    pub(super) fn on_sheet<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        self.separator.map_or(Truth::TRUE, |(separator, sign)| probe.has_sign(separator, sign))
    }

    /// Whether it holds throughout an extent or nowhere in it, where a cheap bound proves either.
    pub(super) fn holds_over(&self, extent: &Extent) -> Option<bool> {
        self.geometry.sign_over(extent).filter(|_| self.branch.is_none()).map(|sign| sign == self.sign)
    }
}

impl Branch<usize> {
    fn holds<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        let on_side = |side: usize| {
            self.derivatives.iter().fold(Truth::TRUE, |lower, derivative| {
                let alike = probe.has_sign(derivative.form, derivative.on_branch[side]);
                if derivative.otherwise[side] { !alike | lower } else { alike & lower }
            })
        };
        let Some((node, sign)) = self.node else { return on_side(0) };
        let (is_before, [before, after]) = (probe.has_sign(node, sign), [0, 1].map(on_side));
        (is_before & before) | (!is_before & after) | (before & after)
    }
}
