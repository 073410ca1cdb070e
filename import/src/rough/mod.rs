//! A solid in doubles whose faces are on our surfaces, whose shells are closed, and whose outside is known.

mod course;
mod flux;
mod march;
mod pairing;
mod shells;
mod spans;

pub(crate) use course::Course;
use nalgebra::Affine3;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::boundary::Boundary;

use self::shells::Encloses;
use crate::form::Form;
use crate::recognise::recognise;
use crate::{Error, Vec3, at, extent, place};

/// A tolerance below this does not make a gap count for more.
const USUAL_TOLERANCE: f64 = 5e-4;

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
    /// Whether its surfaces were exact already.
    pub(crate) is_exact: bool,
    /// What was mended.
    pub(crate) notes: Vec<String>,
}

impl Rough {
    /// The image of a boundary under a similarity.
    pub(crate) fn new(
        boundary: &Boundary,
        map: &Affine3<f64>,
        tolerance: f64,
        encloses: Encloses,
    ) -> Result<Self, Error> {
        let edge = |own: &selvedge_model::boundary::Edge| Edge {
            course: Course::new(&own.path, own.range, map),
            ends: own.ends,
            sides: None,
        };
        let vertices = Vec::from_iter(boundary.vertices.iter().map(|point| place(map, point)));
        let mut rough = Self { vertices, edges: boundary.edges.iter().map(edge).collect(), ..Self::default() };
        rough.judge_size()?;
        let (is_mirror, mut swept) = (map.matrix().determinant() < 0.0, Vec::new());
        for (source, face) in boundary.faces.iter().enumerate() {
            checkpoint();
            let coedges = Vec::from_iter(face.coedges.iter().map(|&(edge, forward)| (edge, forward != is_mirror)));
            let rim = Vec::from_iter(coedges.iter().flat_map(|(edge, _)| rough.edges[*edge].course.points()).copied());
            let free_form = || {
                let place = rim.first().map(|point| format!(" at {}", at(point))).unwrap_or_default();
                Error::Unsupported(format!("it has a free-form face (#{}){place}", face.tag))
            };
            let found = recognise(&face.support, map, &rim, tolerance).ok_or_else(free_form)?;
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
        rough.turn_folds_down()?;
        rough.orient(is_paired);
        rough.pair(tolerance)?;
        rough.weigh(encloses)?;
        rough.judge_gap(tolerance)?;
        Ok(rough)
    }

    /// A boundary whose faces have these forms and sides, and whose edges are where those of `curves` cross. It is not weighed yet.
    pub(crate) fn exact(
        boundary: &Boundary,
        forms: Vec<(Form, bool)>,
        curves: impl Iterator<Item = Option<[Form; 2]>>,
    ) -> Result<Self, Error> {
        let mut rough = Self { vertices: boundary.vertices.clone(), is_exact: true, ..Self::default() };
        for (own, forms) in boundary.edges.iter().zip(curves) {
            rough.edges.push(Edge {
                course: Course::crossing(&own.path, own.range, forms),
                ends: own.ends,
                sides: None,
            });
        }
        for (source, (own, (form, outward))) in boundary.faces.iter().zip(forms).enumerate() {
            rough.faces.push(Face {
                form,
                outward,
                coedges: own.coedges.clone(),
                source,
                tag: own.tag,
                shell: own.shell,
            });
        }
        rough.judge_size()?;
        rough.pair(0.0)?;
        rough.measure_gap()?;
        rough.turn_folds_down()?;
        Ok(rough)
    }

    fn judge_size(&self) -> Result<(), Error> {
        let mut points = self.edges.iter().flat_map(|edge| edge.course.points()).chain(&self.vertices);
        let cause = || Error::Broken("an edge or a vertex is not within 1e12 mm of the origin".into());
        points.all(|at| at.norm() < 1e12).then_some(()).ok_or_else(cause)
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

    fn measure_gap(&mut self) -> Result<(), Error> {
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
                return Err(Error::Broken(format!(
                    "an edge of face #{} misses it or a vertex by {gap:.3e} mm at {place}",
                    face.tag
                )));
            }
        }
        Ok(())
    }

    /// A form for some faces, with any fold that they reach as its lower one.
    pub(crate) fn rising<'a>(&self, form: &Form, faces: impl Iterator<Item = &'a Face>) -> Result<Form, Error> {
        let mut tag = 0;
        let coedges = faces.inspect(|face| tag = face.tag).flat_map(|face| &face.coedges);
        let points = coedges.flat_map(|(edge, _)| self.edges[*edge].course.points());
        form.rising(points, 4.0 * self.gap.0 + 1e-9 * form.scales.z)
            .ok_or_else(|| Error::Unsupported(format!("face #{tag} reaches both straight edges of a quartic cone")))
    }

    fn turn_folds_down(&mut self) -> Result<(), Error> {
        for index in 0..self.faces.len() {
            self.faces[index].form = self.rising(&self.faces[index].form, [&self.faces[index]].into_iter())?;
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
        self.notes.extend(match &mended[..] {
            [] => None,
            [only] => Some(format!("face #{only} disagrees with its loops about the outside, and was mended")),
            [first, rest @ ..] => Some(format!(
                "face #{first} and {} more disagree with their loops about the outside, and were mended",
                rest.len()
            )),
        });
    }

    /// Refuses a solid whose edges and faces disagree too much to say what it is.
    fn judge_gap(&self, tolerance: f64) -> Result<(), Error> {
        let (gap, [low, high]) = (self.gap.0, self.extent());
        let is_thinner = gap * (high - low).product() > self.volume * (high - low).min();
        let limit = match gap / tolerance.max(USUAL_TOLERANCE) {
            1000.0.. => "1000 times the tolerance",
            100.0.. if is_thinner => "the solid is thick",
            _ => return Ok(()),
        };
        let place = at(&self.gap.1);
        Err(Error::Broken(format!("an edge misses its face by {gap:.3e} mm at {place}, which is more than {limit}")))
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
