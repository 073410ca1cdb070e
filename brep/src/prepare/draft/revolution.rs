//! Revolutions of a profile, as symmetric differences of the solids between its segments and the axis.

use std::f64::consts::{FRAC_PI_4, TAU};

use rug::{Float, Rational};

use super::profile::{Bulge, Figure, left_of};
use super::quadric::nonzero;
use super::{BodyKind, Builder, Built, Face, Refusal, Role, frame_about, no_volume};
use crate::csg::{Affine, Operator, Profile, Vector};
use crate::geometry::space::Vec3;
use crate::geometry::surface::Canonical;

/// The first coordinate of a direction at each eighth of a turn.
const EIGHTHS: [i8; 8] = [1, 1, 0, -1, -1, -1, 0, 1];

/// Where a line that is not parallel to the axis meets it.
fn on_axis(point: &Vector, direction: &Vector) -> Vector {
    point - &(direction * &(point[0].clone() / &direction[0]))
}

impl Builder<'_> {
    pub(super) fn revolution(
        &mut self,
        [base, axis, radial]: [&Vector; 3],
        angle: &Rational,
        profile: &Profile,
    ) -> Built {
        let [a, b, axis] = frame_about(&self.rounding.unit(&nonzero(self.rounding.direction(axis))?));
        let radial = self
            .rounding
            .unit_between(&self.rounding.direction(radial), [&a, &b], self.rounding.error())
            .ok_or_else(no_volume)?;
        self.enter(&Affine { axes: [radial.clone(), axis.cross(&radial), axis], origin: self.rounding.point(base) })?;
        let figure = self.figure(profile, 1.0)?;
        let (least, greatest) = figure.radial_range();
        let mut halves = Vec::new();
        for (mirror, reach) in [(false, greatest), (true, -least)] {
            if reach > self.tolerance || (!mirror && -least <= self.tolerance) {
                let whole = self.full_turn(&figure, mirror)?;
                halves.push(self.sector(whole, angle, mirror, reach)?);
            }
        }
        Ok(self.join(Operator::Union, halves))
    }

    /// The solid that a full turn makes of the figure on one side of the axis.
    pub(super) fn full_turn(&mut self, figure: &Figure, mirror: bool) -> Built {
        let outward =
            |point: &Vector| Vector::new(if mirror { -point[0].clone() } else { point[0].clone() }, &point[1], 0);

        let mut pieces = Vec::new();
        for chord in &figure.chords {
            pieces.push(self.revolved_line(chord.map(|index| outward(&figure.points[index])))?);
        }
        for bulge in &figure.bulges {
            let Bulge::Round { centre, start, end } = bulge else {
                return Err(Refusal::Unsupported("revolve with a Bézier segment".into()));
            };
            let chord = end.as_ref().map(|end| if mirror { [end, start] } else { [start, end] }.map(outward));
            pieces.push(self.revolved_bulge(&outward(centre), &outward(start), chord)?);
        }
        Ok(self.join(Operator::Xor, pieces))
    }

    /// The solid between the axis and the part of a line that is on the positive side of it.
    fn revolved_line(&mut self, mut ends: [Vector; 2]) -> Built {
        ends.sort_by(|a, b| a[0].cmp(&b[0]));
        if ends[0][0].to_f64() < -self.tolerance && ends[1][0].is_positive() {
            ends[0] = on_axis(&ends[0], &(&ends[1] - &ends[0]));
        }
        let ends = ends.map(|Vector([radius, height, _])| (Vector::new(0, 0, height), radius.max(Rational::new())));
        self.round_frustum(
            &Affine::identity().axes,
            ends.each_ref().map(|(centre, radius)| (centre, radius)),
            Role::Fixed,
        )
    }

    /// The part of a revolved disc that is on the left of a chord.
    fn revolved_bulge(&mut self, centre: &Vector, on_circle: &Vector, chord: Option<[Vector; 2]>) -> Built {
        let (spoke, origin) = (on_circle - centre, Vector::new(0, 0, &centre[1]));
        let [x, z] = [&spoke[0], &spoke[1]];
        if centre[0].is_negative() && centre[0].clone().square() >= spoke.norm_squared() {
            return Ok(0);
        }
        let disc = if centre[0].is_zero() {
            self.ball(&origin, &self.rounding.norm(&spoke))?
        } else {
            let shape = Canonical::Torus {
                radius: centre[0].clone(),
                section: [[x.clone(), z.clone()], [-z.clone(), x.clone()]],
                weight: 1.into(),
            };
            let side = self.side(shape, &Affine::translation(origin))?;
            self.capped(&side, side.torus_extent(), Role::Fixed, [])
        };
        let Some([start, end]) = chord else { return Ok(disc) };
        let (along, reach) = (&end - &start, spoke[0].clone().abs() + spoke[1].clone().abs() + 1u32);
        if along[1].is_zero() {
            let plane = self.plane(&Vector::new(0, 0, &start[1]), &Vector::new(0, 0, -along[0].clone()))?;
            let body = self.draft.bodies.last_mut().expect("the disc was just added");
            body.faces.push(Face::new(plane, body.extent.clone(), Role::Fixed));
            return Ok(disc);
        }
        // The chord's cone, drawn out past the disc or as far as its apex.
        let ends = [Rational::from(&centre[1] - &reach), reach + &centre[1]].map(|height| {
            let point = &start + &(&along * &((height - &start[1]) / &along[1]));
            if point[0].is_negative() && !along[0].is_zero() { on_axis(&start, &along) } else { point }
        });
        let cone = self.revolved_line(ends)?;
        Ok(self.draft.combine(
            if along[1].is_positive() { Operator::Intersection } else { Operator::Difference },
            disc,
            cone,
        ))
    }

    /// The part of a solid that a turn through `angle` sweeps, from the first axis or from its opposite.
    fn sector(&mut self, whole: usize, angle: &Rational, opposite: bool, radius: f64) -> Built {
        if !angle.is_positive() {
            return Err(no_volume());
        }
        // A file has only the nearest number to a multiple of 45°, and perhaps to a few digits.
        let error = (0.5 * (self.tolerance - self.draft.moved / self.stretch) / radius).clamp(1e-15, 1e-4);
        let eighths = (angle.to_f64() / FRAC_PI_4).round().min(8.0);
        let miss = angle.to_f64().min(TAU) - eighths * FRAC_PI_4;
        let is_special = miss.abs() <= error && eighths > 0.0;
        if is_special && miss.abs() > 1e-14 {
            self.note_move(miss.abs() * radius);
        }
        let end = match eighths as usize {
            8 if is_special => return Ok(whole),
            turn if is_special => Vector::new(EIGHTHS[turn], EIGHTHS[(turn + 6) % 8], 0),
            _ => {
                let (sine, cosine) = Float::with_val(128, angle).sin_cos(Float::new(128));
                let [x, y] = [cosine, sine].map(|value| value.to_rational().unwrap_or_default());
                self.rounding.unit(&Vector::new(x, y, 0))
            }
        };
        let mut halves = [0; 2];
        for (half, normal) in halves.iter_mut().zip([Vector::new(0, -1, 0), left_of(&end)]) {
            let plane = self.plane(&Vector::default(), &if opposite { -&normal } else { normal })?;
            *half = self.add(vec![Face::new(plane, None, Role::Fixed)], BodyKind::Half, None);
        }
        let wedge = self.join(if end[1].is_negative() { Operator::Union } else { Operator::Intersection }, halves);
        Ok(self.draft.combine(Operator::Intersection, whole, wedge))
    }
}

impl Figure {
    /// The least and greatest first coordinate.
    fn radial_range(&self) -> (f64, f64) {
        let ends = self.chords.iter().flatten().map(|&index| self.points[index][0].to_f64());
        let extremes = self.bulges.iter().flat_map(|bulge| {
            let Bulge::Round { centre, start, end } = bulge else { return Vec::new() };
            let (centre, start, end) = (centre.to_f64(), start.to_f64(), end.as_ref().map(Vector::to_f64));
            let extremes = [-1.0, 1.0].map(|side| centre + Vec3::x() * side * (start - centre).norm());
            let on_arc = |point: &&Vec3| end.is_none_or(|end| (end - start).cross(&(*point - start)).z > 0.0);
            extremes.iter().filter(on_arc).map(|point| point.x).collect()
        });
        ends.chain(extremes).fold((0.0, 0.0), |(least, greatest), u| (u.min(least), u.max(greatest)))
    }
}
