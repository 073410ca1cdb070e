//! The paper's examples, as text and a box, for the tests and the benchmark.

use rand::{Rng, SeedableRng};

/// The statements in msolve's form, and the sides of the box.
pub type Example = (String, Vec<[i32; 2]>);

/// The points of contact of a line with four unit spheres, each within its sphere's own box. The z axis is one line.
pub fn tangent_line() -> Example {
    let centres = [[-1, 0, 0], [1, 0, 3], [-1, 0, 5], [1, 0, 10]];
    let names: Vec<_> = (0..4).flat_map(|i| ["x", "y", "z"].map(|axis| format!("{axis}{i}"))).collect();
    let radius = |i: usize, axis: usize| format!("({} - {})", names[3 * i + axis], centres[i][axis]);
    let chord = |i: usize, axis: usize| format!("({} - {})", names[3 * i + axis], names[axis]);
    let dot = |term: &dyn Fn(usize) -> String| (0..3).map(term).collect::<Vec<_>>().join(" + ");
    let mut lines = Vec::new();
    for i in 0..4 {
        lines.push(dot(&|axis| format!("{}^2", radius(i, axis))) + " = 1");
        lines.push(dot(&|axis| radius(i, axis) + &chord(if i == 0 { 3 } else { i }, axis)));
    }
    for (i, axis) in [(1, 0), (1, 1), (2, 0), (2, 1)] {
        lines.push(format!("{}{} = {}{}", chord(i, axis), chord(3, 2), chord(3, axis), chord(i, 2)));
    }
    (
        format!("{}\n0\n{}", names.join(","), lines.join(",")),
        centres.as_flattened().iter().map(|c| [c - 1, c + 1]).collect(),
    )
}

/// Two spheres that meet in a circle.
pub fn two_spheres() -> Example {
    ("x^2 + y^2 + z^2 - 1/4\nx^2 + y^2 + z^2 - 3/2 x + 5/16".into(), vec![[-1, 1]; 3])
}

/// Circles that touch along the edges of a triangulation. Vertices 0, 1 and 2 are the outer ones, with fixed centres.
pub fn packing(count: usize, edges: &[[usize; 2]]) -> Example {
    let centre = |i: usize| {
        [[10, 10], [20, 10], [15, 20]].get(i).map_or([format!("x{i}"), format!("y{i}")], |at| at.map(|c| c.to_string()))
    };
    let adjacent = |i: usize, j: usize| edges.contains(&[i, j]) || edges.contains(&[j, i]);
    let mut lines = Vec::new();
    for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let ([a, b], [c, d]) = (centre(i), centre(j));
        if adjacent(i, j) || (0..count).any(|k| adjacent(i, k) && adjacent(k, j)) {
            lines.push(format!(
                "({a} - {c})^2 + ({b} - {d})^2 {} (r{i} + r{j})^2",
                if adjacent(i, j) { "=" } else { ">=" }
            ));
        }
    }
    let names: Vec<_> = (0..count).map(|i| format!("r{i}")).chain((3..count).flat_map(centre)).collect();
    (
        format!("{}\n0\n{}", names.join(","), lines.join(",")),
        [vec![[0, 10]; count], vec![[0, 30]; 2 * count - 6]].concat(),
    )
}

/// Each new vertex goes into one of the three oldest triangles, which keeps the circles from becoming tiny.
pub fn random_packing(count: usize) -> Example {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(count as u64);
    let (mut triangles, mut edges) = (vec![[0, 1, 2]], vec![[0, 1], [1, 2], [0, 2]]);
    for new in 3..count {
        let [a, b, c] = triangles.remove(random.random_range(0..triangles.len().min(3)));
        triangles.extend([[a, b, new], [b, c, new], [a, c, new]]);
        edges.extend([a, b, c].map(|old| [old, new]));
    }
    packing(count, &edges)
}

/// The packing with the icosahedron's contacts: an outer triangle, a ring of six, and an inner triangle.
pub fn icosahedron() -> Example {
    let edges = |i: usize| {
        let (next, side, corner) = ((i + 1) % 3, 3 + i, 6 + i);
        [
            [i, next],
            [i, side],
            [next, side],
            [i, corner],
            [corner, side],
            [6 + next, side],
            [side, 9 + i],
            [corner, 9 + i],
            [6 + next, 9 + i],
            [9 + i, 9 + next],
        ]
    };
    packing(12, &(0..3).flat_map(edges).collect::<Vec<_>>())
}
