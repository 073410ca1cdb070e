//! Plates, clines, nmgs, polys, sampled solids and submodels are the same in every encoding that has them.

use selvedge_model::csg::Csg;

use crate::scene::{lower, lower_all, select};
use crate::twins::{V5_HEADER, doubles, v4_record, v5_object, words};

const POINTS: [f64; 12] = [0., 0., 0., 4., 0., 0., 0., 2., 0., 0., 0., 1.];
const FACES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
const HEIGHTS: [u8; 8] = [0, 1, 0, 2, 1, 0, 0, 4];
const EBM: &str = "file=\"bits\" w=2 n=2 d=3 mat=2,0,0,0,0,2,0,0,0,0,1,5,0,0,0,1";
const VOL: &str = "file=\"bits\" w=2 n=1 d=2 lo=1 hi=8 size=1,2,3";
const DSP: &str = "file=\"heights\" w=2 n=2 cut=\"l\" stom=2,0,0,0,0,2,0,0,0,0,1,5,0,0,0,1";
const MATRIX: [f64; 16] = [2., 0., 0., 0., 0., 2., 0., 0., 0., 0., 1., 5., 0., 0., 0., 1.];
const BITS: [u8; 4] = [1, 0, 9, 3];

const TCL: &str = "title {Records}
put plate bot mode plate orient no V {{0 0 0} {4 0 0} {0 2 0} {0 0 1}} F {{0 2 1} {0 1 3}} T {0.25 0.5} fm 02
put tube cline V {1 2 3} H {0 0 4} R 2 T 0.5
put faces nmg V {{0 0 0} {0 2 0} {4 0 0} {0 0 1}} F {{0 1 2}} F {{0 2 3}} F {{2 1 3}} F {{1 0 3}}
put again submodel file {} treetop tube meth 0
put bits binunif T 4 D {\n01000903}
put heights binunif T s D {0001 0002 0100 0004}
put ebm ebm F bits W 2 N 2 H 3 M {2 0 0 0 0 2 0 0 0 0 1 5 0 0 0 1}
put vol vol file {bits} name {bits} src {o} w {2} n {1} d {2} lo {1} hi {8} size {1 2 3}
put dsp dsp file heights name heights src o w 2 n 2 sm 1 cut l stom {2 0 0 0 0 2 0 0 0 0 1 5 0 0 0 1}
";

/// The counts and the structures of a tetrahedron. Each face has a second use, which looks inward and has no loops.
fn nmg() -> (Vec<u32>, Vec<u8>) {
    const END: u32 = u32::MAX;
    let structure = |magic: &[u8], size: usize, fields: &[(usize, u32)]| {
        let mut own = vec![0; size / 4 - 1];
        fields.iter().for_each(|&(index, value)| own[index - 1] = value);
        [magic, &words(&own)].concat()
    };
    let [loops, edges, uses, vertices, points] = [9, 13, 25, 37, 41];
    let faces =
        (0..8).map(|i| structure(b"Nfu ", 40, &[(5, 1 + i % 2), (8, if i % 2 == 0 { loops + i / 2 } else { END })]));
    let bytes = faces
        .chain((0..4).map(|i| structure(b"Nlu ", 40, &[(1, END), (8, edges + 3 * i)])))
        .chain(
            (0..12)
                .map(|i| structure(b"Neu ", 52, &[(1, if i % 3 == 2 { END } else { edges + i + 1 }), (11, uses + i)])),
        )
        .chain(FACES.as_flattened().iter().map(|corner| structure(b"Nvu ", 24, &[(4, vertices + corner)])))
        .chain((0..4).map(|i| structure(b"Nvrt", 16, &[(3, points + i)])))
        .chain(POINTS.chunks(3).map(|point| [&b"Nv_g"[..], &doubles(point)].concat()));
    let mut counts = vec![0; 26];
    [(5, 8), (9, 4), (12, 12), (16, 12), (19, 4), (20, 4)].into_iter().for_each(|(kind, count)| counts[kind] = count);
    (counts, bytes.flatten().collect())
}

