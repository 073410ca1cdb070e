//! Hulls and Minkowski sums of shapes. Unlike a Boolean, each is worked out at once, though it is still evaluated later.

use selvedge_model::csg::Csg;

use super::{Flat, Shape};
use crate::error::unconstructed;
use crate::{Options, Result};

impl Shape {
    /// The convex hull.
    ///
    /// It is exact for polyhedra together with any number of balls, or with parallel discs, cylinders and cones; for round
    /// solids on one axis; and for like stacks of those on parallel axes. A hull that our surfaces cannot bound, such as
    /// that of two crossed rods, is [`Error::Unsupported`](crate::Error::Unsupported).
    ///
    /// ```
    /// use selvedge::Shape;
    ///
    /// let post = |x| Shape::cylinder([x, 0, 0], [0, 0, 2], 1);
    /// let slot = (post(0)? | post(5)?).hull()?.evaluate()?;
    /// assert!((slot.volume() - 2.0 * (10.0 + std::f64::consts::PI)).abs() < 1e-9);
    /// # Ok::<(), selvedge::Error>(())
    /// ```
    pub fn hull(&self) -> Result<Self> {
        self.hull_with(&Options::new())
    }

    /// The same, under these options.
    pub fn hull_with(&self, options: &Options) -> Result<Self> {
        construct("hull", [self], options, |[own], tolerance| selvedge_construct::hull("hull".into(), own, tolerance))
    }

    /// All sums of one of its points and one of another shape's. With a ball about the origin, that rounds it.
    ///
    /// It is exact for convex shapes whose sum is one of the [hulls](Self::hull) that are; for any polyhedron with a
    /// polyhedron, a ball or a cylinder; and for a prism of lines and arcs with a parallel prism or a convex solid of
    /// revolution. Each may also be a union of such.
    pub fn minkowski(&self, other: &Self) -> Result<Self> {
        self.minkowski_with(other, &Options::new())
    }

    /// The same, under these options.
    pub fn minkowski_with(&self, other: &Self, options: &Options) -> Result<Self> {
        construct("sum", [self, other], options, |both, tolerance| {
            selvedge_construct::sum("minkowski".into(), both, tolerance)
        })
    }
}

fn construct<const N: usize>(
    what: &str,
    operands: [&Shape; N],
    options: &Options,
    make: impl FnOnce([&Csg; N], f64) -> selvedge_construct::Result<Csg>,
) -> Result<Shape> {
    options.run(|_| {
        let mut flats = operands.iter().map(|shape| shape.flatten()).collect::<Result<Vec<Flat>>>()?;
        flats.iter_mut().try_for_each(|flat| flat.confine(options).map(drop))?;
        let tolerance = flats.iter().map(|flat| flat.tolerance(options)).fold(0.0, f64::max);
        let csg =
            make(std::array::from_fn(|i| &flats[i].csg), tolerance).map_err(|error| unconstructed(what, error))?;
        Ok(Shape::of_tree(csg, flats.into_iter().flat_map(|flat| flat.warnings).collect()))
    })
}
