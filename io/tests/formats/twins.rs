//! Writes databases in the three encodings other than Tcl, and one model in all four.

pub fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn sized(bytes: &[u8]) -> Vec<u8> {
    [&words(&[bytes.len() as u32]), bytes].concat()
}

pub const V5_HEADER: [u8; 8] = [0x76, 1, 0, 0, 0, 0, 1, 0x35];

/// A v5 object with all its lengths four bytes wide.
pub fn v5_object(class: [u8; 2], name: &str, attributes: &str, body: &[u8]) -> Vec<u8> {
    let content = [sized(format!("{name}\0").as_bytes()), sized(attributes.as_bytes()), sized(body)].concat();
    let units = (content.len() + 11).div_ceil(8);
    let mut object = [&[0x76, 0xb0, 0xa0, 0xa0], &class[..], &words(&[units as u32]), &content].concat();
    object.resize(8 * units - 1, 0);
    object.push(0x35);
    object
}

/// A v4 object: fields at their offsets, padded to whole records.
pub fn v4_record(fields: &[(usize, &[u8])]) -> Vec<u8> {
    let mut record = Vec::new();
    for &(at, bytes) in fields {
        record.resize(record.len().max((at + bytes.len()).next_multiple_of(128)), 0);
        record[at..at + bytes.len()].copy_from_slice(bytes);
    }
    record
}

const BOX: [f64; 24] = [1., 1., 1., 3., 1., 1., 3., 4., 1., 1., 4., 1., 1., 1., 5., 3., 1., 5., 3., 4., 5., 1., 4., 5.];
const ROD: [f64; 18] = [2., 2., 0., 0., 0., 8., 0.5, 0., 0., 0., 0.5, 0., 0.25, 0., 0., 0., 0.25, 0.];
const RING: [f64; 12] = [0., 0., 0., 0., 0., 1., 3., 4., 0., -4., 3., 0.];
const SHIFT: [f64; 16] = [1., 0., 0., 0.5, 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];
const IDENTITY: [f64; 16] = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];
const CORNERS: [f64; 12] = [0., 0., 0., 0.1, 0., 0., 0., 1., 0., 0., 0., 1.];
const TRIANGLES: [u32; 12] = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3];
const PLANES: [f64; 16] = [-1., 0., 0., 0., 0., -1., 0., 0., 0., 0., -1., 0., 0.36, 0.48, 0.8, 2.];
const SWEEP: [f64; 12] = [0., 0., 0., 0., 0., 2., 1., 0., 0., 0., 1., 0.];
/// Three curves of three points: an apex, a triangle and another apex.
const GRID: [f64; 27] =
    [0., 0., 1., 0., 0., 1., 0., 0., 1., 2., 0., 2., 0., 2., 2., -2., -2., 2., 0., 0., 4., 0., 0., 4., 0., 0., 4.];
const MEMBERS: [(char, &str); 9] = [
    ('u', "box"),
    ('-', "rod"),
    ('u', "ring"),
    ('+', "pill"),
    ('-', "tube"),
    ('u', "mesh"),
    ('u', "wedge"),
    ('u', "prism"),
    ('u', "grid"),
];

fn relative(points: &[f64]) -> Vec<f64> {
    points.iter().enumerate().map(|(i, x)| if i < 3 { *x } else { x - points[i % 3] }).collect()
}

fn matrix_of(member: &str) -> &'static [f64] {
    if member == "rod" { &SHIFT } else { &IDENTITY }
}

/// A half disc: two points, a line and an arc.
fn sketch_data() -> Vec<u8> {
    let (line, arc) = (words(&[0, 1]), words(&[1, 0, 0, 1]));
    [&doubles(&[-1., 0., 1., 0.])[..], b"lseg", &line, b"carc", &arc, &doubles(&[1.]), &words(&[0, 0])].concat()
}

