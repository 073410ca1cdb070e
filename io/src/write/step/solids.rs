//! The topology of a rounded part, as manifold solids.

use selvedge_brep::rounded::{Coedge, Face, Lump, Rounded};

use super::syntax::{Id, Instances, List, Logical, Text, add};

impl Instances {
    /// `plane` is the context of curves in a surface's parameters.
    pub(super) fn solids(&mut self, part: &Rounded, name: &str, plane: Id) -> Vec<Id> {
        let surfaces: Vec<_> = part.faces.iter().map(|face| self.surface(&face.surface)).collect();
        let edges = self.edges(part, &surfaces, plane);
        let shell = |out: &mut Self, faces: &[usize], is_void: bool| {
            let faces: Vec<_> =
                faces.iter().map(|&face| out.face(&part.faces[face], surfaces[face], &edges, is_void)).collect();
            let shell = add!(out, "CLOSED_SHELL('',{})", List(faces));
            if is_void { add!(out, "ORIENTED_CLOSED_SHELL('',*,{shell},.F.)") } else { shell }
        };
        let solid = |solid: &Lump| {
            let outer = shell(self, &solid.outer, false);
            let voids: Vec<_> = solid.voids.iter().map(|void| shell(self, void, true)).collect();
            match voids.is_empty() {
                true => add!(self, "MANIFOLD_SOLID_BREP({},{outer})", Text(name)),
                false => add!(self, "BREP_WITH_VOIDS({},{outer},{})", Text(name), List(voids)),
            }
        };
        part.solids.iter().map(solid).collect()
    }

    fn edges(&mut self, part: &Rounded, surfaces: &[Id], plane: Id) -> Vec<Id> {
        let vertex = |position| {
            let point = self.point(position);
            add!(self, "VERTEX_POINT('',{point})")
        };
        let vertices: Vec<_> = part.vertices.iter().map(vertex).collect();
        let mut traces = vec![Vec::new(); part.edges.len()];
        for (face, &surface) in part.faces.iter().zip(surfaces) {
            for Coedge { edge, forward, trace } in face.loops.iter().flatten() {
                let Some(curve) = trace.as_ref().map(|trace| self.spline(trace)) else { continue };
                let holder = add!(self, "DEFINITIONAL_REPRESENTATION('',({curve}),{plane})");
                // A seam lists first the trace that runs its way round the face in the surface's parameters.
                let place = if *forward == face.same_sense { 0 } else { traces[*edge].len() };
                traces[*edge].insert(place, (surface, add!(self, "PCURVE('',{surface},{holder})")));
            }
        }
        let mut edges = Vec::with_capacity(part.edges.len());
        for (edge, traces) in part.edges.iter().zip(traces) {
            let mut curve = self.curve(&edge.curve);
            if !traces.is_empty() {
                let entity =
                    if matches!(traces[..], [(a, _), (b, _)] if a == b) { "SEAM_CURVE" } else { "SURFACE_CURVE" };
                curve = add!(self, "{entity}('',{curve},{},.CURVE_3D.)", List(traces.iter().map(|(_, trace)| trace)));
            }
            let [start, end] = edge.ends.map(|end| vertices[end]);
            edges.push(add!(self, "EDGE_CURVE('',{start},{end},{curve},.T.)"));
        }
        edges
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
