//! The nodes that are plane figures.

use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_construct::{Corner, Figure, offset, plane_hull, plane_sum, section, shadow};
use selvedge_model::Problem;
use selvedge_model::csg::{Affine, Operator, Outline, Vector};

use super::super::curve::Dialect;
use super::super::design::Node;
use super::super::node::{Dimension, Joint, Kind};
use super::super::text::Text;
use super::{Lowering, Setting, Stop, letters, polygons, product, resizing};

/// What a matrix does within the plane.
fn in_plane(map: &Affine) -> Affine {
    let flat = |column: &Vector| Vector::new(&column[0], &column[1], 0);
    Affine { axes: [flat(&map.axes[0]), flat(&map.axes[1]), Vector::axis(2)], origin: flat(&map.origin) }
}

impl Lowering<'_> {
    /// A Boolean of a node's children, under a map of the plane.
    pub(super) fn figure_of(
        &mut self,
        node: &Node,
        operator: Operator,
        map: &Affine,
        setting: Setting,
    ) -> Result<Figure, Problem> {
        let figures = node.children.iter().map(|&child| self.figure(child, map, setting));
        Ok(Figure::fold(operator, figures.collect::<Result<Vec<_>, _>>()?))
    }

    fn figure(&mut self, id: usize, map: &Affine, setting: Setting) -> Result<Figure, Problem> {
        self.enter(id, Dimension::Plane, setting.zoom, |own, node| match &node.head.kind {
            Kind::Boolean(operator) => Ok(own.figure_of(node, *operator, map, setting)?),
            Kind::Color(_) => Ok(own.figure_of(node, Operator::Union, map, setting)?),
            Kind::Transform(inner) => match in_plane(inner) {
                inner if inner.determinant().is_zero() && node.dimension.is_some() => {
                    own.warn(node, "it flattens a plane figure to a line, which is empty", false);
                    Ok(Figure::default())
                }
                inner => Ok(own.figure_of(node, Operator::Union, &product(map, &inner)?, setting.under(&inner))?),
            },
            _ => {
                let key = (id, setting.is_faceted, setting.zoom);
                if !own.figures.contains_key(&key) {
                    let figure = own.curved_or_faceted(id, setting, |own, setting| own.own_figure(node, setting))?;
                    own.figures.insert(key, figure);
                }
                Ok(own.figures[&key].clone().mapped(map))
            }
        })
    }

    fn text(&mut self, node: &Node, text: &Text, setting: Setting) -> Result<Figure, Stop> {
        text.warning.iter().for_each(|warning| self.warn(node, warning, false));
        let (name, mut known, mut line) = (node.name(), FxHashMap::default(), Figure::default());
        for (outline, place) in &text.letters {
            let letter = known.entry(Arc::as_ptr(outline)).or_insert_with(|| match setting.is_faceted {
                true => Some(letters::faceted(&name, outline, text.chords)),
                false => letters::curved(&name, outline),
            });
            let letter = letter.clone().ok_or(Stop::NoCurvedForm("a letter's outline crosses itself"))?;
            line = line.combine(Operator::Union, letter.mapped(place));
        }
        Ok(line)
    }

    /// The figure of a node that is no Boolean or matrix, in its own coordinates.
    fn own_figure(&mut self, node: &Node, setting: Setting) -> Result<Figure, Stop> {
        let (name, tolerance, facets) = (node.name(), self.tolerance(setting), self.facets(setting));
        let least = if self.design.dialect == Dialect::Stable { 0.5 - 1e-6 } else { 1e-6 };
        let mut children = || self.figure_of(node, Operator::Union, &Affine::identity(), setting);
        Ok(match &node.head.kind {
            Kind::Block(block) => {
                Figure::simple(name, Outline::of_polygons([polygons::rectangle(block, &Rational::new())]))
            }
            Kind::Ball(radius, curve) if curve.is_polygon(facets) => {
                let corners = polygons::spokes(curve.sides(radius.to_f64())).into_iter().map(|spoke| &spoke * radius);
                Figure::simple(name, Outline::of_polygons([corners]))
            }
            Kind::Ball(radius, _) => Figure::disc(name, radius),
            Kind::Drawing(_) if !setting.is_faceted => return Err(Stop::NoCurvedForm("OpenSCAD reads the drawing")),
            Kind::Polygon(outline) | Kind::Drawing(outline) => match Figure::new(name.clone(), outline.clone()) {
                // A long one that touches or crosses itself is swept far quicker once it is untangled.
                figure if figure.side_count() > 24 => Figure::simple(name, figure.outline(tolerance)?),
                figure => figure,
            },
            Kind::Text(text) => self.text(node, text, setting)?,
            Kind::Hull => plane_hull(name, &children()?, tolerance)?,
            Kind::Fill => children()?.filled(name, tolerance)?,
            Kind::Offset(distance, joint) => {
                let corner = match joint {
                    Joint::Round(curve) if curve.is_polygon(facets) => {
                        Corner::Steps { count: curve.sides(distance.to_f64().abs()) as f64, least }
                    }
                    Joint::Round(_) => Corner::Round,
                    Joint::Sharp => Corner::Sharp,
                    Joint::Chamfer => Corner::Chamfer,
                };
                offset(name, &children()?, distance, corner, tolerance)?
            }
            Kind::Resize { size, is_auto } => {
                let figure = children()?;
                let old = figure.bounds(tolerance)?.map_or_else(Vector::default, |[_, old]| old);
                figure.mapped(&resizing(&old, size, *is_auto, 2))
            }
            Kind::Minkowski => {
                let mut figures = Vec::new();
                for &child in &node.children {
                    figures.push(self.figure(child, &Affine::identity(), setting)?);
                }
                let (mut figures, sum) = (figures.into_iter(), |sum: Figure, next: Figure| {
                    plane_sum(name.clone(), [&sum, &next], tolerance)
                });
                // OpenSCAD passes over each later child that is empty.
                let first = figures.next().unwrap_or_default();
                figures.filter(|next| !next.is_empty()).try_fold(first, sum)?
            }
            Kind::Projection { is_cut: true } => section(name, &self.tree_of(&node.children, setting)?, tolerance)?,
            Kind::Projection { is_cut: false } => shadow(name, &self.tree_of(&node.children, setting)?, tolerance)?,
            Kind::Flawed(flaw) => self.flawed(node, flaw)?,
            _ => Figure::default(),
        })
    }
}