pub const TCL: &str = "title {All kinds}
units in
put box arb8 V1 {1 1 1} V2 {3 1 1} V3 {3 4 1} V4 {1 4 1} V5 {1 1 5} V6 {3 1 5} V7 {3 4 5} V8 {1 4 5}
put rod tgc V {2 2 0} H {0 0 8} A {.5 0 0} B {0 .5 0} C {.25 0 0} D {0 .25 0}
put ring tor V {0 0 0} H {0 0 1} r_a 5 r_h 1
put pill part V {0 0 0} H {0 0 4} r_v 1 r_h 0.1
put tube pipe V0 {0 0 0} O0 2 I0 1 R0 3 V1 {0 0 9}
put mesh bot mode volume orient rh flags {} V {{0 0 0} {0.1 0 0} {0 1 0} {0 0 1}} F {{0 2 1} {0 1 3} {1 2 3} {2 0 3}}
put wedge arbn N 4 P0 {-1 0 0 0} P1 {0 -1 0 0} P2 {0 0 -1 0} P3 {0.36 0.48 0.8 2}
put disc sketch V {0 0 0} A {1 0 0} B {0 1 0} VL {{-1 0} {1 0}} SL {{line S 0 E 1} {carc S 1 E 0 R 1 L 1 O 0}}
put prism extrude V {0 0 0} H {0 0 2} A {1 0 0} B {0 1 0} S disc K 0
put grid ars NC 3 PPC 3 C0 {{0 0 1} {0 0 1} {0 0 1}} C1 {{2 0 2} {0 2 2} {-2 -2 2}} C2 {{0 0 4} {0 0 4}} C2P2 {0 0 4}
put pièce comb region yes tree {u {u {u {u {u {- {l box} {l rod {1 0 0 .5  0 1 0 0  0 0 1 0  0 0 0 1}}}
    {- {n {l ring} {l pill}} {l tube}}} {l mesh}} {l wedge}} {l prism}} {l grid}}
attr set {pièce} {region_id} {1001} {material_id} {7} {los} {100}
color 1000 1999 10 20 30
";

pub fn v5() -> Vec<u8> {
    let solid = |minor, name, body: &[&[u8]]| v5_object([1, minor], name, "", &body.concat());
    let leaf = |(_, name): (char, &str)| [name.as_bytes(), &[0, if name == "rod" { 0 } else { 0xff }]].concat();
    let leaves = MEMBERS.map(leaf).concat();
    let tokens = [1, 1, 4, 1, 1, 3, 1, 4, 2, 1, 2, 1, 2, 1, 2, 1, 2];
    let tree = [&[0, 1, 9, leaves.len() as u8, 17, 1][..], &doubles(&SHIFT), &leaves, &tokens].concat();
    [
        V5_HEADER.to_vec(),
        v5_object([2, 0], "_GLOBAL", "title\0All kinds\0regionid_colortable\0{1000 1999 10 20 30}\0\0", &[]),
        vec![0x76, 2, 0, 0, 0, 0, 1, 0x35],
        solid(4, "box", &[&doubles(&BOX)]),
        solid(2, "rod", &[&doubles(&ROD)]),
        solid(1, "ring", &[&doubles(&[0., 0., 0., 0., 0., 1., 5., 1.])]),
        solid(16, "pill", &[&doubles(&[0., 0., 0., 0., 0., 4., 1., 0.1])]),
        solid(15, "tube", &[&words(&[2]), &doubles(&[0., 0., 0., 1., 2., 3., 0., 0., 9., 1., 2., 3.])]),
        solid(30, "mesh", &[&words(&[4, 4]), &[2, 2, 0], &doubles(&CORNERS), &words(&TRIANGLES)]),
        solid(14, "wedge", &[&words(&[4]), &doubles(&PLANES)]),
        solid(26, "disc", &[&[0; 72], &words(&[2, 2]), &sketch_data()]),
        solid(27, "prism", &[&doubles(&SWEEP), &words(&[0]), b"disc\0"]),
        solid(5, "grid", &[&words(&[3, 3]), &doubles(&GRID)]),
        v5_object([1, 31], "pièce", "region\0R\0region_id\x001001\0id\x005\0GIFTMATER\x007\0los\x00100\0\0", &tree),
    ]
    .concat()
}

