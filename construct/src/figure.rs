//! Plane figures: trees of Booleans over placed outlines. A sweep takes the tree as it is, so its curves stay exact.

use std::sync::Arc;

use i_overlay::core::fill_rule::FillRule;
use rug::Rational;
use selvedge_model::csg::{
    Affine, Bend, Compound, Csg, Leaf, Node, Operator, Outline, Piece, Primitive, Side, Stock, Vector,
};

use crate::boundary::{evaluate, level_outline};
use crate::numbers::left_of;
use crate::sketch::{measures, reversed, strokes_of};
use crate::{Error, Result, polygons};

/// One use of an outline.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub(crate) name: Arc<str>,
    pub(crate) outline: Arc<Outline>,
    /// It leaves `z` alone.
    pub(crate) placement: Affine,
    /// Whether the outline has the inside on its left, and does not cross itself.
    is_simple: bool,
}

/// Whether a map of the plane keeps circles.
pub(crate) fn keeps_circles(map: &Affine) -> bool {
    let [a, b] = [0, 1].map(|i| map.axes[i].to_f64());
    (a.norm_squared() - b.norm_squared()).abs() + 2.0 * a.dot(&b).abs() <= 1e-10 * a.norm_squared()
}

impl Tile {
    pub(crate) fn has_arcs(&self) -> bool {
        self.outline.sides().any(|(side, _)| matches!(side.bend, Bend::Arc { .. }))
    }

    /// The image of the outline under a map, unless that makes an arc elliptic.
    pub(crate) fn under(&self, map: &Affine) -> Option<Outline> {
        if map.is_identity() {
            return Some(Outline::clone(&self.outline));
        }
        (!self.has_arcs() || keeps_circles(map)).then_some(())?;
        let is_mirrored = map.rough().determinant() < 0.0;
        let contour = |contour: &Vec<Side>| {
            let starts: Vec<_> = contour.iter().map(|side| map.point(&side.start)).collect();
            let bend = |index: usize| match &contour[index].bend {
                Bend::Line => Bend::Line,
                Bend::Arc { centre, left } => Bend::arc(
                    [&starts[index], &starts[(index + 1) % starts.len()]],
                    &map.point(centre),
                    *left != is_mirrored,
                ),
                Bend::Bezier(inner) => Bend::Bezier(inner.iter().map(|control| map.point(control)).collect()),
            };
            let bends: Vec<_> = (0..starts.len()).map(bend).collect();
            starts.into_iter().zip(bends).map(|(start, bend)| Side { start, bend }).collect()
        };
        let image = Outline(self.outline.0.iter().map(contour).collect());
        Some(if is_mirrored { reversed(&image) } else { image })
    }

    /// The map that takes the unit disc to it, if it is a disc or an ellipse.
    pub(crate) fn as_disc(&self) -> Option<Affine> {
        let [contour] = &self.outline.0[..] else { return None };
        let [Side { start, bend: Bend::Arc { centre, .. } }] = &contour[..] else { return None };
        let axes = [start - centre, left_of(&(start - centre)), Vector::axis(2)];
        Some(self.placement.after(&Affine { axes, origin: Vector::clone(centre) }))
    }

    /// What it sweeps on the way to `taper` times itself, moved by `height`.
    pub(crate) fn prism(&self, height: &Vector, taper: &Rational) -> Piece {
        let (stock, mut frame) = match self.as_disc() {
            Some(frame) => (Stock::Frustum { top: taper.clone(), weight: 1.into() }, frame),
            None => (Stock::Prism { outline: self.outline.clone(), taper: taper.clone() }, self.placement.clone()),
        };
        frame.axes[2] = if *taper == 1 { height.clone() } else { height + &(&frame.origin * &(taper.clone() - 1u32)) };
        Piece::new(stock, frame)
    }
}

/// A set of points of the plane of `x` and `y`.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    /// Each comes after its operands, and the last is the root. The empty figure has none.
    pub(crate) nodes: Vec<Node>,
    pub(crate) tiles: Vec<Tile>,
}

impl Figure {
    /// What an outline encloses by the even-odd rule. `name` stands for it in messages and on faces.
    pub fn new(name: Arc<str>, outline: impl Into<Arc<Outline>>) -> Self {
        let tile = Tile { name, outline: outline.into(), placement: Affine::identity(), is_simple: false };
        if tile.outline.0.is_empty() { Self::default() } else { Self { nodes: vec![Node::Leaf(0)], tiles: vec![tile] } }
    }

    /// The same for an outline that has the inside on its left, and does not cross itself.
    pub fn simple(name: Arc<str>, outline: impl Into<Arc<Outline>>) -> Self {
        let mut figure = Self::new(name, outline);
        figure.tiles.iter_mut().for_each(|tile| tile.is_simple = true);
        figure
    }

    /// The disc about the origin with a positive radius.
    pub fn disc(name: Arc<str>, radius: &Rational) -> Self {
        let bend = Bend::Arc { centre: Box::default(), left: true };
        Self::simple(name, Outline(vec![vec![Side { start: Vector::new(radius, 0, 0), bend }]]))
    }

