//! Finds the faces on one sheet of one surface, for the whole tree at once.
//!
//! Every nearby surface is pulled back to a curve in the sheet's chart. The tree's value just behind and just before
//! the sheet can change only across those curves, and a point is on a face exactly where the two values differ.

mod classify;
mod curves;
mod surroundings;

use std::ops::Range;
use std::sync::Arc;

use selvedge_kernel::arrangement::{Arrangement, Component, HalfArc, Locus};
use selvedge_kernel::number::Sign;
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::Form;
use smallvec::SmallVec;

use crate::geometry::space::Bounds;
use crate::geometry::surface::{Canonical, Chart};
use crate::prepare::scene::{Between, Patch, Scene};

/// What is on the two sides of an arc that has a face on at least one. Index 0 is the left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sides {
    /// Zero where there is no face, and positive where the face's outside is the form's positive side.
    pub(crate) facing: [Sign; 2],
    pub(crate) between: [Between; 2],
    /// The other surfaces that hold the arc, and the signs of their forms.
    pub(crate) signs: SmallVec<[(usize, [Sign; 2]); 2]>,
    /// The bodies that have a patch there, each with its side.
    pub(crate) bodies: SmallVec<[(usize, usize); 2]>,
}

/// What the singular curve of a chart is in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Singularity {
    /// A single point, such as the apex of a cone.
    Point,
    /// A straight line on which the surface meets itself or has a cusp. The chart may cover it more than once.
    Fold,
}

#[derive(Debug)]
pub(crate) struct Sheet {
    pub(crate) surface: usize,
    pub(crate) form: Arc<Form>,
    pub(crate) chart: Chart,
    pub(crate) arrangement: Arrangement,
    /// The surface behind each source of the arrangement. One further source is the chart's own.
    neighbours: Vec<usize>,
    /// For each arc, its sides. Only live arcs are left: on a patch of another surface or singular, and beside a face.
    pub(crate) sides: Vec<Sides>,
    /// For a closed sheet without live arcs that is a face as a whole, that face.
    pub(crate) whole: Option<Box<Sides>>,
    /// Holds every face.
    pub(crate) bounds: Bounds,
}

impl Sheet {
    /// `patches` are all that lie on the sheet. Its seams come from the list of twists, starting at `first_twist`.
    pub(crate) fn new(scene: &Scene, patches: &[&Patch], first_twist: u32) -> Self {
        let surroundings = surroundings::Surroundings::new(scene, patches);
        let curves = curves::Curves::new(&surroundings, first_twist);
        let (sides, whole) = classify::classify(&surroundings, &curves);
        let curves::Curves { chart, mut arrangement, .. } = curves;
        arrangement.retain(|arc| sides[arc].is_some());
        arrangement.shrink();
        chart.map.forget_products();
        let mut sides: Vec<_> = sides.into_iter().flatten().collect();
        sides.shrink_to_fit();
        let neighbours = surroundings.neighbours.iter().map(|neighbour| neighbour.surface).collect();
        let surface = patches[0].surface;
        Self {
            surface,
            form: scene.forms[surface].clone(),
            chart,
            arrangement,
            neighbours,
            sides,
            whole: whole.map(Box::new),
            bounds: surroundings.bounds,
        }
    }

    pub(crate) fn arcs(&self) -> Range<usize> {
        0..self.sides.len()
    }

    /// Both directions of every arc.
    pub(crate) fn halves(&self) -> impl Iterator<Item = HalfArc> + use<> {
        self.arcs().flat_map(|arc| [true, false].map(|forward| HalfArc::new(arc, forward)))
    }

    /// The facing on the left of a half-arc.
    pub(crate) fn facing(&self, half: HalfArc) -> Sign {
        self.sides[half.arc()].facing[half.side()]
    }

    /// Whether an arc has the same on its left as on its right.
    pub(crate) fn is_level(&self, arc: usize) -> bool {
        let Sides { facing, between, .. } = &self.sides[arc];
        (facing[0], between[0]) == (facing[1], between[1])
    }

    pub(crate) fn component_of(&self, arc: usize) -> &Component {
        &self.arrangement.components[self.arrangement.arcs[arc].component]
    }

    /// The other surfaces that hold a component.
    pub(crate) fn surfaces_on<'a>(&'a self, component: &'a Component) -> impl Iterator<Item = usize> + Clone {
        component.owners().iter().filter_map(|owner| self.neighbours.get(owner.source).copied())
    }

    /// Whether another surface is tangent to this one along a component.
    pub(crate) fn is_tangent_along(&self, component: &Component, surface: usize) -> bool {
        selvedge_degeneracy::tangent_along(component).any(|source| self.neighbours.get(source) == Some(&surface))
    }

    /// The isolated points of the neighbours' curves, each with a neighbour that it is on.
    pub(crate) fn isolated_points(&self) -> impl Iterator<Item = (usize, &Point)> {
        self.arrangement.isolated.iter().filter_map(|(owner, point)| Some((*self.neighbours.get(owner.source)?, point)))
    }

    /// What an arc is in space, if it is on the chart's singular curve.
    pub(crate) fn singularity(&self, arc: usize) -> Option<Singularity> {
        let singular = self.component_of(arc).owners().iter().any(|owner| owner.source == self.neighbours.len());
        singular.then(|| if is_folded(&self.chart) { Singularity::Fold } else { Singularity::Point })
    }

    /// Whether an arc is evidently a straight line in space.
    pub(crate) fn is_straight(&self, arc: usize) -> bool {
        match (&self.component_of(arc).locus, self.chart.shape()) {
            (Locus::Vertical(_), None | Some(Canonical::Ruled { .. })) => true,
            (Locus::Vertical(_), Some(shape)) => shape.is_developable(),
            (Locus::Curve(curve), None) => curve.polynomial().is_linear(),
            _ => self.singularity(arc) == Some(Singularity::Fold),
        }
    }

    /// The vertex at which a half-arc starts.
    pub(crate) fn start(&self, half: HalfArc) -> usize {
        self.arrangement.arcs[half.arc()].ends[half.side()]
    }
}

pub(crate) fn is_folded(chart: &Chart) -> bool {
    chart.shape().is_some_and(Canonical::is_folded)
}
