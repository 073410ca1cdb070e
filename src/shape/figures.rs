//! Profiles that are made from others: their Booleans, offsets and hulls.

use std::str::FromStr;

use selvedge_construct::{Corner, Figure};
use selvedge_model::csg::Operator;

use super::Profile;
use crate::error::{invalid, unconstructed};
use crate::{Error, Number, Options, Result};

/// How an [offset](Profile::offset) closes the corners that it opens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Corners {
    /// By an arc about the corner.
    #[default]
    Round,
    /// By the tangents of both sides.
    Sharp,
    /// The same, cut square at the offset's distance from the corner.
    Chamfer,
}

/// Reads `round`, `sharp` or `chamfer`.
impl FromStr for Corners {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "round" => Ok(Self::Round),
            "sharp" => Ok(Self::Sharp),
            "chamfer" => Ok(Self::Chamfer),
            other => Err(invalid(format!("there are no corners {other:?}: use round, sharp or chamfer"))),
        }
    }
}

impl Profile {
    /// The figure with its boundary moved outward by a distance, or inward by a negative one. It has to be of lines and
    /// arcs, since the offset of a Bézier curve is none.
    ///
    /// ```
    /// use selvedge::{Corners, Profile, Shape};
    ///
    /// let square = Profile::polygon([[0, 0], [4, 0], [4, 4], [0, 4]])?;
    /// let rim = square.offset(1, Corners::Round)? - square;
    /// let volume = Shape::extrusion(&rim, 1)?.evaluate()?.volume();
    /// assert!((volume - (16.0 + std::f64::consts::PI)).abs() < 1e-9);
    /// # Ok::<(), selvedge::Error>(())
    /// ```
    pub fn offset(&self, distance: impl Number, corners: Corners) -> Result<Self> {
        self.offset_with(distance, corners, &Options::new())
    }

    /// The same, under these options.
    pub fn offset_with(&self, distance: impl Number, corners: Corners, options: &Options) -> Result<Self> {
        let distance = distance.to_rational()?;
        let corner = match corners {
            Corners::Round => Corner::Round,
            Corners::Sharp => Corner::Sharp,
            Corners::Chamfer => Corner::Chamfer,
        };
        self.construct("offset", options, |own| {
            selvedge_construct::offset("offset".into(), own, &distance, corner, options.tolerance)
        })
    }

    /// The convex hull of a figure of lines and arcs.
    pub fn hull(&self) -> Result<Self> {
        self.hull_with(&Options::new())
    }

    /// The same, under these options.
    pub fn hull_with(&self, options: &Options) -> Result<Self> {
        self.construct("hull", options, |own| selvedge_construct::plane_hull("hull".into(), own, options.tolerance))
    }

    fn construct(
        &self,
        what: &str,
        options: &Options,
        make: impl FnOnce(&Figure) -> selvedge_construct::Result<Figure>,
    ) -> Result<Self> {
        options.run(|_| make(&self.figure()).map(Self::of_figure).map_err(|error| unconstructed(what, error)))
    }
}

impl From<&Self> for Profile {
    fn from(profile: &Self) -> Self {
        profile.clone()
    }
}

macro_rules! booleans {
    ($($operator:ident $trait:ident $method:ident),*) => {$(
        impl<T: Into<Profile>> std::ops::$trait<T> for &Profile {
            type Output = Profile;

            fn $method(self, other: T) -> Profile {
                Profile::of_figure(self.figure().combine(Operator::$operator, other.into().figure()))
            }
        }

        impl<T: Into<Profile>> std::ops::$trait<T> for Profile {
            type Output = Profile;

            fn $method(self, other: T) -> Profile {
                std::ops::$trait::$method(&self, other)
            }
        }
    )*};
}
booleans!(Union BitOr bitor, Intersection BitAnd bitand, Difference Sub sub, Xor BitXor bitxor);