fn plate() -> Vec<u8> {
    [doubles(&POINTS), words(FACES[..2].as_flattened()), doubles(&[0.25, 0.5]), b"02\0".into()].concat()
}

fn v5() -> Vec<u8> {
    let (solid, (counts, table)) =
        (|minor, name, body: &[&[u8]]| v5_object([1, minor], name, "", &body.concat()), nmg());
    [
        V5_HEADER.to_vec(),
        solid(30, "plate", &[&words(&[4, 2]), &[1, 3, 0], &plate()]),
        solid(29, "tube", &[&doubles(&[0.5, 2., 1., 2., 3., 0., 0., 4.])]),
        solid(11, "faces", &[&words(&[1]), &words(&counts), &table]),
        solid(28, "again", &[b"file=\"\" treetop=\"tube\" meth=0\0"]),
        v5_object([9, 4], "bits", "", &BITS),
        v5_object([9, 5], "heights", "", &HEIGHTS),
        solid(12, "ebm", &[EBM.as_bytes(), b" src=\"o\"\0"]),
        solid(13, "vol", &[VOL.as_bytes(), b" src=o\0"]),
        solid(25, "dsp", &[&words(&[2, 2]), &doubles(&MATRIX), b"\0\x01olheights\0"]),
    ]
    .concat()
}

fn corners(face: &[u32; 3]) -> impl Iterator<Item = f64> {
    face.iter().flat_map(|&corner| POINTS[3 * corner as usize..][..3].to_vec())
}

fn v4(big_endian: bool, with_files: bool) -> Vec<u8> {
    let single = |x: f64| if big_endian { (x as f32).to_be_bytes() } else { (x as f32).to_le_bytes() };
    let polygon = |face| v4_record(&[(0, b"Q\x03"), (4, &Vec::from_iter(corners(face).flat_map(single)))]);
    let text = |name: &str, kind: &str, text: &str| {
        v4_record(&[(0, b"s"), (2, name.as_bytes()), (18, kind.as_bytes()), (34, text.as_bytes()), (1023, &[0])])
    };
    let (counts, table) = nmg();
    let mut records = vec![
        v4_record(&[(0, b"I\x04v4")]),
        v4_record(&[(0, b"t\0plate"), (18, &words(&[1])), (22, &[1, 3]), (25, &words(&[4, 2])), (33, &plate())]),
        v4_record(&[(0, b"c\0tube"), (18, &doubles(&[1., 2., 3., 0., 0., 4., 2., 0.5]))]),
        v4_record(&[
            (0, b"N\x01faces"),
            (20, &words(&[table.len().div_ceil(128) as u32])),
            (24, &words(&counts)),
            (128, &table),
        ]),
        v4_record(&[(0, b"P\0poly")]),
        FACES.iter().flat_map(polygon).collect(),
        text("again", "submodel", "treetop=tube"),
    ];
    records.extend(
        [("ebm", EBM), ("vol", VOL), ("dsp", DSP)]
            .iter()
            .filter(|_| with_files)
            .map(|(kind, own)| text(kind, kind, own)),
    );
    records.concat()
}

fn v4_ascii(with_files: bool) -> Vec<u8> {
    let (counts, mut table) = nmg();
    table.resize(table.len().next_multiple_of(128), 0);
    let line = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).chain(["\n".into()]).collect::<String>();
    let spaced = |values: Vec<f64>| values.iter().map(|value| format!(" {value}")).collect::<String>();
    [
        "I 1 v4\nRecords\nt plate 3 1 0 4 2\n 0: 0 0 0\n 1: 4 0 0\n 2: 0 2 0\n 3: 0 0 1\n".into(),
        " 0: 0 2 1 0.25\n 1: 0 1 3 0.5\n 02\nc tube 1 2 3 0 0 4 2 0.5\n".into(),
        format!("N 1 faces {}\n{}\n", table.len() / 128, spaced(counts.into_iter().map(f64::from).collect())),
        table.chunks(32).map(line).collect(),
        "P poly\n".into(),
        FACES.iter().map(|face| format!("Q 3{}\n", spaced(corners(face).collect()))).collect(),
        "s submodel again treetop=tube\n".into(),
        if with_files { format!("s ebm ebm {EBM}\ns vol vol {VOL}\ns dsp dsp {DSP}\n") } else { String::new() },
    ]
    .concat()
    .into()
}