pub fn v4(big_endian: bool) -> Vec<u8> {
    let single = |x: &f64| if big_endian { (*x as f32).to_be_bytes() } else { (*x as f32).to_le_bytes() };
    let singles = |values: &[f64]| values.iter().flat_map(single).collect::<Vec<_>>();
    let short = |x: i16| if big_endian { x.to_be_bytes() } else { x.to_le_bytes() };
    let solid = |code, name: &[u8], values: &[f64]| v4_record(&[(0, &[b'S', code]), (2, name), (20, &singles(values))]);
    let member = |(operator, name): (char, &str)| {
        v4_record(&[(0, &[b'M', operator as u8]), (18, name.as_bytes()), (36, &singles(matrix_of(name)))])
    };
    let tube = doubles(&[0., 0., 0., 3., 1., 2., 0., 0., 9., 3., 1., 2.]);
    let mesh = [words(&[4, 4]), doubles(&CORNERS), words(&TRIANGLES)].concat();
    [
        v4_record(&[(0, b"I\x04v4"), (8, b"All kinds")]),
        v4_record(&[(0, b"F")]),
        solid(20, b"box", &relative(&BOX)),
        solid(18, b"rod", &ROD),
        solid(16, b"ring", &RING),
        v4_record(&[(0, b"p\0pill"), (18, &doubles(&[0., 0., 0., 0., 0., 4., 1., 0.1]))]),
        v4_record(&[(0, b"w\0tube"), (18, &words(&[2, 0])), (26, &tube)]),
        v4_record(&[(0, b"t\0mesh"), (18, &words(&[1])), (22, &[2, 2]), (25, &mesh)]),
        v4_record(&[(0, b"n\0wedge"), (18, &words(&[4, 1])), (128, &doubles(&PLANES))]),
        v4_record(&[(0, b"d\0disc"), (90, &words(&[2, 2, 1])), (102, &sketch_data())]),
        v4_record(&[(0, b"e\0prism"), (18, &doubles(&SWEEP)), (118, &words(&[1])), (122, b"disc"), (137, &[0])]),
        v4_record(&[(0, b"A\0grid"), (18, &short(3)), (20, &short(3))]),
        relative(&GRID).chunks(9).flat_map(|curve| v4_record(&[(0, b"B"), (8, &singles(curve))])).collect(),
        v4_record(&[(0, b"CRpi\xe8ce"), (18, &short(1001)), (26, &short(7)), (28, &short(100))]),
        MEMBERS.map(member).concat(),
        v4_record(&[(0, b"m"), (2, &short(1000)), (4, &short(1999)), (6, &[10, 20, 30])]),
    ]
    .concat()
}

pub fn v4_ascii() -> String {
    let padded = |values: &[f64], count: usize| {
        (0..count).map(|i| format!("{:.12e}", values.get(i).unwrap_or(&0.0))).collect::<Vec<_>>().join(" ")
    };
    let member = |(operator, name)| format!("M {operator} {name} {} 0\n", padded(matrix_of(name), 16));
    [
        "I 4 v4\nAll kinds\n".into(),
        format!("S 20 box 1 {}\n", padded(&relative(&BOX), 24)),
        format!("S 18 rod 1 {}\nS 16 ring 1 {}\n", padded(&ROD, 24), padded(&RING, 24)),
        "p pill 0 0 0 0 0 4 1 0.1\nw tube\n1 2 3 0 0 0\n1 2 3 0 0 9\nEND_PIPE tube\n".into(),
        "t mesh 2 2 0 4 4\n 0: 0 0 0\n 1: 0.1 0 0\n 2: 0 1 0\n 3: 0 0 1\n".into(),
        " 0: 0 2 1\n 1: 0 1 3\n 2: 1 2 3\n 3: 2 0 3\n".into(),
        "n wedge 4\nn -1 0 0 0\nn 0 -1 0 0\nn 0 0 -1 0\nn 0.36 0.48 0.8 2\n".into(),
        "d disc 0 0 0 1 0 0 0 1 0 2 2\n -1 0 1 0\n L 0 0 1\n A 0 1 0 1 1 0\n".into(),
        format!("e prism disc 0 {}\nA 0 grid 3 3\n", padded(&SWEEP, 12)),
        relative(&GRID).chunks(9).map(|curve| format!("B 0 0 0 {}\n", padded(curve, 24))).collect(),
        "C Y pièce 1001 0 9 0 7 100 0 0 0 0 1 1\nplastic\nsp=0.5\n".into(),
        MEMBERS.map(member).concat(),
        "m 0 1000 1999 10 20 30\n".into(),
    ]
    .concat()
}

/// The model in each encoding.
pub fn twins() -> [Vec<u8>; 5] {
    [TCL.into(), v4_ascii().into(), v5(), v4(true), v4(false)]
}
