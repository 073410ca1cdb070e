//! The exact questions that degenerate input raises, and the names of their answers.
//!
//! A surface is a [`Form`](selvedge_kernel::polynomial::Form), a point is a [`SpacePoint`], and curves are the
//! [`Sections`] of one rational surface by others.
//!
//! | Question | Asked by |
//! |---|---|
//! | Do two points coincide? | [`SpacePoint::coincides`] |
//! | Is a point on a surface, or on the curve of two? | [`SpacePoint::lies_on`] |
//! | Do two surfaces overlap? | [`Sections::new`] |
//! | Do two curves overlap, or does a curve lie on a surface? | [`Sections::overlap`] |
//! | Are two surfaces tangent along a curve? | [`Sections::is_tangent_along_curve`] |
//! | Are two surfaces tangent at a point? | [`Sections::singular_points`], [`SpacePoint::is_tangency_of`] |
//! | Is a curve tangent to a surface, or to another curve? | [`Sections::crossings`], [`SpacePoint::has_common_tangent`] |
//! | Is a point a singular one of a surface? | [`SpacePoint::is_singular_on`] |
//!
//! Whoever has the arrangement of some sections already, as the evaluator does, asks [`tangent_along`] and
//! [`is_branching`] of that. [`Sections`] builds one and asks the same.

mod kind;
#[doc(hidden)]
pub mod planes;
mod sections;
mod space_point;
mod tangency;

pub use kind::Kind;
pub use sections::{Overlap, Sections, is_branching, tangent_along};
#[doc(hidden)]
pub use space_point::RationalPoints;
pub use space_point::SpacePoint;

#[cfg(test)]
mod tests;
