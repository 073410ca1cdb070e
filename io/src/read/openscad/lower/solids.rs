//! The nodes that are solids.

use std::rc::Rc;
use std::sync::Arc;

use rug::Rational;
use selvedge_construct::{bounds, hull, sum};
use selvedge_model::csg::{Affine, Csg, Leaf, NodeId, Operator, Primitive, Vector};
use selvedge_model::{Problem, lower_whole};

use super::super::design::{Node, Paint};
use super::super::node::{Dimension, Kind};
use super::{Lowering, Setting, Stop, polygons, product, resizing};

pub(super) fn mapped(tree: &Csg, map: &Affine) -> Csg {
    let mut image = Csg::default();
    image.graft_under(tree, map);
    image
}

fn cone(heights: &[Rational; 2], radii: &[Rational; 2]) -> Primitive {
    let [wide, narrow] = if radii[0] >= radii[1] { [0, 1] } else { [1, 0] };
    let [axes, top] = [wide, narrow].map(|end| [0, 1].map(|i| &Vector::axis(i) * &radii[end]));
    let (base, height) =
        (Vector::new(0, 0, &heights[wide]), Vector::new(0, 0, heights[narrow].clone() - &heights[wide]));
    Primitive::Cone { base, height, axes, top }
}

impl Lowering<'_> {
    /// The union of some nodes, in their own coordinates.
    pub(super) fn tree_of(&mut self, nodes: &[usize], setting: Setting) -> Result<Csg, Problem> {
        let mut csg = Csg::default();
        self.boolean(nodes, Operator::Union, &Affine::identity().into(), setting, None, &mut csg)?;
        Ok(csg)
    }

    fn boolean(
        &mut self,
        nodes: &[usize],
        operator: Operator,
        map: &Arc<Affine>,
        setting: Setting,
        paint: Option<Paint>,
        csg: &mut Csg,
    ) -> Result<Option<NodeId>, Problem> {
        let mut root = None;
        for (place, &id) in nodes.iter().enumerate() {
            let is_tool = place > 0 && operator != Operator::Union;
            root = match (root, self.solid(id, map, setting, paint.filter(|_| !is_tool), csg)?) {
                (None, None) if operator != Operator::Union => return Ok(None),
                (Some(left), None) if operator == Operator::Intersection => {
                    let nothing = csg.empty();
                    return Ok(Some(csg.combine(operator, left, nothing)));
                }
                (Some(left), Some(right)) => Some(csg.combine(operator, left, right)),
                (left, right) => left.or(right),
            };
        }
        Ok(root)
    }

    /// Adds a node under a map, or just what it has of one paint. If that is surely empty, nothing is added.
    pub(super) fn solid(
        &mut self,
        id: usize,
        map: &Arc<Affine>,
        setting: Setting,
        paint: Option<Paint>,
        csg: &mut Csg,
    ) -> Result<Option<NodeId>, Problem> {
        let node = self.node(id);
        if paint.is_some_and(|paint| !node.may_show(paint) || node.painters().is_err_and(|own| own != paint)) {
            return Ok(None);
        }
        self.enter(id, Dimension::Space, setting.zoom, |own, node| match &node.head.kind {
            Kind::Boolean(operator) => Ok(own.boolean(&node.children, *operator, map, setting, paint, csg)?),
            Kind::Color(_) => Ok(own.boolean(&node.children, Operator::Union, map, setting, None, csg)?),
            Kind::Transform(inner) => Ok(own.boolean(
                &node.children,
                Operator::Union,
                &product(map, inner)?.into(),
                setting.under(inner),
                paint,
                csg,
            )?),
            _ => {
                let key = (id, setting.is_faceted, setting.zoom);
                if !own.solids.contains_key(&key) {
                    let tree = own.curved_or_faceted(id, setting, |own, setting| own.own_solid(node, setting))?;
                    own.solids.insert(key, Rc::new(tree));
                }
                let place = |leaf: &Leaf| {
                    let placement =
                        if leaf.placement.is_identity() { map.clone() } else { map.after(&leaf.placement).into() };
                    Leaf { placement, ..leaf.clone() }
                };
                Ok(Some(&own.solids[&key]).filter(|tree| !tree.leaves.is_empty()).map(|tree| csg.graft(tree, place)))
            }
        })
    }

    /// The tree of a node that is no Boolean or matrix, in its own coordinates.
    fn own_solid(&mut self, node: &Node, setting: Setting) -> Result<Csg, Stop> {
        let (name, tolerance, facets) = (node.name(), self.tolerance(setting), self.facets(setting));
        let alone = |primitive| Csg::alone(name.clone(), primitive, Affine::identity());
        Ok(match &node.head.kind {
            Kind::Block(block) => alone(polygons::cube(block)),
            Kind::Ball(radius, curve) if curve.is_polygon(facets) => {
                alone(polygons::sphere(curve.sides(radius.to_f64()), radius))
            }
            Kind::Ball(radius, _) => alone(Primitive::Ellipsoid {
                centre: Vector::default(),
                axes: [0, 1, 2].map(|i| &Vector::axis(i) * radius),
            }),
            Kind::Cylinder { heights, radii, curve } if curve.is_polygon(facets) => {
                alone(polygons::cylinder(curve.sides(radii[0].to_f64().max(radii[1].to_f64())), heights, radii))
            }
            Kind::Cylinder { heights, radii, .. } => alone(cone(heights, radii)),
            Kind::Mesh { mesh, is_warped } => {
                if *is_warped {
                    self.warn(
                        node,
                        "it has faces that are not flat, which OpenSCAD may cut along other diagonals",
                        false,
                    );
                }
                let mut csg = Csg::default();
                csg.leaf(Leaf { name, primitive: mesh.clone(), placement: Affine::identity().into() });
                csg
            }
            Kind::Import { graph, is_centred } => {
                let lowered = lower_whole(graph, tolerance, false).map_err(|error| Stop::Failed(error.to_string()))?;
                self.warnings.extend(lowered.warnings);
                match is_centred.then(|| bounds(&lowered.csg, tolerance)).transpose()?.flatten() {
                    Some([low, size]) => {
                        mapped(&lowered.csg, &Affine::translation(&(&size / &Rational::from(-2)) - &low))
                    }
                    None => lowered.csg,
                }
            }
            Kind::Hull => hull(name, &self.tree_of(&node.children, setting)?, tolerance)?,
            Kind::Minkowski => {
                let mut total = Csg::default();
                for child in node.children.chunks(1) {
                    total = match self.tree_of(child, setting)? {
                        next if next.leaves.is_empty() => total,
                        next if total.leaves.is_empty() => next,
                        next => match sum(name.clone(), [&total, &next], tolerance)? {
                            // OpenSCAD passes over a child that is empty.
                            sum if sum.leaves.is_empty() && bounds(&total, tolerance)?.is_none() => next,
                            sum if sum.leaves.is_empty() => total,
                            sum => sum,
                        },
                    };
                }
                total
            }
            Kind::Resize { size, is_auto } => {
                let tree = self.tree_of(&node.children, setting)?;
                let old = bounds(&tree, tolerance)?.map_or_else(Vector::default, |[_, old]| old);
                mapped(&tree, &resizing(&old, size, *is_auto, 3))
            }
            Kind::Extrusion(extrusion) => self.extrusion(node, extrusion, setting)?,
            Kind::Revolution { start, degrees, curve } => self.revolution(node, (*start, *degrees), curve, setting)?,
            Kind::Unsupported => alone(Primitive::Unsupported(node.head.word.to_string())),
            Kind::Flawed(flaw) => self.flawed(node, flaw)?,
            _ => Csg::default(),
        })
    }
}
