//! Pulls a sheet's neighbours back into its chart, and arranges the curves.
//!
//! Only crossings that may lie on the real patches of all three surfaces, and at a face, become vertices. Arcs that
//! cross without one are off their patch, off the sheet's own or away from every face, and so are never live.

use selvedge_kernel::arrangement::{Arrangement, Basis, Component, Locus, Owner};
use selvedge_kernel::meter::{checkpoint, give_up};
use selvedge_kernel::number::{Double, Enclosure, Interval};
use selvedge_kernel::point::points_above;
use selvedge_kernel::polynomial::{Axis, Poly2};

use super::is_folded;
use super::surroundings::Surroundings;
use crate::geometry::space::{Bounds, BoxTree, Vec3};
use crate::geometry::surface::{Canonical, Chart, Twist};
use crate::prepare::scene::{Patch, Probe, Truth};

pub(super) struct Curves {
    pub(super) chart: Chart,
    /// The neighbours' forms in the chart, and then the chart's own singular curve or the rim of its domain.
    pub(super) sources: Vec<Poly2>,
    pub(super) arrangement: Arrangement,
}

/// Only finitely many twists are unlucky for given curves, and the first one seldom is.
const MOST_TWISTS: u32 = 64;

impl Curves {
    pub(super) fn new(surroundings: &Surroundings, first_twist: u32) -> Self {
        let geometry = &surroundings.own[0].geometry;
        let first_twist = first_twist + pole_clear_of_neighbours(surroundings, first_twist);
        let generic = (first_twist..first_twist + MOST_TWISTS).find_map(|twist| {
            checkpoint();
            generic_basis(surroundings, Chart::sharing(geometry, &surroundings.bounds.centre(), Twist(twist)))
        });
        let (chart, sources, basis) =
            generic.unwrap_or_else(|| give_up("no seam of a surface is clear of its neighbours"));

        let pairs = |components: &[Component]| {
            BoxTree::new(components.iter().map(|component| bounds_of(surroundings, component.owners())))
                .pairs()
                .collect()
        };
        let window = chart.window(&surroundings.bounds, surroundings.own.iter().map(|patch| patch.extent.as_ref()));
        let matters = |components: [&Component; 2], at: &[Interval; 2]| {
            chart.map.point(Double, at).is_none_or(|point| may_be_live(surroundings, components, point))
        };
        let mut arrangement = Arrangement::within(basis, chart.periodic(), window, pairs, matters);
        if surroundings.singular && is_folded(&chart) {
            mark_tips(&chart, &mut arrangement, surroundings.neighbours.len());
        }
        Self { chart, sources, arrangement }
    }
}

/// False only if no point of the sheet in a box is on real patches of both components, and on a face or its rim.
fn may_be_live(surroundings: &Surroundings, components: [&Component; 2], point: [Interval; 3]) -> bool {
    let Surroundings { scene, neighbours, own, .. } = surroundings;
    let probe = Probe::new(Double, &scene.forms, point);
    let may_touch = |patch: &&Patch| scene.bodies[patch.body].may_touch(&probe, patch);
    let is_real = |component: &Component| {
        component.owners().iter().any(|owner| {
            neighbours.get(owner.source).is_none_or(|other| other.patches_near(&probe.bounds).iter().any(may_touch))
        })
    };
    // A mesh answers only for a probe that knows its curve. A crossing of two lines costs less than the question.
    let is_line = |component: &&Component| match &component.locus {
        Locus::Vertical(_) => true,
        Locus::Curve(curve) => curve.polynomial().is_linear(),
    };
    let may_have_face = || {
        let probe = Probe { own: Some(own[0].surface), ..Probe::new(Double, &scene.forms, point) };
        surroundings.tree.changes(&probe, &scene.bodies) != Truth::FALSE
    };
    surroundings.boxes.meeting(&probe.bounds.into()).into_iter().any(|index| may_touch(&own[index]))
        && components.into_iter().all(is_real)
        && (surroundings.has_mesh || scene.keeps_primitives() || components.iter().all(is_line) || may_have_face())
}

