//! The hull of round solids on upright axes that all have one profile, but for their width.
//!
//! It is the sum of the narrowest and a plane figure: the hull of a disc for each axis, as wide as that one's excess.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use rug::Rational;
use selvedge_model::csg::{Outline, Piece, Vector};

use super::plane::contour;
use super::pucks::{Puck, Pucks};
use crate::angles::Angles;
use crate::bands::Profile;
use crate::numbers::{Directions, Vec3};
use crate::{Error, Result};

/// The seeds on one axis, in a half-plane through it.
pub(crate) struct Stack {
    pub(crate) foot: Vector,
    section: Pucks,
}

impl Stack {
    /// One for each axis, unless a seed goes only part of the way round.
    fn all(pucks: &Pucks) -> Option<Vec<Self>> {
        let mut stacks = BTreeMap::new();
        for Puck { centre: Vector([x, y, z]), radius, tube, around, across } in pucks.all() {
            around.is_none().then_some(())?;
            let empty = || Pucks { points: Vec::new(), rounds: Vec::new(), tolerance: pucks.tolerance };
            let (section, centre) = (stacks.entry([x, y]).or_insert_with(empty), Vector::new(radius, z, 0));
            let outer = [-1, 1].map(|side| Vector::new(0, side, 0));
            if across.is_none() {
                section.points.extend(outer.iter().map(|end| &centre + &(end * &tube)));
            }
            let disc = Puck { radius: tube, around: across.or(Some(outer)), ..Puck::point(centre) };
            section.rounds.extend(Some(disc).filter(|disc| !disc.radius.is_zero()));
        }
        Some(stacks.into_iter().map(|([x, y], section)| Self { foot: Vector::new(x, y, 0), section }).collect())
    }

    /// The same, if there is just one.
    pub(crate) fn only(pucks: &Pucks) -> Option<Self> {
        Self::all(pucks).filter(|stacks| stacks.len() == 1)?.pop()
    }

    /// How far it reaches in a direction of its half-plane.
    fn reach(&self, angle: f64) -> f64 {
        let direction = Vec3::new(libm::cos(angle), libm::sin(angle), 0.0);
        let discs = self.section.rounds.iter().filter(|disc| Angles::of(disc.around.as_ref()).holds(angle));
        let discs = discs.map(|disc| disc.centre.to_f64().dot(&direction) + disc.radius.to_f64());
        discs.chain(self.section.points.iter().map(|point| point.to_f64().dot(&direction))).fold(f64::MIN, f64::max)
    }

    fn width(&self) -> Rational {
        let discs = self.section.rounds.iter().filter(|disc| Angles::of(disc.around.as_ref()).holds(0.0));
        let discs = discs.map(|disc| disc.radius.clone() + &disc.centre[0]);
        discs.chain(self.section.points.iter().map(|point| point[0].clone())).max().unwrap_or_default()
    }

    /// Its hull's section, unless that has no area.
    pub(crate) fn profile(&self) -> Option<Profile> {
        let (mut section, mut directions, slack) = (self.section.clone(), Directions::default(), self.section.slack());
        for disc in &self.section.rounds {
            let ends = disc.around.iter().flatten().map(|end| &disc.centre + &(&directions.unit(end) * &disc.radius));
            // A rim is a seed too, and may be off the arc by a rounding.
            for end in ends {
                section.points.retain(|point| (point - &end).to_f64().norm() > slack);
                section.points.push(end);
            }
        }
        let levels = || section.points.iter().map(|point| &point[1]);
        let heights = [levels().min()?.clone(), levels().max()?.clone()];
        section.points.extend(heights.iter().map(|height| Vector::new(0, height, 0)));
        let contour = contour(&section);
        (contour.len() > 2 || (contour.len() == 2 && !section.rounds.is_empty()))
            .then(|| Profile { outline: Outline(vec![contour]).into(), heights })
    }

    /// The directions in which its profile's chords face.
    fn facings(&self) -> Vec<f64> {
        let outline = self.profile().map(|profile| profile.outline).unwrap_or_default();
        let chords = outline.sides().map(|(side, end)| (end - &side.start).to_f64()).filter(|chord| chord.y > 0.0);
        chords.map(|chord| libm::atan2(-chord.x, chord.y)).collect()
    }
}

pub(super) fn pieces(pucks: &Pucks) -> Result<Vec<Piece>> {
    let unlike = || Error::NoCurvedForm("its balls, discs and rings are neither on one axis nor stacked alike");
    let stacks = Stack::all(pucks).ok_or_else(unlike)?;
    let Some(narrowest) = stacks.iter().min_by_key(|stack| stack.width()) else { return Ok(Vec::new()) };
    let (profile, slack) = (narrowest.profile().ok_or_else(unlike)?, pucks.slack());
    let mut plan = Pucks { points: Vec::new(), rounds: Vec::new(), tolerance: pucks.tolerance };
    for stack in &stacks {
        let radius = stack.width() - narrowest.width();
        let is_alike =
            |angle: f64| (stack.reach(angle) - narrowest.reach(angle) - radius.to_f64() * angle.cos()).abs() <= slack;
        let evenly = (-32..=32).map(|step| PI * f64::from(step) / 64.0);
        evenly.chain(stack.facings()).chain(narrowest.facings()).all(is_alike).then_some(()).ok_or_else(unlike)?;
        match radius.is_zero() {
            true => plan.points.push(stack.foot.clone()),
            false => plan.rounds.push(Puck { radius, ..Puck::point(stack.foot.clone()) }),
        }
    }
    Ok(if stacks.len() == 1 {
        vec![profile.about(&narrowest.foot)]
    } else {
        profile.around(&Outline(vec![contour(&plan)]))
    })
}
