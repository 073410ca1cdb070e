//! STL stays watertight after rounding, and a file is replaced whole or not at all.

use std::fs;
use std::io::{Cursor, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use selvedge_brep::Mesh;
use selvedge_io::{Camera, Content, Format, Item, Omission, Staged, Writer};
use selvedge_kernel::meter::{Meter, Watcher};

const POINTS: [[f64; 3]; 4] = [[0.0, -0.0, -1e-60], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const TRIANGLES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

/// Binary STL with this mesh twice.
fn stl(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Vec<u8>, Omission> {
    let mesh = Mesh { points: points.into(), triangles: triangles.into(), ..Mesh::default() };
    let item = Item::new("part", Content { mesh: Some(mesh), ..Content::default() });
    let mut writer = Writer::new(Format::Stl, "parts", &Camera::default(), Cursor::new(Vec::new()))?;
    writer.add(&item).and_then(|()| writer.add(&item))?;
    Ok(writer.finish()?.0.into_inner())
}

#[test]
fn two_meshes_make_one_file_with_normals_and_no_negative_zero() {
    let bytes = stl(&POINTS, &TRIANGLES).unwrap();
    let first = [0f32, 0., -1., 0., 0., 0., 0., 1., 0., 1., 0., 0.].map(f32::to_le_bytes).concat();
    assert_eq!((bytes.len(), &bytes[80..84], &bytes[84..132]), (84 + 8 * 50, &[8, 0, 0, 0][..], &first[..]));
    assert!(!bytes.starts_with(b"solid"));
}

#[test]
fn an_edge_shorter_than_single_precision_takes_its_two_triangles_with_it() {
    let points = [&POINTS[..], &[[1.0 - 1e-12, 0.0, 0.0]]].concat();
    let triangles = [[0, 2, 4], [4, 2, 1], [0, 4, 3], [4, 1, 3], [1, 2, 3], [2, 0, 3]];
    assert_eq!(stl(&points, &triangles).unwrap().len(), 84 + 8 * 50);
}

#[test]
fn open_and_oversized_meshes_are_refused() {
    assert!(stl(&POINTS, &TRIANGLES[1..]).unwrap_err().to_string().contains("pair up"));
    assert!(stl(&POINTS.map(|p| p.map(|x| x * 1e39)), &TRIANGLES).unwrap_err().to_string().contains("large"));
}

#[test]
fn an_old_file_stays_until_the_new_one_is_committed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.stl");
    fs::write(&path, "old").unwrap();
    let state = || (fs::read_to_string(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count());
    let begin = || Staged::create(&path).and_then(|mut file| file.write_all(b"new").map(|()| file)).unwrap();
    drop(begin());
    assert_eq!(state(), ("old".into(), 1));
    begin().commit().unwrap();
    assert_eq!(state(), ("new".into(), 1));
}

#[test]
fn a_folder_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    assert!(Staged::create(folder.path()).is_err());
}

/// Stops a job at its second look, which is the first from within a writer.
#[derive(Debug, Default)]
struct Impatient(AtomicBool);

impl Watcher for Impatient {
    fn is_cancelled(&self) -> bool {
        self.0.swap(true, Ordering::Relaxed)
    }

    fn progress(&self, _: &'static str, _: usize, _: usize) {}
}

fn interrupted<T>(job: impl FnOnce() -> T) -> bool {
    Meter::new(None).watched(Arc::new(Impatient::default())).run(job).is_err()
}

fn tetrahedron(name: &str, color: Option<[u8; 3]>) -> Item {
    let (points, triangles, normals) = (POINTS.into(), TRIANGLES.into(), vec![[0.0, 0.0, 1.0]]);
    let mesh = Mesh { points, triangles, normals, shading: vec![[0; 3]; 4], ..Mesh::default() };
    Item { color, ..Item::new(name, Content { mesh: Some(mesh), ..Content::default() }) }
}

#[test]
fn a_part_that_is_interrupted_leaves_no_trace_in_a_file() {
    for format in [Format::Stl, Format::TextStl, Format::Obj, Format::Glb] {
        let [with, without] = [true, false].map(|tries| {
            let mut writer = Writer::new(format, "parts", &Camera::default(), Cursor::new(Vec::new())).unwrap();
            assert!(!tries || interrupted(|| writer.add(&tetrahedron("late", Some([1, 2, 3])))));
            writer.add(&tetrahedron("sound", None)).unwrap();
            writer.finish().unwrap()
        });
        assert!(with == without, "{format:?}");
    }
}

#[test]
fn formats_that_do_their_work_at_the_end_can_be_interrupted_there() {
    for format in [Format::Png, Format::ThreeMf] {
        let mut writer = Writer::new(format, "parts", &Camera::default(), Cursor::new(Vec::new())).unwrap();
        writer.add(&tetrahedron("part", None)).unwrap();
        assert!(interrupted(|| writer.finish()), "{format:?}");
    }
}
