//! The numbers that define a boundary exactly: the equations of its surfaces, and the coordinates of its vertices.

use rug::{Integer, Rational};
use rustc_hash::FxHashMap;
use selvedge_kernel::meter::Meter;
use selvedge_kernel::number::{Bits, Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::{Form, Poly2, horner};
use selvedge_kernel::roots::Algebraic;
use slotmap::SecondaryMap;

use crate::boundary::topology::{EdgeId, Face, FaceId, VertexId};
use crate::derive::track::Tracks;
use crate::geometry::surface::{self, Chart, Twist};
use crate::{Brep, Error, parallel};

/// A polynomial in `N` variables, as its coefficients with their powers.
pub type Terms<const N: usize> = Vec<(Integer, [usize; N])>;

/// One sheet of an algebraic surface.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The polynomial in `x`, `y` and `z` that vanishes on it.
    pub equation: Terms<3>,
    /// Its homogeneous coordinates `x`, `y`, `z` and `w`, as polynomials in two parameters.
    pub chart: [Terms<2>; 4],
}

/// A real algebraic number.
#[derive(Clone, Debug)]
pub struct Number {
    /// The coefficients of a polynomial that has it as a simple root, from the constant one up.
    pub polynomial: Vec<Integer>,
    /// A closed interval that holds it, and no other root.
    pub interval: [Rational; 2],
}

/// The geometry that goes with the topology of a [`Brep`].
#[derive(Clone, Debug)]
pub struct Geometry {
    /// The surfaces that have faces.
    pub surfaces: Vec<Surface>,
    /// For each face, its surface, and whether that one's equation is positive just outside it.
    pub faces: SecondaryMap<FaceId, (usize, bool)>,
    /// For each edge, rounded points in order along it. They tell it from other edges with the same faces and ends.
    pub edges: SecondaryMap<EdgeId, Vec<[f64; 3]>>,
    /// For each vertex, its coordinates, and those rounded.
    pub vertices: SecondaryMap<VertexId, ([Number; 3], [f64; 3])>,
}

impl Brep {
    /// The exact geometry. Finding the polynomials of vertices can cost more than the evaluation did.
    pub fn exact_geometry(&self, meter: &Meter) -> Result<Geometry, Error> {
        let geometry = || {
            let (mut surfaces, mut numbers, mut faces) = (Vec::new(), FxHashMap::default(), SecondaryMap::new());
            for (id, face) in &self.faces {
                let (form, facing) = self.form(face);
                // A plane is one surface, however many sheets and polygons are on it.
                let sheet = self.shape(face).map(|_| face.sheet());
                let number = *numbers.entry((form.clone(), sheet)).or_insert_with(|| {
                    let chart = |chart: &Chart| chart.map.coordinates().each_ref().map(terms);
                    let chart = self
                        .charted(face)
                        .map_or_else(|| chart(&chart_of_plane(&form, face)), |own| chart(&own.sheet.chart));
                    surfaces.push(Surface { equation: equation(&form), chart });
                    surfaces.len() - 1
                });
                faces.insert(id, (number, facing == Sign::Positive));
            }
            let tracks = Tracks::new(self);
            let edges = tracks.edges.iter().map(|(id, track)| {
                let steps = if track.is_straight() { 1 } else { 2 * track.end() as u32 };
                let point = |step: u32| track.point(track.end() * f64::from(step) / f64::from(steps)).into();
                (id, (0..=steps).map(point).collect())
            });
            let ids: Vec<_> = self.vertices.keys().collect();
            let vertices = parallel::stage("isolating", ids.len(), |index| {
                let coordinates = self.vertices[ids[index]].coordinates();
                (ids[index], (coordinates, tracks.vertices[ids[index]].into()))
            });
            Geometry { surfaces, faces, edges: edges.collect(), vertices: vertices.into_iter().collect() }
        };
        Ok(meter.run(geometry)?)
    }
}

fn chart_of_plane(form: &Form, face: &Face) -> Chart {
    let coefficient =
        |i: usize| form.terms().iter().find(|(powers, _)| powers[i] == 1).map(|(_, factor)| factor.clone());
    let plane = surface::Surface::plane(std::array::from_fn(|i| coefficient(i).unwrap_or_default()));
    Chart::new(&plane.expect("a polygon has a normal"), &face.bounds.centre(), Twist(0))
}

pub(crate) fn equation(form: &Form) -> Terms<3> {
    form.terms().iter().map(|(powers, factor)| (factor.clone(), [0, 1, 2].map(|i| powers[i].into()))).collect()
}

fn terms(poly: &Poly2) -> Terms<2> {
    let rows = poly.rows().iter().enumerate();
    let all = rows.flat_map(|(v, row)| row.coefficients().iter().enumerate().map(move |(u, factor)| (factor, [u, v])));
    all.filter(|(factor, _)| !factor.is_zero()).map(|(factor, powers)| (factor.clone(), powers)).collect()
}

/// A polynomial whose slope keeps its sign on an interval has at most one root there.
pub(crate) fn isolated(number: &Algebraic) -> Number {
    if let Some((numerator, denominator)) = number.as_fraction() {
        let value = Rational::from((numerator, denominator));
        let polynomial = vec![-value.numer().clone(), value.denom().clone()];
        return Number { polynomial, interval: [value.clone(), value] };
    }
    let polynomial = number.polynomial().into_owned().primitive();
    let interval = Bits::escalate(|p| {
        let (value, bits) = (number.enclose(p), p.bits() / 2);
        let steps = (value.to_dyadic().to_rational() << bits).round();
        let interval = [-1, 1].map(|side: i32| (steps.clone() + side) >> bits);
        let [low, high] = interval.each_ref().map(|end| p.ratio(end.numer(), end.denom()));
        horner(&polynomial.derivative().enclose(p), &low.hull(&high)).sign()?;
        (low.below(&value) && value.below(&high)).then_some(interval)
    });
    Number { polynomial: polynomial.coefficients().to_vec(), interval }
}
