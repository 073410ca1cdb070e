//! Shells, faces, loops and edges, and the triangles of tessellated solids.

use rustc_hash::FxHashMap;
use selvedge_model::boundary::{Boundary, Curve, Edge, Face, Frame, Path, Support, Surface, Vec3};
use selvedge_model::csg::{Primitive, Vector};

use super::entity::{Entity, Fault, Field, Result};
use super::geometry::ranges;
use super::units::Units;

type Coedges = Vec<(usize, bool)>;

struct Builder {
    units: Units,
    boundary: Boundary,
    /// By the bits of their coordinates for the corners of polygons, and otherwise by their instances.
    vertices: FxHashMap<[u64; 3], usize>,
    /// The pieces of each edge.
    edges: FxHashMap<u64, std::ops::Range<usize>>,
    sides: FxHashMap<[usize; 2], usize>,
}

/// What an oriented shell or face stands for, and whether that keeps its sense.
fn oriented<'a>(entity: Entity<'a>, kinds: &[&str]) -> Result<(Entity<'a>, bool)> {
    if kinds.iter().any(|kind| entity.is(kind)) {
        Ok((entity.at(2).entity()?, entity.at(3).flag()?))
    } else {
        Ok((entity, true))
    }
}

fn line(start: Vec3, end: Vec3) -> Path {
    Path::Plain(Curve::Line(start, (end - start).try_normalize(0.0).unwrap_or(Vec3::x())))
}

impl Builder {
    fn vertex(&mut self, key: [u64; 3], point: impl FnOnce() -> Result<Vec3>) -> Result<usize> {
        if !self.vertices.contains_key(&key) {
            self.boundary.vertices.push(point()?);
        }
        Ok(*self.vertices.entry(key).or_insert(self.boundary.vertices.len() - 1))
    }

    fn edge(&mut self, field: Field) -> Result<std::ops::Range<usize>> {
        if let Some(known) = self.edges.get(&field.id()?) {
            return Ok(known.clone());
        }
        let (entity, units, first) = (field.entity()?, self.units, self.boundary.edges.len());
        if !entity.is("EDGE_CURVE") {
            return Err(Fault::Unsupported(format!("B-rep with the edge {}", entity.label())));
        }
        let mut vertex = |place: usize| {
            self.vertex([entity.at(place).id()?, u64::MAX, 0], || units.point(entity.at(place).entity()?.at(1)))
        };
        let [mut start, end] = [vertex(1)?, vertex(2)?];
        let points = [start, end].map(|own| self.boundary.vertices[own]);
        let (path, agrees) = if entity.at(3).is_set() {
            units.curve(&entity.at(3).entity()?, 0)?
        } else {
            (line(points[0], points[1]), true)
        };
        let pieces = ranges(&path, points.each_ref(), agrees == entity.at(4).flag()?);
        for (index, &range) in pieces.iter().enumerate() {
            let is_last = index + 1 == pieces.len();
            self.boundary.vertices.extend((!is_last).then(|| path.point(range[1])));
            let next = if is_last { end } else { self.boundary.vertices.len() - 1 };
            self.boundary.edges.push(Edge {
                path: path.clone(),
                range,
                ends: [std::mem::replace(&mut start, next), next],
            });
        }
        Ok(self.edges.entry(entity.id).or_insert(first..self.boundary.edges.len()).clone())
    }

    fn polygon(&mut self, entity: &Entity) -> Result<Coedges> {
        let units = self.units;
        let points = entity.at(1).each(|point| units.point(point))?;
        let corners = points
            .iter()
            .map(|&point| self.vertex(point.map(|own| (own + 0.0).to_bits()).into(), || Ok(point)))
            .collect::<Result<Vec<_>>>()?;
        let side = |[a, b]: [usize; 2]| {
            let ends @ [start, end] = [a.min(b), a.max(b)];
            let edge = *self.sides.entry(ends).or_insert_with(|| {
                let [start, end] = [start, end].map(|own| self.boundary.vertices[own]);
                self.boundary.edges.push(Edge { path: line(start, end), range: [0.0, (end - start).norm()], ends });
                self.boundary.edges.len() - 1
            });
            (edge, a < b)
        };
        Ok((0..corners.len())
            .map(|i| [corners[i], corners[(i + 1) % corners.len()]])
            .filter(|[a, b]| a != b)
            .map(side)
            .collect())
    }

