//! A solid in doubles whose faces are on our surfaces, whose shells are closed, and whose outside is known.

mod course;
mod flux;
mod pairing;
mod spans;

pub(crate) use course::Course;
use nalgebra::Affine3;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::boundary::Boundary;

use crate::form::Form;
use crate::recognise::recognise;
use crate::{Refusal, Vec3, at, extent, grown, place};

#[derive(Clone)]
pub(crate) struct Face {
    pub(crate) form: Form,
    /// Whether the material is on the form's inside.
    pub(crate) outward: bool,
    /// Each with whether the face is on its left.
    pub(crate) coedges: Vec<(usize, bool)>,
    /// The face of the input that it is, or is a span of.
    pub(crate) source: usize,
    pub(crate) tag: u64,
    shell: usize,
}

#[derive(Clone)]
pub(crate) struct Edge {
    pub(crate) course: Course,
    pub(crate) ends: [usize; 2],
    /// The faces on its left and on its right, if it is used.
    pub(crate) sides: Option<[usize; 2]>,
}

#[derive(Default)]
pub(crate) struct Rough {
    pub(crate) faces: Vec<Face>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) vertices: Vec<Vec3>,
    /// The widest distance that was found from an edge to its faces or its vertices, and where.
    pub(crate) gap: (f64, Vec3),
    /// The furthest that a surface of the input is from its form.
    pub(crate) error: f64,
    pub(crate) volume: f64,
    /// How many of its shells are outer ones.
    pub(crate) bodies: usize,
    /// What was mended.
    pub(crate) notes: Vec<String>,
}

impl Rough {
    /// The image of a boundary under a similarity.
    pub(crate) fn new(boundary: &Boundary, map: &Affine3<f64>, tolerance: f64) -> Result<Self, Refusal> {
        let edge = |own: &selvedge_model::boundary::Edge| Edge {
            course: Course::new(&own.path, own.range, map),
            ends: own.ends,
            sides: None,
        };
        let vertices = Vec::from_iter(boundary.vertices.iter().map(|point| place(map, point)));
        let mut rough = Self { vertices, edges: boundary.edges.iter().map(edge).collect(), ..Self::default() };
        if !rough.edges.iter().flat_map(|edge| edge.course.points()).chain(&rough.vertices).all(|at| at.norm() < 1e12) {
            return Err(Refusal::Broken("an edge or a vertex is not within 1e12 mm of the origin".into()));
        }
        let (is_mirror, mut swept) = (map.matrix().determinant() < 0.0, Vec::new());
        for (source, face) in boundary.faces.iter().enumerate() {
            checkpoint();
            let coedges = Vec::from_iter(face.coedges.iter().map(|&(edge, forward)| (edge, forward != is_mirror)));
            let rim = Vec::from_iter(coedges.iter().flat_map(|(edge, _)| rough.edges[*edge].course.points()).copied());
            let found = recognise(&face.support, map, &rim, tolerance).ok_or(Refusal::FreeForm(face.tag))?;
            let (form, outward) = (found.forms[0].clone(), face.same_sense == found.agrees);
            rough.error = rough.error.max(found.error);
            rough.faces.push(Face { form, outward, coedges, source, tag: face.tag, shell: face.shell });
            swept.extend((found.forms.len() > 1).then_some((source, found)));
        }
        let is_paired = rough.pair(tolerance).is_ok();
        for (face, found) in swept {
            rough.split_spans(face, &found, tolerance)?;
        }
        rough.measure_gap()?;
        rough.orient(is_paired);
        rough.pair(tolerance)?;
        rough.weigh(tolerance)?;
        Ok(rough)
    }

    /// Points of a face's edges, and for a closed surface some all round it.
    pub(crate) fn samples(&self, face: &Face) -> Vec<Vec3> {
        let rim = face.coedges.iter().flat_map(|(edge, _)| self.edges[*edge].course.points());
        let all_round = (0..6).filter(|_| face.form.is_closed()).flat_map(|i| {
            face.form.extremes(&(face.form.axes.column(i % 3) * if i < 3 { 1.0 } else { -1.0 })).into_iter().take(1)
        });
        rim.map(|point| face.form.foot(point)).chain(all_round).collect()
    }

    /// The least and the greatest corner of a box about its edges and its closed surfaces.
    pub(crate) fn extent(&self) -> [Vec3; 2] {
        extent(&Vec::from_iter(self.faces.iter().flat_map(|face| self.samples(face))))
    }