/// The databases that need no other file.
pub fn in_memory() -> [Vec<u8>; 4] {
    [TCL.into(), v5(), v4(true, false), v4_ascii(false)]
}

fn tree(bytes: &[u8], name: &str) -> Csg {
    let folder = tempfile::tempdir().unwrap();
    let is_v4 = bytes[0] == b'I';
    for (file, content) in
        [("model", bytes), ("bits", &BITS), ("heights", &HEIGHTS)].iter().take(if is_v4 { 3 } else { 1 })
    {
        std::fs::write(folder.path().join(file), content).unwrap();
    }
    let graph = selvedge_io::Reading::default().open(&folder.path().join("model")).unwrap();
    assert_eq!((&graph.warnings[..], &graph.damage[..]), (&[][..], &[][..]));
    lower_all(&graph.into(), &select(name)).remove(0).unwrap().csg
}

#[test]
fn each_record_gives_one_tree_in_all_its_encodings() {
    for name in ["plate", "tube", "faces", "again", "ebm", "vol", "dsp"] {
        let expected = tree(TCL.as_bytes(), name);
        assert_eq!(expected.leaves().len(), 1, "{name}");
        for (index, twin) in [v5(), v4(true, true), v4(false, true), v4_ascii(true)].iter().enumerate() {
            assert_eq!(tree(twin, name), expected, "{name} of twin {index}");
        }
    }
    let expected = tree(&v4_ascii(true), "poly");
    assert_eq!(expected.leaves().len(), 1);
    assert_eq!([true, false].map(|big_endian| tree(&v4(big_endian, true), "poly")), [expected.clone(), expected]);
}

#[test]
fn an_nmg_with_a_circular_list_or_a_spline_is_refused() {
    let refusal = |change: fn(&mut Vec<u32>, &mut Vec<u8>)| {
        let (mut counts, mut table) = nmg();
        change(&mut counts, &mut table);
        let solid = v5_object([1, 11], "s", "", &[words(&[1]), words(&counts), table].concat());
        let ball = v5_object([1, 3], "ball", "", &doubles(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1.]));
        lower([&V5_HEADER[..], &solid, &ball].concat(), "s").map(|lowered| format!("{:?}", lowered.csg))
    };
    let circular = refusal(|_, table| table[8 * 40 + 4..][..4].copy_from_slice(&words(&[9])));
    assert!(circular.unwrap_err().to_string().contains("'s': one of its lists runs in a circle"));
    let spline = refusal(|counts, table| {
        counts[8] = 1;
        table.extend([0; 52]);
    });
    assert!(spline.unwrap().contains("nmg with spline faces"));
}

/// With `SELVEDGE_WRITE_SEEDS` set, this writes them.
#[test]
fn the_fuzz_targets_start_from_every_record() {
    let seeds = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz/seeds");
    let all = [("tcl", TCL.into()), ("v5", v5()), ("v4", v4(true, true)), ("v4_ascii", v4_ascii(true))];
    for (target, bytes) in all {
        let path = seeds.join(target).join("records");
        if std::env::var_os("SELVEDGE_WRITE_SEEDS").is_some() {
            std::fs::create_dir_all(seeds.join(target)).unwrap();
            std::fs::write(&path, &bytes).unwrap();
        }
        assert!(std::fs::read(&path).unwrap() == bytes, "{} is out of date", path.display());
    }
}
