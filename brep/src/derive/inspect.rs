//! The geometry of single faces, edges and vertices.

use rug::Integer;
use selvedge_kernel::number::{Ball, Bits, Enclosure, Sign, decimal};
use selvedge_kernel::polynomial::Form;
use selvedge_kernel::roots::Algebraic;

use crate::Brep;
use crate::boundary::rays::Aim;
use crate::boundary::topology::{EdgeId, FaceId, Vertex};
use crate::csg::Affine;
use crate::derive::exact::{Number, Terms, equation, isolated};
use crate::derive::track::Track;
use crate::geometry::space::{Bounds, Vec3};
use crate::geometry::surface::{Canonical, Motion, homogeneous_rows};

/// How many points [`Brep::samples`] gives.
const SAMPLES: std::ops::RangeInclusive<usize> = 12..=64;

/// The class of a surface under affine maps. So a sphere is an ellipsoid, and a cylinder may be elliptic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// A plane.
    Plane,
    /// A sphere or another ellipsoid.
    Ellipsoid,
    /// A cylinder over a circle or an ellipse.
    Cylinder,
    /// A cone over a circle or an ellipse.
    Cone,
    /// An elliptic paraboloid, or a saddle.
    Paraboloid,
    /// A hyperboloid of one or two sheets.
    Hyperboloid,
    /// A circle or an ellipse, revolved about an axis.
    Torus,
    /// The ruled quartic between two ellipses that are not similar.
    GeneralCone,
    /// A parabola, a hyperbola or a Bézier curve, swept along a line.
    Extrusion,
}

impl SurfaceKind {
    /// The name in lower case, with a hyphen between words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Ellipsoid => "ellipsoid",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Paraboloid => "paraboloid",
            Self::Hyperboloid => "hyperboloid",
            Self::Torus => "torus",
            Self::GeneralCone => "general-cone",
            Self::Extrusion => "extrusion",
        }
    }
}

impl Brep {
    /// The least and the greatest corner of a box about all faces, which may be much too large.
    pub fn rough_box(&self) -> Option<[[f64; 3]; 2]> {
        let Bounds { low, high } = Bounds::union_of(self.faces.values().map(|face| face.bounds));
        (!self.is_empty()).then_some([low, high])
    }

    /// What a face lies on.
    pub fn surface_kind(&self, face: FaceId) -> SurfaceKind {
        match self.shape(&self.faces[face]) {
            None => SurfaceKind::Plane,
            Some(Canonical::Sphere) => SurfaceKind::Ellipsoid,
            Some(Canonical::Ruled { slopes: [m, n], .. }) if m != n => SurfaceKind::GeneralCone,
            Some(Canonical::Ruled { slopes: [m, _], .. }) if m.is_zero() => SurfaceKind::Cylinder,
            Some(Canonical::Ruled { .. }) => SurfaceKind::Cone,
            Some(Canonical::Paraboloid | Canonical::Saddle) => SurfaceKind::Paraboloid,
            Some(Canonical::TwoSheets { .. } | Canonical::OneSheet { .. }) => SurfaceKind::Hyperboloid,
            Some(Canonical::Torus { .. }) => SurfaceKind::Torus,
            Some(Canonical::ParabolicCylinder | Canonical::HyperbolicCylinder { .. } | Canonical::Swept(_)) => {
                SurfaceKind::Extrusion
            }
        }
    }

    /// The polynomial that vanishes on a face's image under a map, and is positive just outside it.
    pub fn equation(&self, face: FaceId, map: &Affine) -> Terms<3> {
        let (form, facing) = self.form(&self.faces[face]);
        let (form, kept) = Motion::new(map).form(&form);
        let sign = if facing == kept { 1 } else { -1 };
        equation(&form).into_iter().map(|(factor, powers)| (factor * sign, powers)).collect()
    }

    /// A point inside a face, and the outward unit normal there, both rounded.
    pub fn sample(&self, id: FaceId) -> [[f64; 3]; 2] {
        self.sample_by(id, |draw| self.aim_at(id, draw))
    }

