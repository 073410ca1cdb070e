//! Pairs the faces about each edge across the material between them.
//!
//! In a plane across the edge, each surface is a smooth curve through one point, and each face is half of one. Every
//! face knows exactly on which side of each other surface it lies, so the order needs no angles. Only between tangent
//! faces does it ask whether they leave the same way, and that is a product of parallel vectors.

use std::cmp::Ordering;

use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Sign};

use crate::Error;
use crate::sheet::{Sheet, Singularity};
use crate::topology::{Brep, CoedgeId};

pub(super) fn pair_coedges(brep: &mut Brep) -> Result<(), Error> {
    let mut mates = Vec::with_capacity(brep.coedges.len());
    for edge in brep.edges.values() {
        match edge.coedges[..] {
            [a, b] => mates.extend([(a, b), (b, a)]),
            ref all => {
                let (folds, others): (Vec<_>, Vec<_>) =
                    all.iter().map(|&id| Wing::new(brep, id)).partition(Wing::is_fold);
                mates.extend(pair_folds(&folds, &others)?);
                mates.extend(others.iter().map(|wing| (wing.id, wing.next_through_material(&others))));
            }
        }
    }
    mates.into_iter().for_each(|(coedge, mate)| brep.coedges[coedge].mate = mate);
    Ok(())
}

/// The two faces at a straight top edge bound one wedge of material, if no other face lies between them.
fn pair_folds(folds: &[Wing], others: &[Wing]) -> Result<Vec<(CoedgeId, CoedgeId)>, Error> {
    let pair = |wing: &Wing| {
        let (twins, mut rest): (Vec<_>, Vec<_>) = folds
            .iter()
            .filter(|other| other.id != wing.id)
            .partition(|other| other.sheet.surface == wing.sheet.surface);
        rest.extend(others);
        match twins[..] {
            [twin] if wing.facing == twin.facing && rest.iter().all(|other| other.side_of(wing) == wing.facing) => {
                Ok((wing.id, twin.id))
            }
            _ => Err(Error::Failed("the faces about the straight top edge of a tgc cannot be put in order".into())),
        }
    };
    folds.iter().map(pair).collect()
}

/// A face at an edge.
struct Wing<'a> {
    id: CoedgeId,
    sheet: &'a Sheet,
    half: HalfArc,
    facing: Sign,
    direction: Sign,
}

impl<'a> Wing<'a> {
    fn new(brep: &'a Brep, id: CoedgeId) -> Self {
        let (coedge, face) = (&brep.coedges[id], &brep.faces[brep.coedges[id].face]);
        Self {
            id,
            sheet: &brep.sheets[face.sheet].sheet,
            half: coedge.half,
            facing: face.facing,
            direction: Sign::positive_if(coedge.forward),
        }
    }

    fn is_fold(&self) -> bool {
        self.sheet.singularity(self.half.arc()) == Some(Singularity::Fold)
    }

    /// The sign of another wing's form on this one.
    fn side_of(&self, other: &Self) -> Sign {
        self.sheet.sides[self.half.arc()]
            .signs
            .iter()
            .find(|(surface, _)| *surface == other.sheet.surface)
            .map_or(Sign::Zero, |(_, signs)| signs[self.half.side()])
    }

    /// For a wing that is tangent to this one, whether it leaves the edge the same way.
    fn leaves_with(&self, other: &Self) -> Option<bool> {
        let (sheet, arc) = (self.sheet, self.half.arc());
        sheet
            .surfaces_on(sheet.component_of(arc))
            .find(|&(surface, order)| surface == other.sheet.surface && order > 1)?;
        let gradients = certify_somewhere!(|draw| sheet.arrangement.sample(arc, draw), |p, parameter| {
            let point = sheet.chart.map.point(p, &sheet.arrangement.point_at(p, arc, &parameter.enclose(p))?)?;
            dot(&sheet.form.gradient(p, &point), &other.sheet.form.gradient(p, &point)).sign()
        });
        Some(gradients * self.facing * other.facing * self.direction * other.direction == Sign::Positive)
    }

    /// The first wing that is met on turning from this one into the material.
    fn next_through_material(&self, wings: &[Self]) -> CoedgeId {
        // The sign of a wing's form just after the turn has passed it.
        let ahead = |wing: &Self| -(wing.facing * wing.direction * self.direction);
        // Three sectors behind this surface, its other half, and three before it. The outer two of each are tangent.
        let sector = |wing: &Self| match wing.side_of(self) {
            Sign::Zero => 3,
            side if side == ahead(self) => self.leaves_with(wing).map_or(1, |same| if same { 0 } else { 2 }),
            _ => self.leaves_with(wing).map_or(5, |same| if same { 6 } else { 4 }),
        };
        let order = |(a, first): &(u8, &Self), (b, second): &(u8, &Self)| {
            a.cmp(b)
                .then_with(|| if second.side_of(first) == ahead(first) { Ordering::Less } else { Ordering::Greater })
        };
        let others = wings.iter().filter(|wing| wing.id != self.id).map(|wing| (sector(wing), wing));
        others.min_by(order).map_or(self.id, |(_, wing)| wing.id)
    }
}
