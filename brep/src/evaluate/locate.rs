//! Tells exactly whether a rational point is inside a solid, outside it or on its boundary.
//!
//! The tree answers wherever at most one smooth surface matters. Elsewhere the solid, and then its complement, is cut
//! by four small tetrahedra that surround the point and have it as a corner. The point is in the closure of either
//! set exactly when it is a vertex of one of those pieces, since nothing smooth fits into such a corner.

use std::array::from_fn;
use std::sync::Arc;

use rug::ops::Pow;
use rug::{Integer, Rational};
use selvedge_kernel::number::{Bits, Double, Enclosure, Precision};
use selvedge_kernel::polynomial::Form;
use selvedge_kernel::roots::Algebraic;

use crate::boundary::topology::Vertex;
use crate::csg::{Affine, Csg, Leaf, Operator, Primitive, Vector};
use crate::evaluate::pipeline::boundary;
use crate::prepare::draft::Draft;
use crate::prepare::scene::{Probe, Scene};
use crate::{Error, Snapped};

/// Where a point is, relative to a solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// In its interior.
    Inside,
    /// On a face, an edge or a vertex.
    Boundary,
    /// Away from it.
    Outside,
}

/// The origin is inside their hull. No two span a plane that models are likely to hold.
const SPOKES: [[i32; 3]; 4] = [[29, 31, 23], [37, -19, -41], [-43, 17, -13], [-11, -47, 53]];

impl Snapped {
    /// Where a point is, relative to the tree's solid.
    pub fn locate(&self, point: &Vector) -> Result<Location, Error> {
        let scene = self.scene();
        if let Some(location) = by_tree(Double, scene, point, None) {
            return Ok(location);
        }
        let rough = enclose(Double, point);
        let is_smooth_through = |form: &Arc<Form>| {
            form.value(Double, &rough).sign().is_none()
                && vanishes(form, point)
                && !(0..3).all(|axis| vanishes(&form.derivative(axis), point))
        };
        let own = scene.forms.iter().position(is_smooth_through);
        if let Some(location) = [0, 3].into_iter().find_map(|level| by_tree(Bits(level), scene, point, own)) {
            return Ok(location);
        }
        Ok(match self.is_corner_of(Operator::Intersection, point)? {
            false => Location::Outside,
            true if self.is_corner_of(Operator::Difference, point)? => Location::Boundary,
            true => Location::Inside,
        })
    }

    /// Whether the point is a vertex of any of the tetrahedra, once that is combined with the solid.
    fn is_corner_of(&self, operator: Operator, point: &Vector) -> Result<bool, Error> {
        let size = self.scene().tree.bounds().diagonal().max(1e-6 * point.to_f64().amax());
        let step = Rational::from_f64(size.log2().round().exp2() / 16384.0).unwrap_or_else(|| 1.into());
        for left_out in 0..4 {
            let spokes = (0..4).filter(|&spoke| spoke != left_out).map(|spoke| SPOKES[spoke]);
            let mut tips: Vec<_> = spokes.map(|[x, y, z]| &Vector::new(x, y, z) * &step).collect();
            if tips[0].cross(&tips[1]).dot(&tips[2]).is_negative() {
                tips.swap(0, 1);
            }
            tips.push(Vector::default());
            let faces = vec![[0, 1, 2], [3, 1, 0], [3, 2, 1], [3, 0, 2]];
            let (mut csg, primitive) = (Csg::default(), Arc::new(Primitive::Polyhedron { points: tips, faces }));
            csg.leaf(Leaf { name: "probe".into(), primitive, placement: Affine::translation(point.clone()).into() });
            let mut draft = Draft::clone(&self.draft);
            let probe = draft.append(Draft::new(&csg, 0.0)?);
            draft.root = draft.combine(operator, probe, draft.root);
            if boundary(&Scene::new(draft))?.vertices.values().any(|vertex| is_at(vertex, point)) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn enclose<P: Precision>(p: P, point: &Vector) -> [P::Real; 3] {
    from_fn(|i| p.ratio(point[i].numer(), point[i].denom()))
}

/// The answer, if no sign that is unknown at this precision matters. `own` is a surface that is smooth at the point.
fn by_tree<P: Precision>(p: P, scene: &Scene, point: &Vector, own: Option<usize>) -> Option<Location> {
    let probe = Probe { own, ..Probe::new(p, &scene.forms, enclose(p, point)) };
    Some(match scene.tree.contains(&probe, &scene.bodies).places()?[0] {
        [true, true] => Location::Inside,
        [false, false] => Location::Outside,
        _ => Location::Boundary,
    })
}

fn vanishes(form: &Form, point: &Vector) -> bool {
    let term = |(powers, factor): &([u8; 4], Integer)| {
        (0..3).map(|i| point[i].clone().pow(u32::from(powers[i]))).product::<Rational>() * Rational::from(factor)
    };
    form.terms().iter().map(term).sum::<Rational>().is_zero()
}

fn is_at(vertex: &Vertex, point: &Vector) -> bool {
    let rough = enclose(Double, point);
    (0..3).all(|i| vertex.point.rough()[i].meets(&rough[i]))
        && (0..3).all(|i| {
            let (numerator, denominator) = point[i].clone().into_numer_denom();
            vertex.point.coordinate(i).compare(&Algebraic::fraction(numerator, denominator)).is_eq()
        })
}
