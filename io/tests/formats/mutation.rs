//! Seeded damage to each encoding. Whatever is read can be listed and lowered, or is refused with a message.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use selvedge_model::{Assembly, Error, Grouping, Selection};

use crate::records;
use crate::twins::twins;

const INSERTS: [&[u8]; 12] =
    [b"{", b"}", b"\\", b"\"", b"\n", b" ", b"0", b"-", b"e99", b"e-399", b"4294967295", "é".as_bytes()];

/// A torus in STEP, a design, and a mesh in each format of text.
const OTHERS: [&str; 5] = [
    "ISO-10303-21;\nDATA;\n#1=CARTESIAN_POINT('',(0.,0.,0.));\n#2=AXIS2_PLACEMENT_3D('',#1,$,$);\n\
     #3=TOROIDAL_SURFACE('',#2,5.,1.);\n#4=ADVANCED_FACE('',(),#3,.T.);\n#5=CLOSED_SHELL('',(#4));\n\
     #6=MANIFOLD_SOLID_BREP('\\X2\\00E9\\X0\\',#5);\nENDSEC;\nEND-ISO-10303-21;\n",
    "difference() {\n hull() { cube(size = [1, 2, 3]); sphere(r = 2); }\n\
     linear_extrude(height = 2) { offset(r = 1) { polygon(points = [[0, 0], [3, 0], [0, 2]]); } }\n}\n",
    "o corner\nv 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
    "OFF\n4 4 0\n0.0 0.0 0.0\n1.0 0.0 0.0\n0.0 2.0 0.0\n0.0 0.0 3.0\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n",
    "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n",
];

/// Each command of MGED that is read, and each way in which `in` takes its arguments.
const SCRIPT: &str = "units cm\nin a rcc 0 0 0 1 1 3 1; in -f b\nrpp 0 1\n0 2 0 3\nin e ellg 0 0 0 1 1 0 3\n\
    in p pipe 2 0 0 0 0 1 1 0 0 4 0 1 1\nin n arbn 2 1 0 0 1 -1 0 0 1\nin s ars 3 3 0 0 0 1 0 1 0 1 1 -1 -1 1 0 0 2\n\
    in m bot 3 1 3 1 0 0 0 1 0 0 0 1 0 0 1 2 1 .1\nin d dsp o z 2 2 0 ad 1 1\n\
    db put z binunif T s D 0001000200030004\ndb put h half N {0 0 1} d 1\n\
    r a.r u a - b u e + h\nc -r c.r (a u p) - (n + s)\n# b\ncomb c.r u e\ng all *.r\nrm all a.r\n";

fn mutate(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let at = random.random_range(0..=bytes.len());
    let end = (at + random.random_range(1..=8)).min(bytes.len());
    match random.random_range(0..12) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => bytes[at..end].fill(0xff),
        3 | 4 => bytes[at..end].fill(0),
        5..=7 => drop(bytes.splice(at..at, INSERTS[random.random_range(0..INSERTS.len())].iter().copied())),
        _ => bytes[at..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << random.random_range(0..8)),
    }
}

fn count_leaves(bytes: &[u8], selection: &Selection) -> Result<usize, Error> {
    let database = std::sync::Arc::new(selvedge_io::parse("model", bytes)?);
    database.listing(&[], usize::MAX)?;
    let assembly = Assembly::new(&database, selection)?;
    assembly.parts().iter().map(|part| Ok(assembly.lower(part)?.csg.leaves().len())).sum()
}

/// Gives how many of its mutations are lowered, and how many are refused.
fn outcomes(original: &[u8], rounds: usize, random: &mut ChaCha8Rng) -> (usize, usize) {
    let (mut lowered, mut refused) = (0, 0);
    for round in 0..rounds {
        let mut bytes = original.to_vec();
        (0..=round % 3).for_each(|_| mutate(&mut bytes, random));
        let grouping = [Grouping::Instances, Grouping::Fused][round / 2 % 2];
        match count_leaves(&bytes, &Selection { grouping, tolerance: [0.0, 0.0005][round % 2], ..Selection::default() })
        {
            Ok(leaves) => lowered += usize::from(leaves > 0),
            Err(error) => {
                assert!(error.to_string().starts_with("model: "), "{error}");
                refused += 1;
            }
        }
    }
    (lowered, refused)
}

#[test]
fn mutated_plates_faces_and_samples_are_lowered_or_refused_by_name() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for original in records::in_memory() {
        let (lowered, refused) = outcomes(&original, 1500, &mut random);
        assert!(lowered > 75 && refused > 75, "{lowered} lowered and {refused} refused");
    }
}

#[test]
fn mutated_files_are_lowered_or_refused_by_name() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for original in twins().into_iter().chain(OTHERS.map(|text| text.into())).chain([SCRIPT.into()]) {
        let (lowered, refused) = outcomes(&original, 4000, &mut random);
        assert!(lowered > 200 && refused > 200, "{lowered} lowered and {refused} refused");
    }
}
