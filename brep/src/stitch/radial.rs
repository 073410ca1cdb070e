//! Pairs the faces about each edge across the material between them.
//!
//! In a plane across the edge, each surface is a smooth curve through one point, and each face is half of one. Every
//! face knows exactly on which side of each other surface it lies, so the order needs no angles. Only between tangent
//! faces does it ask whether they leave the same way, and that is a product of parallel vectors.

use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Enclosure, Precision, Sign, only};
use selvedge_kernel::{attempt, certify_somewhere};

use crate::Error;
use crate::sheet::{Sheet, Singularity};
use crate::topology::{Brep, CoedgeId};

pub(super) fn pair_coedges(brep: &mut Brep) -> Result<(), Error> {
    let mut mates = Vec::with_capacity(brep.coedges.len());
    for edge in brep.edges.values() {
        match edge.coedges[..] {
            [a, b] => mates.extend([(a, b), (b, a)]),
            ref all => mates.extend(pair_wings(&all.iter().map(|&id| Wing::new(brep, id)).collect::<Vec<_>>())?),
        }
    }
    mates.into_iter().for_each(|(coedge, mate)| brep.coedges[coedge].mate = mate);
    Ok(())
}

/// The mate of each wing.
///
/// A surface that is singular along the edge has no sides there. Its wings are placed between the regular ones, and
/// among themselves by the rule that the directions alternate.
fn pair_wings(wings: &[Wing]) -> Result<Vec<(CoedgeId, CoedgeId)>, Error> {
    let disorder =
        || Error::Failed("the faces about a line on which a surface meets itself cannot be put in order".into());
    let (mut folds, regular): (Vec<_>, Vec<_>) = wings.iter().partition(|wing| wing.is_fold());
    let mut mates = Vec::new();
    for wing in &regular {
        let next = wing.next_through_material(&regular);
        let mut between = folds.iter().filter(|fold| fold.direction != wing.direction && wing.meets_first(fold, next));
        match (between.next().copied(), between.next()) {
            (None, _) => mates.push((wing.id, next.id)),
            (Some(fold), None) => {
                mates.extend([(wing.id, fold.id), (fold.id, wing.id)]);
                folds.retain(|other| other.id != fold.id);
            }
            _ => return Err(disorder()),
        }
    }
    for fold in &folds {
        let opposite = || folds.iter().filter(|other| other.direction != fold.direction);
        let twins = opposite().filter(|other| other.sheet.surface == fold.sheet.surface);
        let clear = || folds.iter().all(|other| [Sign::Zero, fold.facing].contains(&other.side_of(fold)));
        let mate = only(opposite()).or_else(|| only(twins.clone()).filter(|_| clear()));
        mates.push((fold.id, mate.or_else(|| fold.nearest_by_angle(opposite())).ok_or_else(disorder)?.id));
    }
    Ok(mates)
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
            sheet: &brep.sheets[face.sheet].sheet,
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

    /// The sign of a regular wing's form just after a turn from this one into the material has passed it.
    fn ahead(&self, wing: &Self) -> Sign {
        -(wing.facing * wing.direction * self.direction)
    }

    /// Three sectors behind this regular surface, its other half, and three before it. The outer two of each are tangent.
    fn sector(&self, wing: &Self) -> u8 {
        let tangent = || if wing.is_fold() { None } else { self.leaves_with(wing) };
        match wing.side_of(self) {
            Sign::Zero => 3,
            side if side == self.ahead(self) => tangent().map_or(1, |same| if same { 0 } else { 2 }),
            _ => tangent().map_or(5, |same| if same { 6 } else { 4 }),
        }
    }

    /// Whether a turn from this regular wing into the material meets a wing before another, regular one.
    fn meets_first(&self, wing: &Self, regular: &Self) -> bool {
        let order = || self.sector(wing).cmp(&self.sector(regular));
        regular.id == self.id || order().is_lt() || (order().is_eq() && wing.side_of(regular) != self.ahead(regular))
    }

    /// The first regular wing that is met on turning from this one into the material.
    fn next_through_material<'b>(&'b self, regular: &[&'b Self]) -> &'b Self {
        let others = regular.iter().copied().filter(|wing| wing.id != self.id);
        others.reduce(|first, wing| if self.meets_first(wing, first) { wing } else { first }).unwrap_or(self)
    }

    /// The same for wings on swept curves, whose tangent planes do not turn along the edge, unless two are tangent.
    fn nearest_by_angle<'b>(&self, others: impl Iterator<Item = &'b &'b Self> + Clone) -> Option<&'b &'b Self> {
        attempt!(|p| {
            let ([along, across], mirror) = (self.frame(p)?, Sign::positive_if(self.mirrored));
            let turn = |a: &[_; 3], b: &[_; 3]| Some(dot(&cross(a, b), &along).sign()? * mirror);
            let mut nearest = None;
            for wing in others.clone() {
                let [_, leaving] = wing.frame(p)?;
                let Some(half) = turn(&across, &leaving) else {
                    // A wing that leaves the opposite way is not the nearest, if any is within half a turn.
                    (dot(&across, &leaving).sign()? == Sign::Negative).then_some(())?;
                    continue;
                };
                let nearer = nearest.as_ref().map_or(Some(Sign::Positive), |(_, best)| turn(&leaving, best));
                if half == Sign::Positive && nearer? == Sign::Positive {
                    nearest = Some((wing, leaving));
                }
            }
            nearest.map(|(wing, _)| wing)
        })
    }

    /// On a swept curve, the direction of the half-arc and the one in which the face leaves it.
    fn frame<P: Precision>(&self, p: P) -> Option<[[P::Real; 3]; 2]> {
        let (sheet, arc) = (self.sheet, self.half.arc());
        sheet.chart.shape().filter(|shape| shape.is_developable())?;
        let at = sheet.arrangement.point_at(p, arc, &sheet.arrangement.sample(arc, 0).enclose(p))?;
        let ([by_u, by_v], sign) = (sheet.chart.map.tangents(p, &at), if self.half.is_forward() { 1.0 } else { -1.0 });
        Some([by_v.map(|slope| slope.scale(sign)), by_u.map(|slope| slope.scale(-sign))])
    }
}
