//! Conformal models: their faces and neighbours against closed forms, and their meshes by their own triangles.

use std::collections::HashMap;
use std::f64::consts::PI;

use nalgebra::Vector3;
use selvedge::{Conformal, ConformalMesh, Document, Error, Format, Model, OnOverlap, Options, Selection, Shape};

use crate::audits::{Cells, seeds};
use crate::{assert_close, cube, solid};

fn conformal(shapes: Vec<(&str, Shape)>, options: &Options) -> selvedge::Result<Conformal> {
    Model::of_shapes(shapes)?.assembly(&Selection::new())?.conformal_with(&options.clone().verify(true))
}

fn corners(mesh: &ConformalMesh, triangle: &[u32; 3]) -> [Vector3<f64>; 3] {
    triangle.map(|corner| mesh.points[corner as usize].into())
}

fn sides(mesh: &ConformalMesh) -> impl Iterator<Item = [Vector3<f64>; 2]> {
    let triangles = mesh.faces.iter().flat_map(|face| &face.triangles).map(|triangle| corners(mesh, triangle));
    triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
}

/// The volume of each body, which has to be closed.
fn volumes(mesh: &ConformalMesh) -> Vec<f64> {
    let (mut volumes, mut uses) = (vec![0.0; mesh.bodies.len()], HashMap::<_, i32>::new());
    for face in &mesh.faces {
        for (body, sign) in [(face.inner, 1)].into_iter().chain(face.outer.map(|body| (body, -1))) {
            for triangle @ &[a, b, c] in &face.triangles {
                volumes[body] +=
                    f64::from(sign) * nalgebra::Matrix3::from_columns(&corners(mesh, triangle)).determinant() / 6.0;
                for [start, end] in [[a, b], [b, c], [c, a]] {
                    *uses.entry((body, start.min(end), start.max(end))).or_default() +=
                        if start < end { sign } else { -sign };
                }
            }
        }
    }
    assert!(uses.values().all(|&sum| sum == 0), "a body is open");
    volumes
}

/// Whether any side goes through the inside of a triangle.
fn crosses_itself(mesh: &ConformalMesh) -> bool {
    let sides = Vec::from_iter(sides(mesh).filter(|[start, end]| start.as_slice() < end.as_slice()));
    mesh.faces.iter().flat_map(|face| &face.triangles).map(|triangle| corners(mesh, triangle)).any(|[a, b, c]| {
        let (normal, low, high) = ((b - a).cross(&(c - a)).normalize(), a.inf(&b).inf(&c), a.sup(&b).sup(&c));
        sides.iter().filter(|[start, end]| start.x <= high.x && end.x >= low.x).any(|[start, end]| {
            let [from, to] = [start, end].map(|point| (point - a).dot(&normal));
            let point = start.lerp(end, from / (from - to));
            from.min(to) < -1e-9
                && from.max(to) > 1e-9
                && [[a, b], [b, c], [c, a]].iter().all(|[p, q]| (q - p).cross(&(point - p)).dot(&normal) > 1e-9)
        })
    })
}

#[test]
fn a_face_between_blocks_exists_once_and_a_touch_along_an_edge_is_none() {
    let model = conformal(
        vec![("a", cube([0, 0, 0], 2)), ("b", cube([2, 1, 0], 2)), ("c", cube([-1, -1, 0], 1))],
        &Options::new(),
    )
    .unwrap();
    let shared = model.faces().unwrap().iter().filter_map(|face| Some((face.inner, face.outer?, face.area)));
    assert_eq!((Vec::from_iter(shared), model.faces().unwrap().len()), (vec![(0, 1, 2.0)], 19));
    assert_eq!([0, 1, 2].map(|part| model.neighbours(part).unwrap().len()), [1, 1, 0]);
    let points = [[1.0, 1.0, 1.0], [2.0, 1.5, 1.0], [2.0, 2.5, 1.0], [0.0, 0.0, 0.5], [3.0, 0.0, 1.0]];
    assert_eq!(points.map(|point| model.part_at(point).unwrap()), [Some(0), Some(0), Some(1), Some(0), None]);
    assert!(matches!(model.neighbours(3), Err(Error::Invalid(_))));
}

#[test]
fn an_overlap_is_an_error_or_goes_to_the_earlier_part() {
    let shapes = || vec![("ball", Shape::sphere([0, 0, 0], 1).unwrap()), ("block", cube([0, 0, 0], 2))];
    let error = conformal(shapes(), &Options::new()).unwrap_err().to_string();
    assert!(error.contains("/ball and /block overlap by 5.236e-1"), "{error}");
    let model = conformal(shapes(), &Options::new().overlaps(OnOverlap::Earlier)).unwrap();
    assert_close(model.volume(1).unwrap(), 8.0 - PI / 6.0);
    assert_close(model.neighbours(1).unwrap()[0].area, PI / 2.0);
}

#[test]
fn an_unbounded_part_is_missing_and_one_of_half_spaces_is_not() {
    let side = |normal: [i32; 3], offset: i32| Shape::half_space(normal, offset).unwrap();
    let corner = !(!side([-1, 0, 0], 0) | !side([0, -1, 0], 0)) & (side([0, 0, -1], 0) - !side([1, 1, 1], 6));
    let model = conformal(vec![("ground", side([0, 0, 1], -9)), ("corner", corner)], &Options::new()).unwrap();
    assert_eq!(model.missing(), [(0, Error::Unbounded)]);
    assert_close(model.volume(1).unwrap(), 36.0);
}