    /// Whether it has no outline at all. One that has may still have no points.
    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    /// Whether all its outlines are polygons.
    pub fn is_straight(&self) -> bool {
        self.tiles.iter().all(|tile| tile.outline.is_straight())
    }

    /// How many sides its outlines have.
    pub fn side_count(&self) -> usize {
        self.tiles.iter().flat_map(|tile| &tile.outline.0).map(Vec::len).sum()
    }

    /// The image under an invertible map that leaves `z` alone.
    #[must_use]
    pub fn mapped(mut self, map: &Affine) -> Self {
        if !map.is_identity() {
            self.tiles.iter_mut().for_each(|tile| tile.placement = map.after(&tile.placement));
        }
        self
    }

    /// A Boolean of two figures.
    #[must_use]
    pub fn combine(mut self, operator: Operator, other: Self) -> Self {
        match (operator, self.is_empty(), other.is_empty()) {
            (Operator::Union | Operator::Xor, true, _) | (Operator::Intersection, _, true) => return other,
            (_, true, _) | (_, _, true) => return self,
            _ => {}
        }
        let (nodes, tiles) = (self.nodes.len(), self.tiles.len());
        self.tiles.extend(other.tiles);
        self.nodes.extend(other.nodes.into_iter().map(|node| match node {
            Node::Empty => Node::Empty,
            Node::Leaf(tile) => Node::Leaf(tiles + tile),
            Node::Operation(operator, left, right) => Node::Operation(operator, nodes + left, nodes + right),
        }));
        self.nodes.push(Node::Operation(operator, nodes - 1, self.nodes.len() - 1));
        self
    }

    /// One Boolean of some figures, from the left.
    pub fn fold(operator: Operator, figures: impl IntoIterator<Item = Self>) -> Self {
        figures.into_iter().reduce(|left, right| left.combine(operator, right)).unwrap_or_default()
    }

    /// The same figure in coordinates in which its first ellipse is a circle, and the map back from those.
    pub(crate) fn rounded(&self) -> (Self, Affine) {
        let stretched = self.tiles.iter().find(|tile| tile.has_arcs()).filter(|tile| !keeps_circles(&tile.placement));
        let frame = stretched
            .map_or_else(Affine::identity, |tile| Affine { origin: Vector::default(), ..tile.placement.clone() });
        (self.clone().mapped(&frame.inverse().unwrap_or_else(Affine::identity)), frame)
    }

    /// The same tree, with a primitive for each tile.
    pub(crate) fn solid(&self, mut primitive: impl FnMut(&Tile) -> Result<Primitive>) -> Result<Csg> {
        let placement = Arc::new(Affine::identity());
        let leaf = |tile: &Tile| {
            Ok(Leaf { name: tile.name.clone(), primitive: primitive(tile)?.into(), placement: placement.clone() })
        };
        Ok(Csg {
            nodes: self.nodes.clone(),
            leaves: self.tiles.iter().map(leaf).collect::<Result<_>>()?,
            ..Csg::default()
        })
    }

    /// A prism on it that is far higher than the tolerance.
    pub(crate) fn prism(&self, tolerance: f64) -> Csg {
        let height = Vector::new(0, 0, (1000.0 * tolerance).clamp(1.0, 1e15).ceil() as i64);
        self.solid(|tile| Ok(Compound::from(tile.prism(&height, Rational::ONE)).into())).unwrap_or_default()
    }

    /// Its boundary, of lines and arcs, with the inside on the left. Its outlines snap to each other as solids do.
    pub fn outline(&self, tolerance: f64) -> Result<Outline> {
        if self.tiles.iter().flat_map(|tile| tile.outline.sides()).any(|(side, _)| matches!(side.bend, Bend::Bezier(_)))
        {
            return Err(Error::NoCurvedForm("an outline has a Bézier curve"));
        }
        if let [tile] = &self.tiles[..]
            && let Some(outline) = tile.under(&tile.placement)
        {
            if tile.is_simple {
                return Ok(outline);
            } else if outline.is_straight() {
                let exact = outline.sides().map(|(side, _)| &side.start);
                return Ok(polygons::fill(&polygons::corners(&outline), FillRule::EvenOdd, exact));
            }
        }
        level_outline(&evaluate(&self.prism(tolerance), tolerance)?, |_, up| up, tolerance)
    }

    /// The same without its holes.
    pub fn filled(&self, name: Arc<str>, tolerance: f64) -> Result<Self> {
        let is_outer = |contour: &Vec<Side>| measures(&strokes_of(contour))[0] > 0.0;
        let outer = self.outline(tolerance)?.0.into_iter().filter(is_outer);
        Ok(Self::fold(Operator::Union, outer.map(|contour| Self::simple(name.clone(), Outline(vec![contour])))))
    }
}

/// The outline of a figure and some patches that are added to it or taken from it. They fit as they are, so nothing is
/// snapped, and only then is the result tidied.
pub(crate) fn patched(base: Outline, operator: Operator, patches: Vec<Outline>, tolerance: f64) -> Result<Outline> {
    let figure = |outline| Figure::new("outline".into(), outline);
    let whole = figure(base).combine(operator, Figure::fold(Operator::Union, patches.into_iter().map(figure)));
    level_outline(&evaluate(&whole.prism(0.0), 0.0)?, |_, up| up, tolerance)
}