    /// More such points, from all round its boundary. Any one of them may be in a sliver or at an apex.
    pub fn samples(&self, id: FaceId) -> Vec<[[f64; 3]; 2]> {
        let face = &self.faces[id];
        let halves = Vec::from_iter(face.loops.iter().flat_map(|walk| &walk.halves));
        let count = halves.len().clamp(*SAMPLES.start(), *SAMPLES.end());
        let aim = |place: usize, draw: u32| match (self.charted(face), halves.get(place * halves.len() / count)) {
            (Some(charted), Some(&&half)) => {
                Aim::Charted(&charted.sheet.chart.map, charted.point_inside(self, id, Some(half), draw))
            }
            _ => self.aim_at(id, draw),
        };
        (0..count).map(|place| self.sample_by(id, |draw| aim(place, 1 + place as u32 + draw))).collect()
    }

    fn sample_by<'a>(&self, id: FaceId, aim: impl Fn(u32) -> Aim<'a>) -> [[f64; 3]; 2] {
        let ((form, facing), mut draw) = (self.form(&self.faces[id]), 0);
        Bits::escalate(|p| {
            draw += 1;
            let point = aim(draw - 1).enclose(p)?;
            let gradient = form.gradient(p, &point);
            gradient.iter().find_map(Enclosure::sign)?;
            let normal = Vec3::from(gradient.map(|x| x.to_interval().mid()));
            let outward = (normal / normal.amax()).normalize() * if facing == Sign::Positive { 1.0 } else { -1.0 };
            Some([point.map(|x| x.to_interval().mid()), outward.into()])
        })
    }

    /// Whether an edge is a piece of a line.
    pub fn is_straight(&self, edge: EdgeId) -> bool {
        self.edges[edge].path.iter().all(|&(sheet, half)| self.sheets[sheet].sheet.is_straight(half.arc()))
    }

    /// Points along an edge from its start to its end, whose polyline is within `chord` of it.
    pub fn polyline(&self, edge: EdgeId, chord: f64) -> Vec<[f64; 3]> {
        let edge = &self.edges[edge];
        let track = Track::new(self, edge, |vertex| self.vertices[vertex].position().into());
        let mut points: Vec<[f64; 3]> = match &track {
            Track::Straight(ends) => ends.map(Into::into).into(),
            Track::Curved(_) => {
                let steps = (0..=4 * track.end() as u32).map(|step| f64::from(step) / 4.0);
                let is_coarse =
                    |length: f64, sag: f64, shorter: f64| sag > chord || (shorter < 0.1 * length && length > chord);
                crate::derive::track::follow(|t| track.point(t), steps, is_coarse)
                    .into_iter()
                    .map(|(_, at)| at.into())
                    .collect()
            }
        };
        let last = points.len() - 1;
        [points[0], points[last]] =
            edge.ends.map_or([points[0]; 2], |ends| ends.map(|end| self.vertices[end].position()));
        points
    }
}

impl Vertex {
    /// The image under a map.
    pub fn mapped(&self, map: &Affine) -> Self {
        Self { point: self.point.mapped(homogeneous_rows(map).map(Form::linear)) }
    }

    /// The position, rounded.
    pub fn position(&self) -> [f64; 3] {
        let size = self.point.rough().iter().fold(1e-3, |size, x| x.mid().abs().max(size));
        Bits::escalate(|p| {
            let point = self.point.enclose(p)?;
            let is_sharp = |x: &Ball| x.sub(&x.centre()).to_interval().radius() <= 1e-20 * size;
            point.iter().all(is_sharp).then(|| point.map(|x| x.to_interval().mid()))
        })
    }

    /// The coordinates to so many significant digits. One that is exactly zero is `0`.
    pub fn decimals(&self, digits: u32) -> [String; 3] {
        [0, 1, 2].map(|axis| {
            let is_zero = || self.point.coordinate(axis).compare(&Algebraic::fraction(Integer::ZERO, 1.into())).is_eq();
            match self.point.rough()[axis].sign().is_none() && is_zero() {
                true => "0".into(),
                false => decimal(digits, |p| Some(self.point.enclose(p)?[axis].clone())),
            }
        })
    }

    /// The coordinates, exactly.
    pub fn coordinates(&self) -> [Number; 3] {
        [0, 1, 2].map(|axis| isolated(&self.point.coordinate(axis)))
    }
}
