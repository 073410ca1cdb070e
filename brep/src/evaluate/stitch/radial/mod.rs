//! Pairs the faces about each edge across the material between them.
//!
//! In a plane across the edge, each surface is a smooth curve through one point, and each face is half of one. Every
//! face knows exactly on which side of each other surface it lies, so the order needs no angles. Only between tangent
//! faces does it ask whether they leave the same way, and that is a product of parallel vectors.
//!
//! A surface that is singular along the edge has no two sides there, and [`folds`] takes over.

mod folds;
mod planes;

use std::sync::Arc;

use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Sign};
use selvedge_kernel::polynomial::Form;

use crate::Error;
use crate::boundary::check::Defect;
use crate::boundary::sheet::{Sheet, Singularity};
use crate::boundary::topology::{Brep, CoedgeId};

pub(super) fn pair_coedges(brep: &mut Brep, forms: &[Arc<Form>]) -> Result<(), Error> {
    let mut mates = Vec::new();
    for edge in brep.edges.values() {
        match edge.coedges[..] {
            [a, b] => (brep.coedges[a].mate, brep.coedges[b].mate) = (b, a),
            ref all if all.iter().any(|&id| brep.faces[brep.coedges[id].face].is_polygon()) => {
                mates.extend(planes::pair(brep, all).ok_or(Defect::UnpairedEdge)?);
            }
            ref all => mates.extend(pair_wings(&all.iter().map(|&id| Wing::new(brep, id)).collect::<Vec<_>>(), forms)?),
        }
    }
    mates.into_iter().for_each(|(coedge, mate)| brep.coedges[coedge].mate = mate);
    Ok(())
}

/// The mate of each wing.
fn pair_wings(wings: &[Wing], forms: &[Arc<Form>]) -> Result<Vec<(CoedgeId, CoedgeId)>, Error> {
    if wings.iter().any(Wing::is_fold) {
        let disorder = "the faces about a line on which a surface meets itself cannot be put in order";
        return folds::pair(wings, forms).ok_or_else(|| Error::Failed(disorder.into()));
    }
    Ok(wings.iter().map(|wing| (wing.id, wing.next_through_material(wings).id)).collect())
}

/// A face at an edge.
struct Wing<'a> {
    id: CoedgeId,
    sheet: &'a Sheet,
    half: HalfArc,
    facing: Sign,
    direction: Sign,
    mirrored: bool,
}

impl<'a> Wing<'a> {
    fn new(brep: &'a Brep, id: CoedgeId) -> Self {
        let (coedge, face) = (&brep.coedges[id], &brep.faces[brep.coedges[id].face]);
        Self {
            id,
            sheet: &brep.sheets[face.sheet()].sheet,
            half: coedge.half,
            facing: face.facing,
            direction: Sign::positive_if(coedge.forward),
            mirrored: face.mirrored,
        }
    }

    fn is_fold(&self) -> bool {
        self.sheet.singularity(self.half.arc()) == Some(Singularity::Fold)
    }

    /// The sign of another wing's form on this one.
    fn side_of(&self, other: &Self) -> Sign {
        self.signs().find(|(surface, _)| *surface == other.sheet.surface).map_or(Sign::Zero, |(_, sign)| sign)
    }

    /// The other surfaces that hold the edge, each with the sign of its form on this wing.
    fn signs(&self) -> impl Iterator<Item = (usize, Sign)> {
        self.sheet.sides[self.half.arc()].signs.iter().map(|(surface, signs)| (*surface, signs[self.half.side()]))
    }

    /// For a wing that is tangent to this one, whether it leaves the edge the same way.
    fn leaves_with(&self, other: &Self) -> Option<bool> {
        let (sheet, arc) = (self.sheet, self.half.arc());
        sheet.is_tangent_along(sheet.component_of(arc), other.sheet.surface).then_some(())?;
        let gradients = certify_somewhere!(|draw| sheet.arrangement.sample(arc, draw), |p, parameter| {
            let point = sheet.chart.map.point(p, &sheet.arrangement.point_at(p, arc, &parameter.enclose(p))?)?;
            dot(&sheet.form.gradient(p, &point), &other.sheet.form.gradient(p, &point)).sign()
        });
        Some(gradients * self.facing * other.facing * self.direction * other.direction == Sign::Positive)
    }

    /// The sign of a wing's form just after a turn from this one into the material has passed it.
    fn ahead(&self, wing: &Self) -> Sign {
        -(wing.facing * wing.direction * self.direction)
    }

    /// Three sectors behind this surface, its other half, and three before it. The outer two of each are tangent.
    fn sector(&self, wing: &Self) -> u8 {
        let tangent = || self.leaves_with(wing);
        match wing.side_of(self) {
            Sign::Zero => 3,
            side if side == self.ahead(self) => tangent().map_or(1, |same| if same { 0 } else { 2 }),
            _ => tangent().map_or(5, |same| if same { 6 } else { 4 }),
        }
    }

    /// Whether a turn from this wing into the material meets one wing before another.
    fn meets_first(&self, wing: &Self, other: &Self) -> bool {
        let order = self.sector(wing).cmp(&self.sector(other));
        order.is_lt() || (order.is_eq() && wing.side_of(other) != self.ahead(other))
    }

    /// The first wing that is met on turning from this one into the material.
    fn next_through_material<'b>(&'b self, wings: &'b [Self]) -> &'b Self {
        let others = wings.iter().filter(|wing| wing.id != self.id);
        others.reduce(|first, wing| if self.meets_first(wing, first) { wing } else { first }).unwrap_or(self)
    }
}
