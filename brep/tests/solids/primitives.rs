//! Each primitive alone, against its closed forms.

use std::f64::consts::PI;

use selvedge_model::csg::{Affine, Primitive, Vector};

use crate::model::*;
use crate::outcome::{Outcome, assert_close, assert_solid};

#[test]
fn a_block_has_its_inertia() {
    let mass = assert_solid(block([1, 2, 3], [3, 5, 8]), [1, 1, 6, 12, 8], 30.0).mass;
    assert_close(mass.area, 62.0);
    for (axis, (centre, others)) in [(2.0, 34.0), (3.5, 29.0), (5.5, 13.0)].into_iter().enumerate() {
        assert_close(mass.centroid[axis], centre);
        assert_close(mass.inertia[axis][axis], 30.0 * others / 12.0);
    }
}

#[test]
fn a_tetrahedron_has_its_products_of_inertia() {
    let mass = assert_solid(tetrahedron([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]), [1, 1, 4, 6, 4], 1.0 / 6.0).mass;
    assert_close(mass.inertia[0][1], 1.0 / 480.0);
}

#[test]
fn a_ball_has_no_edge() {
    let mass = assert_solid(ball([1, 2, 3], 3), [1, 1, 1, 0, 0], 36.0 * PI).mass;
    assert_close(mass.area, 36.0 * PI);
    assert_close(mass.inertia[1][1], 0.4 * 36.0 * PI * 9.0);
}

#[test]
fn a_prolate_spheroid_has_its_area() {
    let spheroid =
        Primitive::Ellipsoid { centre: Vector::default(), axes: [[3, 0, 0], [0, 3, 0], [0, 0, 5]].map(vector) };
    let mass = assert_solid(spheroid.into(), [1, 1, 1, 0, 0], 60.0 * PI).mass;
    assert_close(mass.area, 18.0 * PI * (1.0 + 5.0 / (3.0 * 0.8) * 0.8f64.asin()));
}

#[test]
fn a_cylinder_has_no_seam() {
    assert_close(assert_solid(rod([0; 3], 2, 5, 2), [1, 1, 3, 2, 0], 20.0 * PI).mass.area, 28.0 * PI);
}

#[test]
fn a_cone_has_its_apex_as_a_vertex() {
    let mass = assert_solid(cone([0; 3], 2, 4, [3, 0]), [1, 1, 2, 1, 1], 12.0 * PI).mass;
    assert_close(mass.area, 24.0 * PI);
    assert_close(mass.centroid[2], 1.0);
}

fn general_cone(top: [i32; 2]) -> Model {
    let ellipse = |[a, b]: [i32; 2]| [[a, 0, 0], [0, b, 0]].map(vector);
    Primitive::Cone { base: Vector::default(), height: vector([1, 0, 3]), axes: ellipse([2, 4]), top: ellipse(top) }
        .into()
}

#[test]
fn skew_cones_with_a_similar_a_dissimilar_and_a_straight_top() {
    assert_solid(general_cone([1, 2]), [1, 1, 3, 2, 0], 14.0 * PI);
    assert_solid(general_cone([3, 1]), [1, 1, 3, 2, 0], 18.0 * PI);
    assert_solid(general_cone([0, 4]), [1, 1, 2, 2, 2], 12.0 * PI);
}

#[test]
fn faces_inside_the_wedge_of_a_straight_top_edge() {
    let upright = || {
        general_cone([0, 4]).placed(&Affine {
            axes: [vector([3, 0, 0]), Vector::axis(1), vector([-1, 0, 1])],
            origin: Vector::default(),
        })
    };
    let core = || tetrahedron([[0, -1, 3], [0, 1, 3], [-1, 0, 1], [1, 0, 1]]);
    assert_solid(upright() - core(), [1, 1, 6, 9, 6], 36.0 * PI - 4.0 / 3.0);
    assert_solid(upright() & half([1, 0, 0], 0), [1, 1, 3, 5, 4], 18.0 * PI);
}

