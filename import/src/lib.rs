//! Makes a CAD kernel's solids, whose faces only nearly meet, into exact operands.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! A solid's surfaces and its topology are trusted, and its curves only say where to look. `recognise` finds the
//! surfaces, `rough` checks the topology, `snap` gives the surfaces rational numbers that keep their contacts, and `guide`
//! tells the evaluator which of them bound the solid near any point. `exact` takes the place of the first three for our
//! own exact JSON.

mod exact;
mod form;
mod guide;
mod history;
mod recognise;
mod rough;
mod snap;
mod trees;

pub use history::Input;
use nalgebra::{Affine3, Matrix3, Point3};
use selvedge_model::boundary::{Vec2, Vec3};
use selvedge_model::csg::principal_axes;
pub use trees::{Imported, has_boundaries, import};

/// Why a boundary is no operand. The text names it, and the place of the cause.
#[derive(Debug)]
pub enum Error {
    /// It may be a sound solid, but has something that we cannot evaluate.
    Unsupported(String),
    /// It encloses no solid.
    Broken(String),
}

impl Error {
    /// The same, after the words that say which boundary it is about.
    fn of(self, label: &str) -> Self {
        match self {
            Self::Unsupported(cause) => Self::Unsupported(format!("{label}: {cause}, which is not supported")),
            Self::Broken(cause) => Self::Broken(format!("{label}: {cause}")),
        }
    }
}

fn place(map: &Affine3<f64>, point: &Vec3) -> Vec3 {
    (map * Point3::from(*point)).coords
}

/// The least and the greatest corner of the box about some points.
fn extent<'a>(points: impl IntoIterator<Item = &'a Vec3>) -> [Vec3; 2] {
    let nothing = [f64::INFINITY, f64::NEG_INFINITY].map(Vec3::repeat);
    points.into_iter().fold(nothing, |[low, high], point| [low.inf(point), high.sup(point)])
}

/// That of no points is the origin.
fn mean(points: &[Vec3]) -> Vec3 {
    points.iter().sum::<Vec3>() / points.len().max(1) as f64
}

fn grown([low, high]: [Vec3; 2], margin: f64) -> [Vec3; 2] {
    [low.add_scalar(-margin), high.add_scalar(margin)]
}

/// The eigenvalues of a symmetric matrix, and its eigenvectors as columns. nalgebra's lose half their digits where the
/// matrix is nearly diagonal.
fn eigen(matrix: &Matrix3<f64>) -> Option<(Vec3, Matrix3<f64>)> {
    let axes = matrix.iter().all(|entry| entry.is_finite()).then(|| principal_axes(*matrix))?;
    Some(((axes.tr_mul(matrix) * axes).diagonal(), axes))
}

/// The eigenvector of a symmetric matrix with the least value.
fn least_axis(matrix: &Matrix3<f64>) -> Option<Vec3> {
    eigen(matrix).map(|(values, axes)| axes.column(values.imin()).into())
}

/// The share of the way along a segment's line at which it is nearest a point, and the point's distance from the segment.
#[inline]
fn beside([start, end]: [&Vec3; 2], point: &Vec3) -> (f64, f64) {
    let along = end - start;
    let share = (point - start).dot(&along) / along.norm_squared().max(1e-300);
    (share, (start + along * share.clamp(0.0, 1.0) - point).norm())
}

/// A place, for a message.
fn at(point: &Vec3) -> String {
    let [x, y, z] = <[f64; 3]>::from(*point).map(|coordinate| (coordinate * 1e4).round() / 1e4 + 0.0);
    format!("({x}, {y}, {z})")
}
