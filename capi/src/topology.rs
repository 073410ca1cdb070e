//! The exact topology of a solid as arrays, and the exact geometry of its entities.

use std::ffi::c_char;

use selvedge::Solid;

use crate::arguments::answer;
use crate::handles::{Arena, Handle, Indices, Texts, find, register};
use crate::options::settings;
use crate::runtime::{brief, work};
use crate::status::{Outcome, Status, invalid};

/// One closed walk along a face's boundary.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Loop {
    /// In order, with the face on their left when seen from outside.
    pub coedges: Indices,
    /// The singular vertex that a loop without coedges consists of, or else SIZE_MAX.
    pub apex: usize,
}

/// A connected part of one surface.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Face {
    /// "plane", "ellipsoid", "cylinder", "cone", "paraboloid", "hyperboloid", "torus", "general-cone" or "extrusion".
    /// These are classes under affine maps, so a sphere is an ellipsoid.
    pub kind: *const c_char,
    /// No loop is the outer one, since a face may wrap around its surface.
    pub loops: *const Loop,
    pub loop_count: usize,
    /// The primitives that made it.
    pub primitives: Indices,
}

/// One face's use of an edge.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Coedge {
    pub edge: usize,
    pub face: usize,
    /// The next coedge about the edge, through the material.
    pub mate: usize,
    /// Whether it runs in the edge's direction.
    pub forward: bool,
}

/// A smooth curve along which the same faces meet.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Edge {
    /// Its start and end. Both are SIZE_MAX for a closed curve without a vertex.
    pub vertices: [usize; 2],
    /// Two, or a larger even number where the solid is not a manifold.
    pub coedges: Indices,
    pub straight: bool,
}

/// The exact topology. Faces are as large as they can be, and nothing is a seam.
#[repr(C)]
pub struct Topology {
    pub handle: Handle,
    /// For each connected piece of material, its outer shell and then the shells of its cavities.
    pub bodies: *const Indices,
    pub body_count: usize,
    /// For each shell, its faces.
    pub shells: *const Indices,
    pub shell_count: usize,
    pub faces: *const Face,
    pub face_count: usize,
    pub coedges: *const Coedge,
    pub coedge_count: usize,
    pub edges: *const Edge,
    pub edge_count: usize,
    /// Three rounded coordinates for each vertex.
    pub vertices: *const f64,
    pub vertex_count: usize,
    /// The name of each primitive of the shape, from left to right.
    pub primitives: *const *const c_char,
    pub primitive_count: usize,
}

/// An integer in decimal, times powers of x, y and z.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Term {
    pub coefficient: *const c_char,
    pub powers: [usize; 3],
}

/// The surface of a face.
#[repr(C)]
pub struct FaceGeometry {
    pub handle: Handle,
    /// The polynomial that vanishes on the face, and is positive just outside it.
    pub terms: *const Term,
    pub term_count: usize,
    /// A point inside the face, and the outward unit normal there.
    pub point: [f64; 3],
    pub normal: [f64; 3],
}

/// Points in order, as three doubles each.
#[repr(C)]
pub struct Polyline {
    pub handle: Handle,
    pub points: *const f64,
    pub point_count: usize,
}

fn face(arena: &mut Arena, face: selvedge::Face) -> Face {
    let (loops, loop_count) = arena.each(face.loops(), |arena, walk| Loop {
        coedges: arena.indices(walk.coedges().map(selvedge::Coedge::index)),
        apex: walk.apex().map_or(usize::MAX, selvedge::Vertex::index),
    });
    let primitives = arena.indices(face.primitives().map(|primitive| primitive.index));
    Face { kind: arena.text(face.kind().name()), loops, loop_count, primitives }
}