#[test]
fn a_particle_keeps_its_joints_tangent_at_an_irrational_angle() {
    let particle = Primitive::Particle { base: Vector::default(), height: vector([2, 2, 2]), radii: [2, 1].map(exact) };
    let (length, sine) = (12f64.sqrt(), 12f64.sqrt().recip());
    let cap = |radius: f64, height: f64| PI * height * height * (radius - height / 3.0);
    let frustum = PI * length * (1.0 - sine * sine).powi(2) * 7.0 / 3.0;
    assert_solid(particle.into(), [1, 1, 3, 2, 0], cap(2.0, 2.0 * (1.0 + sine)) + cap(1.0, 1.0 - sine) + frustum);
}

#[test]
fn parabolic_and_hyperbolic_cylinders() {
    let prism = |asymptote| Primitive::ConicCylinder {
        base: Vector::default(),
        height: vector([0, 0, 5]),
        breadth: vector([0, 2, 0]),
        half_width: exact(3),
        asymptote,
    };
    assert_solid(prism(None).into(), [1, 1, 4, 6, 4], 40.0);
    // The segment of y² - 8 x²/9 = 1 below y = 3.
    let segment = 9.0 - 3.0 / 8f64.sqrt() * 3f64.acosh();
    assert_solid(prism(Some(exact(1))).into(), [1, 1, 4, 6, 4], 5.0 * segment);
}

#[test]
fn a_paraboloid_and_a_sheet_of_a_hyperboloid() {
    let dome = |asymptote| Primitive::Dome {
        base: Vector::default(),
        height: vector([0, 0, 2]),
        major: vector([1, 1, 0]),
        radii: [3, 2].map(exact),
        asymptote,
    };
    assert_solid(dome(None).into(), [1, 1, 2, 1, 0], 6.0 * PI);
    assert_solid(dome(Some(exact(1))).into(), [1, 1, 2, 1, 0], 5.0 * PI);
}

#[test]
fn a_hyperboloid_of_one_sheet() {
    let tower = Primitive::Hyperboloid {
        base: Vector::default(),
        height: vector([0, 0, 4]),
        major: vector([3, 0, 0]),
        minor: exact(2),
        neck: exact(0.5),
    };
    assert_solid(tower.into(), [1, 1, 3, 2, 0], 12.0 * PI);
}

#[test]
fn ring_horn_and_spindle_tori() {
    assert_close(assert_solid(ring([0; 3], 2, 3, 1), [1, 1, 1, 0, 0], 6.0 * PI * PI).mass.area, 12.0 * PI * PI);
    assert_solid(ring([0; 3], 2, 1, 1), [1, 1, 1, 0, 1], 2.0 * PI * PI);
    let apple = 2.0 * PI * (2.0 / 3.0 * 3f64.powf(1.5) + 4.0 * (PI - PI / 3.0) + 3f64.sqrt());
    let area = 2.0 * PI * (8.0 * PI / 3.0 + 4.0 * 3f64.sqrt());
    assert_close(assert_solid(ring([0; 3], 2, 1, 2), [1, 1, 1, 0, 2], apple).mass.area, area);
}

#[test]
fn a_tilted_elliptic_torus() {
    let torus = Primitive::EllipticTorus {
        centre: Vector::default(),
        axis: vector([0, 0, 7]),
        radius: exact(10),
        major: vector([3, 0, 4]),
        minor: exact(2),
    };
    assert_solid(torus.into(), [1, 1, 1, 0, 0], 200.0 * PI * PI);
}

#[test]
fn a_small_cap_far_from_the_origin_loses_no_digits() {
    let cap = ball([1e6, 0.0, 0.0], 1000) & half([-1, 0, 0], -1_000_999.999);
    let mass = Outcome::of(&cap, 0.0).unwrap().mass;
    assert_close(mass.volume, PI * 1e-6 * (1000.0 - 1e-3 / 3.0));
    assert_close(mass.area, PI * 1e-3 * (4000.0 - 1e-3));
}