#[test]
fn noisy_cells_share_all_their_inner_faces() {
    for seed in seeds() {
        let cells = Cells::new(seed, 0.0);
        let model = conformal(cells.named(), &Options::new()).unwrap();
        let outside: f64 =
            model.faces().unwrap().iter().filter(|face| face.outer.is_none()).map(|face| face.area).sum();
        assert!((outside - 2400.0).abs() < 1e-3, "seed {seed}: {outside}");
        let mesh = model.mesh_with(&Options::new().chord(0.2)).unwrap();
        assert!((volumes(&mesh).iter().sum::<f64>() - 8000.0).abs() < 1e-2 && !crosses_itself(&mesh), "seed {seed}");
        for (part, shape) in cells.shapes.iter().enumerate() {
            assert!((model.volume(part).unwrap() - shape.evaluate().unwrap().volume()).abs() < 1e-3, "seed {seed}");
        }
    }
}

#[test]
fn surfaces_that_are_closer_than_the_chord_do_not_cross() {
    let rod = |x: f64, radius: f64| Shape::cylinder([x, 0.0, 0.0], [0.0, 0.0, 4.0], radius).unwrap();
    let ball = |radius: f64| Shape::sphere([0, 0, 0], radius).unwrap();
    let scenes = [
        vec![("skin", ball(5.0) - ball(4.95))],
        vec![("pin", rod(0.0, 4.99)), ("tube", rod(0.0, 6.0) - rod(0.0, 5.0))],
        vec![("pin", rod(0.1, 4.9)), ("sleeve", rod(0.0, 5.0) - rod(0.1, 4.9))],
        vec![("block", Shape::cuboid([-1, -2, -2], [1, 2, 2]).unwrap()), ("shell", ball(4.0) - ball(3.0))],
    ];
    for (index, shapes) in scenes.into_iter().enumerate() {
        let mesh = conformal(shapes, &Options::new()).unwrap().mesh_with(&Options::new().chord(0.3)).unwrap();
        assert!(volumes(&mesh).iter().all(|&volume| volume > 0.0) && !crosses_itself(&mesh), "scene {index}");
        assert_eq!(mesh.warnings, [""; 0]);
    }
}

#[test]
fn no_side_is_longer_than_the_size() {
    let ring = Shape::torus([0, 0, 9], [0, 0, 1], 3, 1).unwrap();
    let rod = Shape::cone([0, 0, 0], [0, 0, 6], [1, 0]).unwrap() | Shape::cylinder([3, 0, 0], [0, 0, 7], 0.2).unwrap();
    let shapes = vec![
        ("block", cube([-2, -2, -4], 4)),
        ("rod", rod),
        ("ring", ring),
        ("ball", Shape::sphere([9, 0, 0], 2).unwrap()),
    ];
    let options = Options::new().chord(0.5).size(0.7);
    let mesh = conformal(shapes, &options).unwrap().mesh_with(&options).unwrap();
    assert!(sides(&mesh).all(|[start, end]| (end - start).norm() <= 0.7));
    assert_eq!(mesh.bodies, [0, 1, 1, 2, 3]);
    assert_close(volumes(&mesh)[0], 64.0);
}

#[test]
fn what_is_below_the_resolution_is_collapsed() {
    let step = cube([0, 0, 0], 2) | Shape::cuboid([0.0, 0.0, 0.0], [1.0, 2.0, 2.002]).unwrap();
    let neck = cube([5, 0, 0], 1) | cube([7, 0, 0], 1) | Shape::cuboid([6.0, 0.5, 0.5], [7.0, 0.503, 0.503]).unwrap();
    let foil = Shape::cuboid([0.0, 0.0, -0.002], [2.0, 2.0, 0.0]).unwrap();
    let model = conformal(vec![("step", step), ("neck", neck), ("foil", foil)], &Options::new()).unwrap();
    assert_eq!(model.mesh().unwrap().bodies, [0, 1, 2]);
    let mesh = model.mesh_with(&Options::new().resolution(0.01)).unwrap();
    assert!(sides(&mesh).all(|[start, end]| (end - start).norm() > 0.01) && !crosses_itself(&mesh));
    assert!(volumes(&mesh).iter().zip([8.0, 1.0, 1.0]).all(|(volume, expected)| (volume - expected).abs() < 0.02));
    assert_eq!(
        (&mesh.bodies[..], &mesh.warnings[..]),
        (&[0, 1, 1][..], &["/foil is thinner than the resolution, and has vanished".to_string()][..])
    );
}

#[test]
fn a_document_of_solids_becomes_one_mesh() {
    let mut document = Document::new();
    document.add("a", &solid(&cube([0, 0, 0], 1)), None).add("b \"2\"", &solid(&cube([1, 0, 0], 1)), None);
    let text = String::from_utf8(document.to_bytes(Format::Msh).unwrap()).unwrap();
    assert!(
        text.contains("$PhysicalNames\n2\n3 1 \"/a\"\n3 2 \"/b '2'\"\n") && text.contains("$Entities\n0 0 11 2\n"),
        "{text}"
    );
    assert!(text.contains("$Nodes\n11 12 1 12\n") && text.contains("$Elements\n11 22 1 22\n"), "{text}");
}
