//! Geomview's OFF: three counts, then a line for each point and one for each face. Colours and normals are ignored.

use selvedge_kernel::meter::checkpoint;
use selvedge_model::{Error, Graph, Place};

use super::soup::{Soup, coordinates};
use crate::read::number::parse_index;
use crate::read::{Source, text};

/// What follows the keyword in a file's first word. Some programs put no space before the first count.
fn after_keyword(word: &str) -> Option<&str> {
    let rest = word.trim_start_matches(['S', 'T', 'C', 'N', 's', 't', 'c', 'n']);
    rest.get(3..)
        .filter(|count| rest[..3].eq_ignore_ascii_case("off") && count.bytes().all(|digit| digit.is_ascii_digit()))
}

pub(super) fn is_keyword(word: &str) -> bool {
    after_keyword(word).is_some()
}

pub(super) fn read(source: &Source) -> Result<Graph, Error> {
    let (text, mut soup) = (text::decode(source.bytes), Soup::new(source.reading.unit.as_ref()));
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line)).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.trim_ascii().is_empty());
    let mut next = |wanted: &str| {
        checkpoint();
        let (line, number) = lines.next().ok_or_else(|| {
            source.problem(Place::Line(text.lines().count()), format!("the file ends before {wanted}"))
        })?;
        Ok::<_, Error>((line.split_ascii_whitespace(), Place::Line(number)))
    };
    let (mut counts, mut place) = (Vec::new(), Place::Line(1));
    while counts.len() < 2 {
        let words;
        (words, place) = next("its counts")?;
        counts.extend(words.map(|word| after_keyword(word).unwrap_or(word)).filter(|word| !word.is_empty()));
        if counts.first().is_some_and(|word| word.eq_ignore_ascii_case("binary")) {
            return Err(source.problem(place, "binary OFF is not supported; save it as text").into());
        }
    }
    let [points, faces] = [0, 1].map(|i| parse_index(counts[i]).map_err(|cause| source.problem(place, cause)));
    for _ in 0..points? {
        let (words, place) = next("its last point")?;
        soup.point(place, coordinates(words));
    }
    for _ in 0..faces? {
        let (mut words, place) = next("its last face")?;
        let mut index = || parse_index(words.next().ok_or("a face has fewer corners than it counts")?);
        let corners: Result<Vec<_>, _> = index().and_then(|count| (0..count).map(|_| index()).collect());
        soup.face(place, corners.as_deref().map_err(Clone::clone));
    }
    soup.into_graph(source)
}