/// Where a curve with these owners may be on a real patch of one of them.
fn bounds_of(surroundings: &Surroundings, owners: &[Owner]) -> Bounds {
    let own_source = if surroundings.singular { Bounds::ALL } else { Bounds::EMPTY };
    let bounds = |owner: &Owner| surroundings.neighbours.get(owner.source).map_or(own_source, |other| other.bounds);
    Bounds::union_of(owners.iter().map(bounds))
}

/// The pulled-back neighbours and their basis, if nothing happens on the chart's seams.
fn generic_basis(surroundings: &Surroundings, chart: Chart) -> Option<(Chart, Vec<Poly2>, Basis)> {
    let forms = surroundings.neighbours.iter().map(|neighbour| &surroundings.scene.forms[neighbour.surface]);
    let mut sources = chart.sections(forms.clone().map(|form| &**form));
    if sources.iter().any(Poly2::is_zero) {
        give_up("internal error: two surfaces with different equations overlap");
    }
    // A curve that holds a seam, or passes through a sphere's pole, has lost its highest power of that variable.
    let [around, across] = chart.periodic();
    let seams = [(Axis::U, around || chart.shape() == Some(&Canonical::Sphere)), (Axis::V, across)];
    let full = |axis: Axis| {
        sources
            .iter()
            .zip(forms.clone())
            .all(|(source, form)| source.degree(axis) == form.degree() * chart.map.degree(axis))
    };
    if !seams.iter().all(|&(axis, seam)| !seam || full(axis)) {
        return None;
    }
    let own = chart.singular.as_deref().filter(|_| surroundings.singular).or(chart.domain.as_deref());
    if own.is_some_and(|own| across && own.degree(Axis::V) < chart.map.degree(Axis::V)) {
        return None;
    }
    sources.extend(own.cloned());
    let mut basis = Basis::new(&sources);
    // A separator, or the rim of the domain, matters only where it runs along another curve.
    basis.retain(|owners| !bounds_of(surroundings, owners).is_empty());
    let generic =
        (!around || basis.is_generic_at_infinity(Axis::U)) && (!across || basis.is_generic_at_infinity(Axis::V));
    generic.then_some((chart, sources, basis))
}

/// For a sphere, how many twists to skip so that its pole is well away from the curves, which keeps them small.
fn pole_clear_of_neighbours(surroundings: &Surroundings, first_twist: u32) -> u32 {
    let Some(sphere) = surroundings.own[0].geometry.as_curved().filter(|curved| curved.shape == Canonical::Sphere)
    else {
        return 0;
    };
    let clearance = |skip: u32| {
        let pole = sphere.embedding.to_space(&-Twist(first_twist + skip).pole());
        let pole = <[f64; 3]>::from(pole).map(Interval::exact);
        let distances = surroundings.neighbours.iter().map(|neighbour| {
            let form = &surroundings.scene.forms[neighbour.surface];
            form.value(Double, &pole).centre().mid().abs()
                / Vec3::from(form.gradient(Double, &pole).map(Interval::mid)).norm()
        });
        distances.fold(0.1 * sphere.embedding.thickness(), f64::min)
    };
    (0..6).rev().map(|skip| (clearance(skip), skip)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, skip)| skip)
}

/// Puts vertices where the chart turns back along a double line.
fn mark_tips(chart: &Chart, arrangement: &mut Arrangement, own_source: usize) {
    for index in 0..arrangement.components.len() {
        let component = &arrangement.components[index];
        if let (Locus::Curve(curve), true) =
            (&component.locus, component.owners().iter().any(|owner| owner.source == own_source))
        {
            let tips: Vec<_> =
                chart.twist.quarter_turns().iter().flat_map(|u| points_above(u, curve.polynomial())).collect();
            for tip in tips {
                arrangement.insert(index, &tip);
            }
        }
    }
}
