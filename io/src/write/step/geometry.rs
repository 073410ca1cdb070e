//! Points, curves and surfaces, as the entities of ISO 10303-42.

use nalgebra::{SVector, Vector3};
use selvedge_brep::rounded::{Curve, Frame, Net, Spline, Surface};

use super::syntax::{Id, Instances, List, Real, add};

/// The multiplicities of the distinct knots, and those knots.
fn knot_lists(knots: &[f64]) -> (List<Vec<usize>>, List<Vec<Real>>) {
    let (counts, values) = knots.chunk_by(|a, b| a == b).map(|run| (run.len(), Real(run[0]))).unzip();
    (List(counts), List(values))
}

impl Instances {
    pub(super) fn point<const N: usize>(&mut self, point: &SVector<f64, N>) -> Id {
        add!(self, "CARTESIAN_POINT('',{})", List(point.data.0[0].map(Real)))
    }

    fn direction(&mut self, direction: &Vector3<f64>) -> Id {
        add!(self, "DIRECTION('',{})", List(direction.data.0[0].map(Real)))
    }

    pub(super) fn frame(&mut self, frame: &Frame) -> Id {
        let (origin, z, x) = (self.point(&frame.origin), self.direction(&frame.z), self.direction(&frame.x));
        add!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    /// An entity that is a frame and up to two numbers.
    fn placed(&mut self, entity: &str, frame: &Frame, numbers: &[f64], last: &str) -> Id {
        let frame = self.frame(frame);
        match *numbers {
            [] => add!(self, "{entity}('',{frame}{last})"),
            [only] => add!(self, "{entity}('',{frame},{}{last})", Real(only)),
            [first, second, ..] => add!(self, "{entity}('',{frame},{},{}{last})", Real(first), Real(second)),
        }
    }

    pub(super) fn curve(&mut self, curve: &Curve) -> Id {
        match curve {
            Curve::Line(origin, direction) => {
                let (origin, direction) = (self.point(origin), self.direction(direction));
                let vector = add!(self, "VECTOR('',{direction},1.0)");
                add!(self, "LINE('',{origin},{vector})")
            }
            Curve::Circle(frame, radius) => self.placed("CIRCLE", frame, &[*radius], ""),
            Curve::Ellipse(frame, radii) => self.placed("ELLIPSE", frame, radii, ""),
            Curve::Hyperbola(frame, radii) => self.placed("HYPERBOLA", frame, radii, ""),
            Curve::Parabola(frame, focal) => self.placed("PARABOLA", frame, &[*focal], ""),
            Curve::Spline(spline) => self.spline(spline),
        }
    }

    pub(super) fn spline<const N: usize>(&mut self, spline: &Spline<N>) -> Id {
        let points = List(spline.points.iter().map(|point| self.point(point)).collect::<Vec<_>>());
        let (degree, (counts, knots)) = (spline.degree, knot_lists(&spline.knots));
        add!(
            self,
            "B_SPLINE_CURVE_WITH_KNOTS('',{degree},{points},.UNSPECIFIED.,.U.,.U.,{counts},{knots},.UNSPECIFIED.)"
        )
    }

    pub(super) fn surface(&mut self, surface: &Surface) -> Id {
        match surface {
            Surface::Plane(frame) => self.placed("PLANE", frame, &[], ""),
            Surface::Cylinder(frame, radius) => self.placed("CYLINDRICAL_SURFACE", frame, &[*radius], ""),
            Surface::Cone(frame, radius, angle) => self.placed("CONICAL_SURFACE", frame, &[*radius, *angle], ""),
            Surface::Sphere(frame, radius) => self.placed("SPHERICAL_SURFACE", frame, &[*radius], ""),
            Surface::Torus(frame, radii) if radii[0] < radii[1] => {
                self.placed("DEGENERATE_TOROIDAL_SURFACE", frame, radii, ",.T.")
            }
            Surface::Torus(frame, radii) => self.placed("TOROIDAL_SURFACE", frame, radii, ""),
            Surface::Spline(net) => self.net(net),
        }
    }

    fn net(&mut self, net: &Net) -> Id {
        let row =
            |row: &Vec<(Vector3<f64>, f64)>| List(row.iter().map(|(point, _)| self.point(point)).collect::<Vec<_>>());
        let points: Vec<_> = net.points.iter().map(row).collect();
        let weights = net.points.iter().map(|row| List(row.iter().map(|&(_, weight)| Real(weight))));
        let ([in_u, in_v], [(u_counts, u_knots), (v_counts, v_knots)]) =
            (net.degrees, net.knots.each_ref().map(|knots| knot_lists(knots)));
        let surface = format!("{in_u},{in_v},{},.UNSPECIFIED.,.U.,.U.,.U.", List(&points));
        let knots = format!("{u_counts},{v_counts},{u_knots},{v_knots},.UNSPECIFIED.");
        if net.points.iter().flatten().all(|(_, weight)| *weight == 1.0) {
            return add!(self, "B_SPLINE_SURFACE_WITH_KNOTS('',{surface},\n{knots})");
        }
        add!(
            self,
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({surface})\nB_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({})\nREPRESENTATION_ITEM('')SURFACE())",
            List(weights)
        )
    }
}
