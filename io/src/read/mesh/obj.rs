//! Wavefront OBJ: its points, its polygons, and the objects or groups that they are in.

use selvedge_kernel::meter::checkpoint;
use selvedge_model::{Error, Graph, Place, quoted};

use super::soup::{Soup, coordinates};
use crate::read::{Source, text};

/// Statements that say nothing about a surface's shape.
const PASSED_OVER: [&str; 17] = [
    "vt",
    "vn",
    "vp",
    "s",
    "l",
    "p",
    "mg",
    "mtllib",
    "usemtl",
    "maplib",
    "usemap",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
];

/// The point that a corner such as `7/3/2` names. A negative number counts back from the last point.
fn corner(word: &str, count: usize) -> Result<usize, String> {
    let number: i64 = word
        .split('/')
        .next()
        .unwrap_or(word)
        .parse()
        .map_err(|_| format!("{} is not the number of a point", quoted(word)))?;
    let index = if number < 0 { count as i64 + number } else { number - 1 };
    usize::try_from(index).map_err(|_| format!("a face names point {number}, which is not there"))
}

pub(super) fn read(source: &Source) -> Result<Graph, Error> {
    let (text, mut soup) = (text::decode(source.bytes), Soup::new(source.reading.unit.as_ref()));
    let has_objects = text.lines().any(|line| line.split_ascii_whitespace().next() == Some("o"));
    let (mut lines, mut joined) = (text.lines().zip(1..), String::new());
    while let Some((mut line, number)) = lines.next() {
        checkpoint();
        if line.trim_ascii_end().ends_with('\\') {
            joined.clear();
            while let Some(start) = line.trim_ascii_end().strip_suffix('\\') {
                joined.extend([start, " "]);
                line = lines.next().map_or("", |(next, _)| next);
            }
            joined.push_str(line);
            line = &joined;
        }
        let (mut words, place) =
            (line.split_ascii_whitespace().take_while(|word| !word.starts_with('#')), Place::Line(number));
        match words.next() {
            Some("v") => _ = soup.point(place, coordinates(words)),
            Some("f" | "fo") => {
                let corners: Result<Vec<_>, _> = words.map(|word| corner(word, soup.point_count())).collect();
                soup.face(place, corners.as_deref().map_err(Clone::clone));
            }
            Some(keyword @ ("o" | "g")) if (keyword == "o") == has_objects => {
                soup.begin(place, &Vec::from_iter(words).join(" "))
            }
            Some("surf") => soup.face(place, Err("free-form surfaces are not supported".into())),
            None | Some("g" | "cstype" | "deg" | "curv" | "curv2" | "parm" | "end") => {}
            Some(keyword) if PASSED_OVER.contains(&keyword) => {}
            Some(keyword) => soup.face(place, Err(format!("{} is no statement of OBJ", quoted(keyword)))),
        }
    }
    soup.into_graph(source)
}
