//! Splits polynomials into square-free, pairwise coprime curves, without factorising them.
//!
//! A curve that two polynomials share shows overlapping intersections, and a repeated one shows tangency along it.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::partners::Partners;
use crate::meter::checkpoint;
use crate::point::Point;
use crate::polynomial::fingerprint::Fingerprint;
use crate::polynomial::{Axis, Poly, Poly2};
use crate::roots::{Algebraic, real_roots};

/// One of the input polynomials that vanish on a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner {
    /// The polynomial's position in the input.
    pub source: usize,
    /// How many times the curve divides it.
    pub multiplicity: usize,
}

pub(super) type Owners = SmallVec<[Owner; 2]>;

fn merge(owners: &mut Owners, others: &[Owner]) {
    for other in others {
        match owners.iter_mut().find(|owner| owner.source == other.source) {
            Some(owner) => owner.multiplicity += other.multiplicity,
            None => owners.push(*other),
        }
    }
}

/// A primitive, square-free polynomial without a factor in `u` alone.
#[derive(Debug)]
pub(super) struct Factor {
    pub(super) poly: Arc<Poly2>,
    pub(super) owners: Owners,
    /// Absent for degree 1 in `v`, where the polynomial is irreducible.
    image: Option<Fingerprint>,
}

/// The curves of a list of polynomials, none of which is zero.
#[derive(Debug)]
pub struct Basis {
    /// The lines of constant `u`, in rising order.
    pub(super) verticals: Vec<(Algebraic, Owners)>,
    pub(super) factors: Vec<Factor>,
    partners: Partners,
}

impl Basis {
    /// Splits the polynomials.
    pub fn new<'a>(polys: impl IntoIterator<Item = &'a Poly2>) -> Self {
        let mut basis = Self { verticals: Vec::new(), factors: Vec::new(), partners: Partners::default() };
        for (source, poly) in polys.into_iter().enumerate() {
            checkpoint();
            let (in_u, rest) = split_content(poly);
            for (factor, multiplicity) in in_u.square_free_factors() {
                let lines = real_roots(&factor).into_iter().map(|u| (u, smallvec![Owner { source, multiplicity }]));
                basis.verticals.extend(lines);
            }
            let owner = Owner { source, multiplicity: 1 };
            if rest.degree(Axis::V) > 1 && rest.leading().degree() == rest.degree(Axis::U) {
                let (in_v, rest) = split_content(&rest.transposed());
                basis.insert(Poly2::in_v(&in_v), owner);
                basis.insert(rest.transposed().primitive(), owner);
            } else {
                basis.insert(rest.primitive(), owner);
            }
        }
        basis.verticals.sort_by(|a, b| a.0.compare(&b.0));
        basis.verticals.dedup_by(|later, earlier| {
            let same = later.0.compare(&earlier.0) == Ordering::Equal;
            if same {
                merge(&mut earlier.1, &later.1);
            }
            same
        });
        basis
    }

    /// Keeps the factors square-free and coprime. Each split lowers a degree in `v`, so it ends.
    fn insert(&mut self, mut poly: Poly2, owner: Owner) {
        if poly.degree(Axis::V) == 0 {
            return;
        }
        let mut image = image_of(&poly);
        if image.as_ref().is_some_and(|image| !image.proves_square_free()) {
            let repeated = poly.gcd(&split_content(&poly.derivative(Axis::V)).1.primitive());
            if repeated.degree(Axis::V) > 0 {
                self.insert(cofactor(&poly, &repeated), owner);
                return self.insert(repeated, owner);
            }
        }
        for index in self.partners.of(&poly, self.factors.len(), |index| &self.factors[index].poly) {
            let known = &mut self.factors[index];
            let coprime = match (&known.image, &image) {
                (None, None) => *known.poly != poly,
                (Some(known), Some(image)) => known.proves_coprime(image),
                (Some(known), None) => known.proves_coprime(&Fingerprint::of_fibre(&poly)),
                (None, Some(image)) => image.proves_coprime(&Fingerprint::of_fibre(&known.poly)),
            };
            let Some(common) = (!coprime).then(|| known.poly.gcd(&poly)).filter(|common| common.degree(Axis::V) > 0)
            else {
                continue;
            };
            let (unshared, owners) = (cofactor(&known.poly, &common), known.owners.clone());
            poly = cofactor(&poly, &common);
            image = image_of(&poly);
            (known.image, known.poly) = (image_of(&common), Arc::new(common));
            merge(&mut known.owners, &[owner]);
            if unshared.degree(Axis::V) > 0 {
                self.factors.push(Factor { image: image_of(&unshared), poly: Arc::new(unshared), owners });
            }
            if poly.degree(Axis::V) == 0 {
                return;
            }
        }
        self.factors.push(Factor { poly: Arc::new(poly), owners: smallvec![owner], image });
    }

    /// Drops the curves whose owners fail a test.
    pub fn retain(&mut self, test: impl Fn(&[Owner]) -> bool) {
        self.verticals.retain(|(_, owners)| test(owners));
        self.factors.retain(|factor| test(&factor.owners));
        self.partners = Partners::default();
    }

    /// Whether a point is on a curve whose owners pass a test.
    pub fn has_curve_through(&self, point: &Point, test: impl Fn(&[Owner]) -> bool) -> bool {
        self.verticals.iter().any(|(u, owners)| test(owners) && u.compare(point.u()).is_eq())
            || self.factors.iter().any(|factor| test(&factor.owners) && point.lies_on(&factor.poly))
    }

    /// Whether the curves cross the line at infinity of one variable transversally, at distinct and finite points.
    pub fn is_generic_at_infinity(&self, axis: Axis) -> bool {
        let (mut limits, mut partners) = (Vec::<(Poly2, Poly, Fingerprint)>::new(), Partners::default());
        for Factor { poly, .. } in &self.factors {
            let (limit, degree) = match axis {
                Axis::U => (poly.column(poly.degree(Axis::U)), poly.degree(Axis::V)),
                Axis::V => (poly.leading().clone(), poly.degree(Axis::U)),
            };
            let image = Fingerprint::of(&limit);
            let simple = image.proves_square_free() || limit.gcd(&limit.derivative()).degree() == 0;
            let level = Poly2::in_v(&limit);
            let apart =
                |&other: &usize| image.proves_coprime(&limits[other].2) || limit.gcd(&limits[other].1).degree() == 0;
            let on_vertical = axis == Axis::V && self.verticals.iter().any(|(u, _)| u.is_root_of(&limit));
            let near = partners.of(&level, limits.len(), |index| &limits[index].0);
            if limit.degree() != degree || !simple || on_vertical || !near.iter().all(apart) {
                return false;
            }
            limits.push((level, limit, image));
        }
        true
    }
}

fn image_of(poly: &Poly2) -> Option<Fingerprint> {
    (poly.degree(Axis::V) > 1).then(|| Fingerprint::of_fibre(poly))
}

fn cofactor(poly: &Poly2, factor: &Poly2) -> Poly2 {
    poly.try_divide(factor).expect("a gcd divides")
}

/// The factor in `u` alone, less any powers of `1 + u²`, and the rest.
fn split_content(poly: &Poly2) -> (Poly, Poly2) {
    let stripped = poly.rows().iter().rev().map(Poly::without_circle_factor).collect::<Option<Vec<_>>>();
    if let Some(rows) = stripped.filter(|rows| !rows.is_empty()) {
        return split_content(&Poly2::new(rows.into_iter().rev()));
    }
    match poly.content() {
        content if content.degree() == 0 => (content, poly.clone()),
        content => (content.clone(), poly.map_rows(|row| row.divide(&content))),
    }
}
