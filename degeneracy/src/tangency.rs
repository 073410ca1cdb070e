//! Questions about the tangent planes of surfaces at a point that is on all of them.

use std::array::from_fn;

use selvedge_kernel::number::Enclosure;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::persist;
use selvedge_kernel::polynomial::Form;

use crate::SpacePoint;

fn gradient(surface: &Form) -> [Form; 3] {
    from_fn(|axis| surface.derivative(axis))
}

/// The direction of the curve in which two surfaces cross.
fn tangent(surfaces: [&Form; 2]) -> [Form; 3] {
    let [a, b] = surfaces.map(gradient);
    from_fn(|i| &(&a[(i + 1) % 3] * &b[(i + 2) % 3]) - &(&a[(i + 2) % 3] * &b[(i + 1) % 3]))
}

impl SpacePoint {
    /// The equations which say that a surface is singular, or two are tangent, where that is so at both points. A
    /// double line and an ordinary tangent point are regular solutions of these.
    pub(crate) fn shared_degeneracy(&self, other: &Self, surfaces: &[&Form]) -> Vec<Form> {
        let points = [self, other];
        if let Some(singular) = surfaces.iter().find(|surface| points.iter().all(|point| point.is_singular_on(surface)))
        {
            return gradient(singular).into();
        }
        let mut pairs = (0..surfaces.len()).flat_map(|j| (0..j).map(move |i| [surfaces[i], surfaces[j]]));
        let touching = pairs.find(|pair| pair[0] != pair[1] && points.iter().all(|point| point.is_tangency_of(*pair)));
        touching.map_or_else(Vec::new, |pair| tangent(pair).into())
    }

    /// Whether a surface has no tangent plane here.
    pub fn is_singular_on(&self, surface: &Form) -> bool {
        let regular =
            persist!(self.size(), |p| { surface.gradient(p, &self.enclose(p)?).iter().find_map(Enclosure::sign) });
        regular.is_none() && gradient(surface).iter().all(|slope| self.lies_on(slope))
    }

    /// Whether two surfaces have the same tangent plane here, or one of them has none.
    pub fn is_tangency_of(&self, surfaces: [&Form; 2]) -> bool {
        let crossing = persist!(self.size(), |p| {
            let point = self.enclose(p)?;
            let [a, b] = surfaces.map(|surface| surface.gradient(p, &point));
            cross(&a, &b).iter().find_map(Enclosure::sign)
        });
        crossing.is_none() && tangent(surfaces).iter().all(|component| self.lies_on(component))
    }

    /// Whether three surfaces have a tangent line in common here. If two of them cross, their curve is then tangent to
    /// the third, or lies on it.
    pub fn has_common_tangent(&self, [a, b, c]: [&Form; 3]) -> bool {
        let transversal = persist!(self.size(), |p| {
            let point = self.enclose(p)?;
            let [a, b, c] = [a, b, c].map(|surface| surface.gradient(p, &point));
            dot(&cross(&a, &b), &c).sign()
        });
        transversal.is_none() && {
            let (direction, normal) = (tangent([a, b]), gradient(c));
            let [x, y, z] = from_fn(|i| &direction[i] * &normal[i]);
            self.lies_on(&(&(&x + &y) + &z))
        }
    }
}
