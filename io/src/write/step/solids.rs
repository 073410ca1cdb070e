//! The topology of a rounded part, as manifold solids.

use selvedge_brep::rounded::{Coedge, Face, Lump, Rounded};

use super::syntax::{Id, Instances, List, Logical, Text, add};

impl Instances {
    /// `plane` is the context of curves in a surface's parameters.
    pub(super) fn solids(&mut self, part: &Rounded, name: &str, plane: Id) -> Vec<Id> {
        let surfaces = self.add_each(part.faces.len(), |out, face| out.surface(&part.faces[face].surface));
        let (edges, mut in_void) = (self.edges(part, &surfaces, plane), vec![false; part.faces.len()]);
        part.solids.iter().flat_map(|solid| &solid.voids).flatten().for_each(|&face| in_void[face] = true);
        let faces = self
            .add_each(part.faces.len(), |out, face| out.face(&part.faces[face], surfaces[face], &edges, in_void[face]));
        let shell =
            |out: &mut Self, own: &[usize]| add!(out, "CLOSED_SHELL('',{})", List(own.iter().map(|&face| faces[face])));
        self.add_each(part.solids.len(), |out, index| {
            let Lump { outer, voids } = &part.solids[index];
            let outer = shell(out, outer);
            let reversed = |void: &Vec<usize>| {
                let shell = shell(out, void);
                add!(out, "ORIENTED_CLOSED_SHELL('',*,{shell},.F.)")
            };
            let voids: Vec<_> = voids.iter().map(reversed).collect();
            match voids.is_empty() {
                true => add!(out, "MANIFOLD_SOLID_BREP({},{outer})", Text(name)),
                false => add!(out, "BREP_WITH_VOIDS({},{outer},{})", Text(name), List(voids)),
            }
        })
    }

    fn edges(&mut self, part: &Rounded, surfaces: &[Id], plane: Id) -> Vec<Id> {
        let vertices = self.add_each(part.vertices.len(), |out, vertex| {
            let point = out.point(&part.vertices[vertex]);
            add!(out, "VERTEX_POINT('',{point})")
        });
        // A seam lists first the trace that runs its way round the face in the surface's parameters.
        let mut traces = vec![[None; 2]; part.edges.len()];
        for (face, &surface) in part.faces.iter().zip(surfaces) {
            for Coedge { edge, forward, trace } in face.loops.iter().flatten() {
                let Some(trace) = trace else { continue };
                let (own, earlier) = (Some((surface, trace)), traces[*edge][0]);
                traces[*edge] =
                    if *forward == face.same_sense || earlier.is_none() { [own, earlier] } else { [earlier, own] };
            }
        }
        self.add_each(part.edges.len(), |out, index| {
            let on_surface = |(surface, trace)| {
                let curve = out.spline(trace);
                let holder = add!(out, "DEFINITIONAL_REPRESENTATION('',({curve}),{plane})");
                add!(out, "PCURVE('',{surface},{holder})")
            };
            let (edge, curves) =
                (&part.edges[index], Vec::from_iter(traces[index].into_iter().flatten().map(on_surface)));
            let mut curve = out.curve(&edge.curve);
            if !curves.is_empty() {
                let is_seam = matches!(traces[index], [Some((a, _)), Some((b, _))] if a == b);
                let entity = if is_seam { "SEAM_CURVE" } else { "SURFACE_CURVE" };
                curve = add!(out, "{entity}('',{curve},{},.CURVE_3D.)", List(&curves));
            }
            let [start, end] = edge.ends.map(|end| vertices[end]);
            add!(out, "EDGE_CURVE('',{start},{end},{curve},.T.)")
        })
    }

    /// A cavity is written as a solid's shell and then reversed, so its faces are turned over.
    fn face(&mut self, face: &Face, surface: Id, edges: &[Id], is_turned: bool) -> Id {
        let bound = |(index, walk): (usize, &Vec<Coedge>)| {
            let oriented = |coedge: &Coedge| {
                add!(self, "ORIENTED_EDGE('',*,*,{},{})", edges[coedge.edge], Logical(coedge.forward))
            };
            let coedges: Vec<_> = walk.iter().map(oriented).collect();
            let walk = add!(self, "EDGE_LOOP('',{})", List(coedges));
            add!(
                self,
                "{}('',{walk},{})",
                if index == 0 { "FACE_OUTER_BOUND" } else { "FACE_BOUND" },
                Logical(!is_turned)
            )
        };
        let bounds: Vec<_> = face.loops.iter().enumerate().map(bound).collect();
        add!(self, "ADVANCED_FACE('',{},{surface},{})", List(bounds), Logical(face.same_sense != is_turned))
    }
}