    fn bound(&mut self, bound: &Entity) -> Result<Coedges> {
        let (walk, mut coedges) = (bound.at(1).entity()?, Coedges::new());
        match &*walk.kind() {
            "VERTEX_LOOP" => {}
            "POLY_LOOP" => coedges = self.polygon(&walk)?,
            "EDGE_LOOP" => {
                for own in walk.at(1).each(Field::entity)? {
                    let forward = own.at(4).flag()?;
                    coedges.extend(self.edge(own.at(3))?.map(|edge| (edge, forward)));
                }
            }
            _ => return Err(bound.wrong(format!("{} is no loop", walk.label()))),
        }
        let is_kept = bound.at(2).flag()?;
        Ok(coedges.into_iter().map(|(edge, forward)| (edge, forward == is_kept)).collect())
    }

    /// The plane of a polygon, by Newell's rule.
    fn plane(&self, coedges: &Coedges) -> Option<Support> {
        let ends = |edge: usize| self.boundary.edges[edge].ends.map(|end| self.boundary.vertices[end]);
        let origin = ends(coedges.first()?.0)[0];
        let areas = coedges.iter().map(|&(edge, forward)| {
            (ends(edge)[0] - origin).cross(&(ends(edge)[1] - origin)) * if forward { 1.0 } else { -1.0 }
        });
        let normal = areas.sum::<Vec3>().try_normalize(0.0)?;
        Some(Support::Plain(Surface::Plane(Frame::new(origin, normal, Vec3::ith(normal.iamin(), 1.0)))))
    }

    fn shell(&mut self, field: Field, shell: usize) -> Result<()> {
        let (entity, is_shell_kept) = oriented(field.entity()?, &["ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL"])?;
        for face in entity.at(1).items()? {
            let (face, is_face_kept) = oriented(face.entity()?, &["ORIENTED_FACE"])?;
            let mut coedges = face.at(1).each(|bound| self.bound(&bound.entity()?))?.concat();
            let (support, same_sense) = match face.at(2).is_set() {
                true => self
                    .units
                    .surface(&face.at(2).entity()?, 0)
                    .and_then(|(support, agrees)| Ok((support, agrees == face.at(3).flag()?)))?,
                false => (self.plane(&coedges).ok_or_else(|| face.wrong("it has no surface and no area"))?, true),
            };
            let is_kept = is_shell_kept == is_face_kept;
            coedges.iter_mut().for_each(|(_, forward)| *forward ^= !is_kept);
            self.boundary.faces.push(Face { support, same_sense: same_sense == is_kept, coedges, shell, tag: face.id });
        }
        Ok(())
    }
}

/// The solid within a shell and outside some others. Each face has its instance's number for its tag.
pub(super) fn boundary<'e, 'a: 'e>(shells: impl IntoIterator<Item = Field<'e, 'a>>, units: Units) -> Result<Boundary> {
    let (boundary, vertices, edges, sides) = Default::default();
    let mut builder = Builder { units, boundary, vertices, edges, sides };
    shells.into_iter().enumerate().try_for_each(|(shell, field)| builder.shell(field, shell))?;
    Ok(builder.boundary)
}

/// The mesh of a tessellated solid or shell.
pub(super) fn tessellated(entity: &Entity, units: Units) -> Result<Primitive> {
    let (mut points, mut triangles, mut lists) = (Vec::new(), Vec::new(), FxHashMap::default());
    for face in entity.at(1).each(Field::entity)?.iter().filter(|item| item.kind().ends_with("TRIANGULATED_FACE")) {
        if !lists.contains_key(&face.at(1).id()?) {
            let (list, first) = (face.at(1).entity()?, points.len());
            for point in list.at(2).each(|point| point.each(|own| units.length(own)))? {
                let point = <[f64; 3]>::try_from(point).ok().and_then(|point| Vector::of_doubles(&point.into()));
                points.push(point.ok_or_else(|| list.wrong("a point does not have three coordinates"))?);
            }
            lists.insert(list.id, first..points.len());
        }
        let own = lists[&face.at(1).id()?].clone();
        let chosen = face.at(5).each(|index| index.count(own.len()))?;
        let corner = |field: Field| {
            let index = field.count(if chosen.is_empty() { own.len() } else { chosen.len() })?;
            let index = if chosen.is_empty() { Some(index) } else { chosen.get(index.wrapping_sub(1)).copied() };
            index
                .and_then(|index| index.checked_sub(1))
                .map(|index| own.start + index)
                .ok_or_else(|| face.wrong("its points are counted from 1"))
        };
        for strip in face.at(6).each(|strip| strip.each(corner))? {
            triangles.extend(strip.windows(3).enumerate().map(|(i, own)| [own[i % 2], own[1 - i % 2], own[2]]));
        }
        for fan in if face.at(7).is_set() { face.at(7).each(|fan| fan.each(corner))? } else { Vec::new() } {
            triangles.extend(fan.windows(2).skip(1).map(|own| [fan[0], own[0], own[1]]));
        }
    }
    Ok(Primitive::LooseMesh { points, triangles })
}
