//! STL, binary and as text. Each triangle has points of its own, and its normal is ignored.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::{Error, Graph, Place, quoted};

use super::soup::{Soup, coordinates, single};
use crate::read::{Source, text};

const HEADER: usize = 84;
const TRIANGLE: usize = 50;

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(80..)?.first_chunk()?) as usize)
}

/// The header may hold any text, even `solid`. So the file's size tells, or else bytes that no text has.
pub(super) fn is_binary(source: &Source) -> bool {
    let Some(count) = stated_count(source.bytes) else { return false };
    let is_named = source.has_extension("stl") || source.bytes.starts_with(b"solid");
    let is_text = || !text::decode(&source.bytes[..source.bytes.len().min(4096)]).contains('\0');
    source.bytes.len() as u64 == HEADER as u64 + TRIANGLE as u64 * count as u64 || (is_named && !is_text())
}

pub(super) fn read_binary(source: &Source) -> Result<Graph, Error> {
    let (stated, room) = (stated_count(source.bytes).unwrap_or(0), (source.bytes.len() - HEADER) / TRIANGLE);
    if stated > room {
        let cause = format!("the file is cut short: its header counts {stated} triangles, and it holds {room}");
        return Err(source.problem(Place::Byte(source.bytes.len()), cause).into());
    }
    let (mut soup, mut known) = (Soup::new(source.reading.unit.as_ref()), FxHashMap::default());
    // A program that streams its triangles may leave the count at 0.
    for start in (0..if stated == 0 { room } else { stated }).map(|index| HEADER + TRIANGLE * index) {
        checkpoint();
        let corners = [12, 24, 36].map(|offset| {
            let bytes = &source.bytes[start + offset..start + offset + 12];
            *known.entry(bytes).or_insert_with(|| {
                let [x, y, z] = [0, 4, 8].map(|i| single(f32::from_le_bytes([0, 1, 2, 3].map(|j| bytes[i + j]))));
                soup.point(Place::Byte(start + offset), x.and_then(|x| Ok([x, y?, z?])))
            })
        });
        soup.face(Place::Byte(start), Ok(&corners));
    }
    let mut graph = soup.into_graph(source)?;
    if 0 < stated && stated < room {
        graph
            .notes
            .push(format!("{}: what follows the {stated} triangles that its header counts is ignored", source.file));
    }
    Ok(graph)
}

pub(super) fn read_text(source: &Source) -> Result<Graph, Error> {
    let (text, mut soup) = (text::decode(source.bytes), Soup::new(source.reading.unit.as_ref()));
    let (mut known, mut corners, mut place) = (FxHashMap::default(), Vec::new(), Place::Line(1));
    let mut words = text
        .lines()
        .zip(1..)
        .flat_map(|(line, number)| line.split_ascii_whitespace().map(move |word| (word, number)))
        .peekable();
    while let Some((word, line)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let is_name = |&(word, own): &(&str, usize)| own == line && !word.eq_ignore_ascii_case("facet");
        place = Place::Line(line);
        if is("vertex") {
            checkpoint();
            let numbers = [(); 3]
                .map(|()| words.next_if(|(word, _)| !word.starts_with(['v', 'V', 'e', 'E'])).map(|(word, _)| word));
            corners.push(
                *known.entry(numbers).or_insert_with(|| soup.point(place, coordinates(numbers.into_iter().flatten()))),
            );
        } else if is("endloop") || is("endfacet") {
            match corners.len() {
                0 => {}
                1 | 2 => soup.face(place, Err("a facet has fewer than three vertices".into())),
                _ => soup.face(place, Ok(&corners)),
            }
            corners.clear();
        } else if is("normal") {
            while words.next_if(|&(word, own)| own == line && !word.eq_ignore_ascii_case("outer")).is_some() {}
        } else if word.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("solid")) {
            soup.begin(place, &Vec::from_iter(std::iter::from_fn(|| Some(words.next_if(is_name)?.0))).join(" "));
        } else if is("endsolid") || is("end") || is("color") || word.starts_with('#') {
            while words.next_if(is_name).is_some() {}
        } else if !(is("facet") || is("outer") || is("loop")) {
            soup.face(place, Err(format!("{} is no word of STL", quoted(word))));
        }
    }
    if !corners.is_empty() {
        soup.face(place, Err("the file ends inside a facet".into()));
    }
    soup.into_graph(source)
}
