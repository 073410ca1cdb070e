//! Closed curves in the plane of `x` and `y`. Their points are vectors whose third coordinate is zero.

use super::Vector;

/// How a side gets from its start to that of the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Bend {
    /// Straight.
    Line,
    /// Along a circle, and all the way round if it ends where it starts.
    Arc {
        /// It is exactly as far from both ends.
        centre: Box<Vector>,
        /// Whether it turns left, which is counter-clockwise.
        left: bool,
    },
    /// Along a Bézier curve with these control points between its ends.
    Bezier(Vec<Vector>),
}

impl Bend {
    /// The arc between two points whose centre is nearest to this one.
    pub fn arc([start, end]: [&Vector; 2], centre: &Vector, left: bool) -> Self {
        let chord = end - start;
        let excess = chord.dot(&(&(start - centre) + &(end - centre)));
        let centre = match excess.is_zero() {
            true => centre.clone(),
            false => centre + &(&chord * &(excess / chord.norm_squared() / 2u32)),
        };
        Self::Arc { centre: centre.into(), left }
    }
}

/// One piece of a closed curve.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each field is what it says")]
pub struct Side {
    pub start: Vector,
    pub bend: Bend,
}

impl Side {
    /// A straight side.
    pub fn line(start: Vector) -> Self {
        Self { start, bend: Bend::Line }
    }
}

/// The plane figure inside some closed curves, by the even-odd rule.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Outline(pub Vec<Vec<Side>>);

impl Outline {
    /// The figure with these polygons about it.
    pub fn of_polygons(polygons: impl IntoIterator<Item = impl IntoIterator<Item = Vector>>) -> Self {
        let contours = polygons.into_iter().map(|corners| Vec::from_iter(corners.into_iter().map(Side::line)));
        Self(contours.filter(|contour| contour.len() > 2).collect())
    }

    /// Each side, with the point at which it ends.
    pub fn sides(&self) -> impl Iterator<Item = (&Side, &Vector)> + Clone {
        self.0.iter().flat_map(|contour| contour.iter().zip(contour.iter().cycle().skip(1).map(|next| &next.start)))
    }

    /// Whether every side is straight.
    pub fn is_straight(&self) -> bool {
        self.0.iter().flatten().all(|side| side.bend == Bend::Line)
    }
}
