//! Small handles to the entities of a solid, and the ways from one to another.

use std::fmt;
use std::hash::{Hash, Hasher};

use selvedge_brep::topology::{self, CoedgeId, EdgeId, FaceId, LumpId, ShellId, VertexId};

use super::{Data, Solid};
use crate::Primitive;

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident($id:ty, $stored:ident in $field:ident), $all:ident, $one:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'a> {
            pub(super) data: &'a Data,
            pub(super) id: $id,
        }

        impl<'a> $name<'a> {
            #[doc = concat!("Its place in [`Solid::", stringify!($all), "`].")]
            pub fn index(self) -> usize {
                self.data.own.numbering().$field.index(self.id)
            }

            pub(super) fn stored(self) -> &'a topology::$stored {
                &self.data.own.brep.$field[self.id]
            }
        }

        impl Solid {
            #[doc = concat!("Every [`", stringify!($name), "`], in an order that depends only on the shape and the tolerance.")]
            pub fn $all(&self) -> impl ExactSizeIterator<Item = $name<'_>> {
                self.0.own.numbering().$field.keys.iter().map(|&id| $name { data: &self.0, id })
            }

            #[doc = concat!("The [`", stringify!($name), "`] with this index, if there is one.")]
            pub fn $one(&self, index: usize) -> Option<$name<'_>> {
                self.0.own.numbering().$field.keys.get(index).map(|&id| $name { data: &self.0, id })
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.data, other.data) && self.id == other.id
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.debug_tuple(stringify!($name)).field(&self.index()).finish()
            }
        }
    };
}

handle! {
    /// A connected piece of material.
    Body(LumpId, Lump in solids), bodies, body
}
handle! {
    /// A connected, closed surface. Where faces touch along an edge, it follows the material.
    Shell(ShellId, Shell in shells), shells, shell
}
handle! {
    /// A connected part of one surface, with the material on one side.
    Face(FaceId, Face in faces), faces, face
}
handle! {
    /// One face's use of an edge.
    Coedge(CoedgeId, Coedge in coedges), coedges, coedge
}
handle! {
    /// A smooth curve along which the same faces meet.
    Edge(EdgeId, Edge in edges), edges, edge
}
handle! {
    /// An end of edges, or a singular point of a face.
    Vertex(VertexId, Vertex in vertices), vertices, vertex
}

/// One closed walk along a face's boundary.
#[derive(Clone, Copy)]
pub struct Loop<'a> {
    data: &'a Data,
    stored: &'a topology::Loop,
}

impl<'a> Body<'a> {
    /// The shell around it.
    pub fn outer(self) -> Shell<'a> {
        Shell { data: self.data, id: self.stored().outer }
    }

    /// The shells of the cavities in it.
    pub fn voids(self) -> impl ExactSizeIterator<Item = Shell<'a>> {
        self.stored().voids.iter().map(move |&id| Shell { data: self.data, id })
    }
}

impl<'a> Shell<'a> {
    /// Its faces.
    pub fn faces(self) -> impl ExactSizeIterator<Item = Face<'a>> {
        self.stored().faces.iter().map(move |&id| Face { data: self.data, id })
    }
}

impl<'a> Face<'a> {
    /// Its boundary. No loop is the outer one, since a face may wrap around its surface.
    pub fn loops(self) -> impl ExactSizeIterator<Item = Loop<'a>> {
        self.stored().loops.iter().map(move |stored| Loop { data: self.data, stored })
    }

    /// The primitives that made it. There are several where their faces coincide or continue each other.
    pub fn primitives(self) -> impl ExactSizeIterator<Item = Primitive> {
        self.stored().primitives.iter().map(move |&index| Primitive::of(&self.data.own.source, index))
    }
}

impl<'a> Loop<'a> {
    /// In order, with the face on their left when seen from outside.
    pub fn coedges(self) -> impl ExactSizeIterator<Item = Coedge<'a>> {
        let (ids, is_mirrored) = (&self.stored.coedges, self.data.motion.is_mirror());
        (0..ids.len())
            .map(move |i| Coedge { data: self.data, id: ids[if is_mirrored { ids.len() - 1 - i } else { i }] })
    }

    /// The singular point, such as a cone's apex, that a loop without coedges consists of.
    pub fn apex(self) -> Option<Vertex<'a>> {
        self.stored.apex.map(|id| Vertex { data: self.data, id })
    }
}

impl fmt::Debug for Loop<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_list().entries(self.coedges()).entries(self.apex()).finish()
    }
}

impl<'a> Coedge<'a> {
    /// The edge.
    pub fn edge(self) -> Edge<'a> {
        Edge { data: self.data, id: self.stored().edge }
    }

    /// Whether it runs in the edge's direction.
    pub fn is_forward(self) -> bool {
        self.stored().forward != self.data.motion.is_mirror()
    }

    /// The face on its left.
    pub fn face(self) -> Face<'a> {
        Face { data: self.data, id: self.stored().face }
    }

    /// The next coedge about the edge, through the material. It runs the other way.
    pub fn mate(self) -> Self {
        Self { data: self.data, id: self.stored().mate }
    }

    /// Where it starts and ends, unless its edge has no vertex.
    pub fn vertices(self) -> Option<[Vertex<'a>; 2]> {
        self.edge().vertices().map(|[start, end]| if self.is_forward() { [start, end] } else { [end, start] })
    }
}

impl<'a> Edge<'a> {
    /// Where it starts and ends, unless it is a closed curve without a vertex.
    pub fn vertices(self) -> Option<[Vertex<'a>; 2]> {
        self.stored().ends.map(|ends| ends.map(|id| Vertex { data: self.data, id }))
    }

    /// Its uses: two, or a larger even number where the solid is not a manifold.
    pub fn coedges(self) -> impl ExactSizeIterator<Item = Coedge<'a>> {
        self.stored().coedges.iter().map(move |&id| Coedge { data: self.data, id })
    }
}
