//! Plane figures, to be extruded or revolved.

use rug::Rational;
use selvedge_construct::Figure;
use selvedge_model::csg::{self, Bend, Operator, Outline, Segment, Side, Vector};
use selvedge_model::rounding::Rounding;

use crate::error::invalid;
use crate::number::{exact, positive};
use crate::{Number, Result};

/// A plane figure, drawn with a pen. Each outline is closed by a line, and the inside follows the even-odd rule.
///
/// Profiles combine by `|`, `&`, `-` and `^`, as shapes do.
///
/// ```
/// use selvedge::{Profile, Shape};
///
/// let tab = Profile::new().move_to([0, -1])?.line_to([4, -1])?.arc_to([4, 1], 1)?.line_to([0, 1])?.circle([4, 0], 0.5)?;
/// let volume = Shape::extrusion(&tab, 2)?.evaluate()?.volume();
/// assert!((volume - (16.0 + std::f64::consts::FRAC_PI_2)).abs() < 1e-9);
/// # Ok::<(), selvedge::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Profile {
    points: Vec<[Rational; 2]>,
    segments: Vec<Segment>,
    /// The start of the open outline, and the pen.
    outline: Option<[usize; 2]>,
    /// What the pen draws on, if this was made from other profiles.
    base: Option<Figure>,
}

impl Profile {
    /// A figure with no outline yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The polygon with these corners.
    pub fn polygon(corners: impl IntoIterator<Item = [impl Number; 2]>) -> Result<Self> {
        corners.into_iter().try_fold(Self::new(), |profile, corner| match profile.outline {
            None => profile.move_to(corner),
            Some(_) => profile.line_to(corner),
        })
    }

    /// Starts an outline.
    pub fn move_to(mut self, start: [impl Number; 2]) -> Result<Self> {
        self.segments.extend(self.closing());
        self.outline = Some([self.add(exact(start)?); 2]);
        Ok(self)
    }

    /// Draws a straight line.
    pub fn line_to(mut self, end: [impl Number; 2]) -> Result<Self> {
        let [start, end] = self.advance(end)?;
        self.segments.push(Segment::Line { start, end });
        Ok(self)
    }

    /// Draws an arc of at most half a circle. It turns left if the radius is positive, and right if it is negative.
    pub fn arc_to(mut self, end: [impl Number; 2], radius: impl Number) -> Result<Self> {
        let ([start, end], radius) = (self.advance(end)?, radius.to_rational()?);
        let chord: Rational = (0..2).map(|i| (self.points[end][i].clone() - &self.points[start][i]).square()).sum();
        // A half circle's radius may have been rounded, even to six digits.
        if chord.is_zero() || radius.clone().square() * 4u32 < chord * (1.0 - 1e-5f64).to_rational()? {
            return Err(invalid("an arc's ends must differ, and be at most twice its radius apart"));
        }
        let centre_left = radius.is_positive();
        self.segments.push(Segment::Arc { start, end, radius: radius.abs(), centre_left, clockwise: !centre_left });
        Ok(self)
    }

    /// Draws a Bézier curve of degree up to 8. The pen is its first control point, and these are the others.
    pub fn bezier_to(mut self, controls: impl IntoIterator<Item = [impl Number; 2]>) -> Result<Self> {
        let steps = controls.into_iter().map(|control| self.advance(control)).collect::<Result<Vec<_>>>()?;
        let [start, _] =
            *steps.first().ok_or_else(|| invalid("a Bézier curve needs a control point besides the pen"))?;
        self.segments.push(Segment::Bezier([start].into_iter().chain(steps.iter().map(|[_, end]| *end)).collect()));
        Ok(self)
    }

    /// Adds a circle as an outline of its own. The pen stays where it is.
    pub fn circle(mut self, centre: [impl Number; 2], radius: impl Number) -> Result<Self> {
        let [u, v] = exact(centre)?;
        let through = self.add([positive("radius", radius)? + &u, v.clone()]);
        let centre = self.add([u, v]);
        self.segments.push(Segment::Circle { centre, through });
        Ok(self)
    }

    pub(super) fn of_figure(figure: Figure) -> Self {
        Self { base: Some(figure), ..Self::default() }
    }

    /// Whether all of it was drawn with the pen.
    pub(super) fn is_drawn(&self) -> bool {
        self.base.is_none()
    }

    pub(super) fn figure(&self) -> Figure {
        let point = |index: usize| Vector::new(&self.points[index][0], &self.points[index][1], 0);
        let (mut outline, mut open) = (Outline::default(), Vec::<Side>::new());
        for segment in self.segments.iter().cloned().chain(self.closing()) {
            let ([start, end], bend) = match segment {
                Segment::Circle { centre, through } => {
                    let bend = Bend::Arc { centre: point(centre).into(), left: true };
                    outline.0.push(vec![Side { start: point(through), bend }]);
                    continue;
                }
                Segment::Line { start, end } => ([start, end].map(point), Bend::Line),
                Segment::Arc { start, end, radius, centre_left, .. } => {
                    let [start, end] = [start, end].map(point);
                    let square = radius.square() / (&end - &start).norm_squared() - Rational::from((1, 4));
                    // A half circle's radius may have been rounded either way.
                    let aside = if square < 1e-9 { Rational::new() } else { Rounding::new(0.0005).sqrt(&square) };
                    let aside = &Vector::new(0, 0, if centre_left { aside } else { -aside }).cross(&(&end - &start));
                    let centre = &(&(&start + &end) / &Rational::from(2)) + aside;
                    ([start, end], Bend::Arc { centre: centre.into(), left: centre_left })
                }
                Segment::Bezier(controls) => {
                    let inner: Vec<_> = controls[1..controls.len() - 1].iter().copied().map(point).collect();
                    (
                        [controls[0], controls[controls.len() - 1]].map(point),
                        if inner.is_empty() { Bend::Line } else { Bend::Bezier(inner) },
                    )
                }
            };
            open.extend((start != end || bend != Bend::Line).then_some(Side { start, bend }));
            if open.first().is_some_and(|first| first.start == end) {
                outline.0.push(std::mem::take(&mut open));
            }
        }
        self.base.clone().unwrap_or_default().combine(Operator::Xor, Figure::new("profile".into(), outline))
    }

    pub(super) fn closed(&self) -> Result<csg::Profile> {
        let segments: Vec<_> = self.segments.iter().cloned().chain(self.closing()).collect();
        if segments.is_empty() {
            return Err(invalid("the profile has no outline"));
        }
        Ok(csg::Profile { points: self.points.clone(), segments })
    }

    fn closing(&self) -> Option<Segment> {
        self.outline
            .filter(|&[end, start]| self.points[end] != self.points[start])
            .map(|[end, start]| Segment::Line { start, end })
    }

    fn add(&mut self, point: [Rational; 2]) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Moves the pen, and returns where it was and where it is.
    fn advance(&mut self, to: [impl Number; 2]) -> Result<[usize; 2]> {
        let [first, from] = self.outline.ok_or_else(|| invalid("an outline must start with move_to"))?;
        let to = self.add(exact(to)?);
        self.outline = Some([first, to]);
        Ok([from, to])
    }
}