    fn measure_gap(&mut self) -> Result<(), Refusal> {
        let [low, high] = self.extent();
        for face in &self.faces {
            for Edge { course, ends, .. } in face.coedges.iter().map(|(edge, _)| &self.edges[*edge]) {
                let from_vertices =
                    course.ends().into_iter().zip(ends).map(|(at, end)| ((at - self.vertices[*end]).norm(), at));
                for (gap, point) in course.points().map(|at| (face.form.distance(at).abs(), *at)).chain(from_vertices) {
                    self.gap = if gap <= self.gap.0 { self.gap } else { (gap, point) };
                }
            }
            if !(0.0..=0.01 * (high - low).norm()).contains(&self.gap.0) {
                let (gap, place) = (self.gap.0, at(&self.gap.1));
                return Err(Refusal::Broken(format!(
                    "an edge of face #{} misses it or a vertex by {gap:.3e} mm at {place}",
                    face.tag
                )));
            }
        }
        Ok(())
    }

    /// Where a face's loops go round it the other way than its sense says, trusts the loops if all edges are paired.
    fn orient(&mut self, is_paired: bool) {
        let mut mended = Vec::new();
        for index in 0..self.faces.len() {
            if self.is_contrary(&self.faces[index]) {
                let face = &mut self.faces[index];
                face.outward ^= is_paired;
                face.coedges.iter_mut().for_each(|(_, forward)| *forward ^= !is_paired);
                mended.push(face.tag);
            }
        }
        if let [first, rest @ ..] = &mended[..] {
            self.notes.push(format!(
                "face #{first} and {} more disagree with their loops about the outside, and were mended",
                rest.len()
            ));
        }
    }

    /// Finds the volume, and turns any shell that is inside out.
    fn weigh(&mut self, tolerance: f64) -> Result<(), Refusal> {
        let ([low, high], mut shells) = (self.extent(), std::collections::BTreeMap::<usize, f64>::new());
        for face in &self.faces {
            *shells.entry(face.shell).or_default() += self.flux(face, &(0.5 * (low + high))) / 3.0;
        }
        let box_of = |shell: usize| {
            extent(&Vec::from_iter(
                self.faces.iter().filter(|face| face.shell == shell).flat_map(|face| self.samples(face)),
            ))
        };
        let outer = grown(box_of(0), 0.03 * (high - low).norm());
        // Some programs list further bodies as cavities.
        let is_void = |shell: usize, volume: f64| {
            shell != 0
                && volume.abs() < shells.get(&0).map_or(0.0, |own| own.abs())
                && extent(box_of(shell).iter().chain(&outer)) == outer
        };
        for (shell, volume, is_void) in
            Vec::from_iter(shells.iter().map(|(&shell, &volume)| (shell, volume, is_void(shell, volume))))
        {
            self.volume += if is_void { -volume.abs() } else { volume.abs() };
            self.bodies += usize::from(!is_void);
            if (volume < 0.0) != is_void {
                for face in self.faces.iter_mut().filter(|face| face.shell == shell) {
                    face.outward ^= true;
                    face.coedges.iter_mut().for_each(|(_, forward)| *forward ^= true);
                }
                let sides = self.edges.iter_mut().filter_map(|edge| edge.sides.as_mut());
                sides.filter(|sides| self.faces[sides[0]].shell == shell).for_each(|sides| sides.reverse());
                self.notes.push("a shell is inside out, and was turned".into());
            }
        }
        let sides = high - low;
        if self.gap.0 > 100.0 * tolerance && self.gap.0 * sides.product() > self.volume * sides.min() {
            let (gap, place) = (self.gap.0, at(&self.gap.1));
            return Err(Refusal::Broken(format!(
                "an edge misses its face by {gap:.3e} mm at {place}, which is more than the solid is thick"
            )));
        }
        if self.volume > 0.0 { Ok(()) } else { Err(Refusal::Broken("its shells enclose no volume".into())) }
    }

    /// Cuts an edge at a parameter, with a new vertex there. The later piece is the last edge.
    pub(crate) fn split_edge(&mut self, index: usize, t: f64) {
        let (Edge { course, ends, sides }, later) = (self.edges[index].clone(), self.edges.len());
        let ([start, end], vertex) = (course.range(), self.vertices.len());
        self.vertices.push(course.evaluate(t)[0]);
        self.edges[index] = Edge { course: course.piece([start, t]), ends: [ends[0], vertex], sides };
        self.edges.push(Edge { course: course.piece([t, end]), ends: [vertex, ends[1]], sides });
        for face in sides.map_or_else(
            || Vec::from_iter(0..self.faces.len()),
            |[a, b]| Vec::from_iter([a].into_iter().chain((a != b).then_some(b))),
        ) {
            let uses = self.faces[face].coedges.iter().filter(|(edge, _)| *edge == index);
            let added = Vec::from_iter(uses.map(|&(_, forward)| (later, forward)));
            self.faces[face].coedges.extend(added);
        }
    }
}