fn topology(solid: &Solid) -> Topology {
    let mut arena = Arena::default();
    let (bodies, body_count) = arena.each(solid.bodies(), |arena, body| {
        arena.indices([body.outer()].into_iter().chain(body.voids()).map(selvedge::Shell::index))
    });
    let (shells, shell_count) =
        arena.each(solid.shells(), |arena, shell| arena.indices(shell.faces().map(selvedge::Face::index)));
    let (faces, face_count) = arena.each(solid.faces(), face);
    let (coedges, coedge_count) = arena.keep(solid.coedges().map(|coedge| Coedge {
        edge: coedge.edge().index(),
        face: coedge.face().index(),
        mate: coedge.mate().index(),
        forward: coedge.is_forward(),
    }));
    let (edges, edge_count) = arena.each(solid.edges(), |arena, edge| Edge {
        vertices: edge.vertices().map_or([usize::MAX; 2], |ends| ends.map(selvedge::Vertex::index)),
        coedges: arena.indices(edge.coedges().map(selvedge::Coedge::index)),
        straight: edge.is_straight(),
    });
    let (vertices, vertex_count) = arena.keep(solid.vertices().map(selvedge::Vertex::position));
    let (primitives, primitive_count) = arena.each(solid.primitives(), |arena, primitive| arena.text(&primitive.name));
    let (handle, vertices) = (register(arena), vertices.cast());
    Topology {
        handle,
        bodies,
        body_count,
        shells,
        shell_count,
        faces,
        face_count,
        coedges,
        coedge_count,
        edges,
        edge_count,
        vertices,
        vertex_count,
        primitives,
        primitive_count,
    }
}

pub fn found<T>(entity: Option<T>, kind: &str, index: usize) -> Outcome<T> {
    entity.ok_or_else(|| invalid(format!("there is no {kind} {index}")))
}

/// Gives the whole exact topology. Its entities name each other by their places in its arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_topology(solid: Handle, result: *mut Topology) -> Status {
    unsafe { answer(result, || Ok(topology(&*find(solid)?))) }
}

/// Gives the exact surface of a face.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_face_geometry(solid: Handle, face: usize, result: *mut FaceGeometry) -> Status {
    let describe = || {
        let (solid, mut arena) = (find::<Solid>(solid)?, Arena::default());
        let face = found(solid.face(face), "face", face)?;
        let [point, normal] = face.sample()?;
        let (terms, term_count) = arena.each(face.equation(), |arena, (factor, powers)| Term {
            coefficient: arena.text(&factor.to_string()),
            powers,
        });
        Ok(FaceGeometry { handle: register(arena), terms, term_count, point, normal })
    };
    unsafe { answer(result, describe) }
}

/// Gives points on an edge from its start to its end, whose polyline is within `chord` of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_edge_polyline(
    solid: Handle,
    edge: usize,
    chord: f64,
    result: *mut Polyline,
) -> Status {
    let follow = || {
        let (solid, mut arena) = (find::<Solid>(solid)?, Arena::default());
        let edge = found(solid.edge(edge), "edge", edge)?;
        let (points, point_count) = arena.keep(brief(|| edge.polyline(chord))?);
        Ok(Polyline { handle: register(arena), points: points.cast(), point_count })
    };
    unsafe { answer(result, follow) }
}

/// Gives a vertex's three coordinates to so many significant digits, from 1 to 100,000. "0" is exactly zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_vertex_decimals(
    solid: Handle,
    vertex: usize,
    digits: u32,
    options: Handle,
    result: *mut Texts,
) -> Status {
    let refine = || {
        let (solid, options) = (find::<Solid>(solid)?, settings(options)?);
        let vertex = found(solid.vertex(vertex), "vertex", vertex)?;
        work(|| vertex.decimals_with(digits, &options)).map(Texts::new)
    };
    unsafe { answer(result, refine) }
}

/// Gives a vertex's coordinate on an axis from 0 to 2, exactly. The first two texts are the fractions at the ends of
/// a closed interval. The others are the coefficients, from the constant one up, of a polynomial whose only root in
/// that interval it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_vertex_exact(
    solid: Handle,
    vertex: usize,
    axis: usize,
    options: Handle,
    result: *mut Texts,
) -> Status {
    let isolate = || {
        let (solid, options) = (find::<Solid>(solid)?, settings(options)?);
        let vertex = found(solid.vertex(vertex), "vertex", vertex)?;
        let coordinates = work(|| vertex.exact_with(&options))?;
        let number = found(coordinates.get(axis), "axis", axis)?;
        Ok(Texts::new(
            number.interval.iter().map(ToString::to_string).chain(number.polynomial.iter().map(ToString::to_string)),
        ))
    };
    unsafe { answer(result, isolate) }
}
