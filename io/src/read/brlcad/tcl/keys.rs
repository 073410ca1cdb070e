//! The values of a solid's keys: numbers, vectors and lists of them.

use selvedge_model::{parallel, quoted};

use super::words::{Word, Words};
use crate::read::number::{Number, parse_index};

/// About how much of a long list one job reads.
const PIECE_BYTES: usize = 64 << 10;

/// Keys with their values, in the order written. A later value replaces an earlier one.
pub struct Keys<'a>(pub &'a [(Word<'a>, Word<'a>)]);

impl Keys<'_> {
    pub fn position(&self, key: &str) -> Option<usize> {
        self.0.iter().rposition(|(name, _)| name == key)
    }

    /// Reads a key that has to be there, and names it in any error.
    pub fn get<T>(&self, key: &str, read: impl FnOnce(&str) -> Result<T, String>) -> Result<T, String> {
        let position = self.position(key).ok_or_else(|| format!("the key {} is missing", quoted(key)))?;
        read(&self.0[position].1).map_err(|cause| at_key(key, &cause))
    }

    pub fn index(&self, key: &str) -> Result<usize, String> {
        self.get(key, |text| parse_index(text.trim_ascii()))
    }

    /// The numbers of the keys in `layout`, in its order. A capital starts a vector's key.
    pub fn gather(&self, layout: &str) -> Result<Vec<Number>, String> {
        let size = |key: &str| if key.starts_with(|c: char| c.is_ascii_uppercase()) || key == "axis" { 3 } else { 1 };
        let mut all = Vec::with_capacity(layout.split(' ').map(size).sum());
        for key in layout.split(' ') {
            self.get(key, |text| add_tuple(text, size(key), &mut all))?;
        }
        Ok(all)
    }
}

pub fn at_key(key: &str, cause: &str) -> String {
    format!("key {}: {cause}", quoted(key))
}

fn each_number(text: &str) -> impl Iterator<Item = Result<Number, String>> {
    text.split_ascii_whitespace().filter(|&word| word != "\\").map(Number::parse)
}

pub fn numbers(text: &str) -> Result<Vec<Number>, String> {
    each_number(text).collect()
}

pub fn indices(text: &str) -> Result<Vec<usize>, String> {
    Words::list(text).map(|word| parse_index(&word?)).collect()
}

fn add_tuple(text: &str, size: usize, all: &mut Vec<Number>) -> Result<(), String> {
    let before = all.len();
    each_number(text).try_for_each(|number| number.map(|number| all.push(number)))?;
    let count = all.len() - before;
    if count == size { Ok(()) } else { Err(format!("{count} numbers instead of {size}")) }
}

/// Exactly `size` numbers.
pub fn tuple(text: &str, size: usize) -> Result<Vec<Number>, String> {
    let mut numbers = Vec::with_capacity(size);
    add_tuple(text, size, &mut numbers).map(|()| numbers)
}

/// The numbers of a list of tuples, one tuple after another.
pub fn tuples(text: &str, size: usize) -> Result<Vec<Number>, String> {
    long_list(text, |word, all| add_tuple(word, size, all))
}

/// A list of triples of indices.
pub fn triangles(text: &str) -> Result<Vec<[usize; 3]>, String> {
    long_list(text, |word, all| {
        let (mut corners, mut count) = ([0; 3], 0);
        for index in Words::list(word) {
            (corners[count % 3], count) = (parse_index(&index?)?, count + 1);
        }
        all.push(corners);
        if count == 3 { Ok(()) } else { Err(format!("a triangle has {count} corners")) }
    })
}

/// What `add` makes of each word of a list, in pieces on all threads.
///
/// A piece ends at a brace and a space. If that is inside a word, the piece has a brace or a quotation mark that is never
/// closed. So after any error the list is read again as a whole, which also gives the first error.
fn long_list<T: Send>(
    text: &str,
    add: impl Fn(&str, &mut Vec<T>) -> Result<(), String> + Sync,
) -> Result<Vec<T>, String> {
    let read = |text: &str| {
        let mut all = Vec::new();
        Words::list(text).try_for_each(|word| add(&word?, &mut all)).map(|()| all)
    };
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(end) = rest.as_bytes().get(PIECE_BYTES..).and_then(|far| far.windows(2).position(|two| two == b"} "))
    {
        let piece;
        (piece, rest) = rest.split_at(PIECE_BYTES + end + 1);
        pieces.push(piece);
    }
    pieces.push(rest);
    let read_pieces = parallel::map_if(true, pieces.len(), |index| read(pieces[index]));
    let Ok(read_pieces) = read_pieces.into_iter().collect::<Result<Vec<_>, _>>() else { return read(text) };
    let mut all = Vec::with_capacity(read_pieces.iter().map(Vec::len).sum());
    read_pieces.into_iter().for_each(|piece| all.extend(piece));
    Ok(all)
}
