//! The faces of an nmg as its binary form has them, which all encodings but Tcl share.
//!
//! That is a table of structures, sorted by kind and numbered from 1, which name each other by those numbers.

use std::collections::HashMap;

use super::bytes::Bytes;
use super::solid::{Parameters, Record, SolidType};
use crate::read::number::Number;

/// How many counts of structures come before the table.
pub const KINDS: usize = 26;

/// The bytes of a structure of each kind that has a fixed size.
const SIZES: [usize; 21] = [16, 28, 52, 48, 52, 40, 24, 44, 52, 40, 12, 52, 52, 12, 60, 36, 24, 28, 28, 16, 28];

/// A kind of structure: its place among the counts, and the word that it starts with.
#[derive(Clone, Copy)]
struct Kind(usize, &'static [u8; 4]);

const FACE_USE: Kind = Kind(5, b"Nfu ");
const SPLINE_SURFACE: Kind = Kind(8, b"Nfgs");
const LOOP_USE: Kind = Kind(9, b"Nlu ");
const EDGE_USE: Kind = Kind(12, b"Neu ");
const VERTEX_USE: Kind = Kind(16, b"Nvu ");
const VERTEX: Kind = Kind(19, b"Nvrt");
const POINT: Kind = Kind(20, b"Nv_g");

/// What the last member of a list has for its successor.
const END: usize = u32::MAX as usize;

/// The orientation of the use of a face whose normal points out of the solid.
const OUTWARD: usize = 1;

struct Table<'a> {
    /// For each kind, the number of its first structure, and all its structures.
    kinds: Vec<(usize, &'a [u8])>,
    /// How many more members lists may have. Each structure is in one, so any more come from a cycle.
    unvisited: usize,
}

fn word(structure: &[u8], index: usize) -> Result<usize, String> {
    Bytes(&structure[4 * index..]).count()
}

impl<'a> Table<'a> {
    fn numbers(&self, Kind(kind, _): Kind) -> std::ops::Range<usize> {
        let (first, bytes) = self.kinds[kind];
        first..first + bytes.len() / SIZES[kind]
    }

    fn get(&self, kind @ Kind(index, magic): Kind, number: usize) -> Result<&'a [u8], String> {
        let (numbers, size) = (self.numbers(kind), SIZES[index]);
        let found = numbers.contains(&number).then(|| &self.kinds[index].1[(number - numbers.start) * size..][..size]);
        let wrong = || format!("its structure {number} should be of the kind '{}'", magic.trim_ascii().escape_ascii());
        found.filter(|structure| structure.starts_with(magic)).ok_or_else(wrong)
    }

    fn list(&mut self, kind: Kind, mut number: usize) -> Result<Vec<&'a [u8]>, String> {
        let mut members = Vec::new();
        while number != END {
            self.unvisited = self.unvisited.checked_sub(1).ok_or("one of its lists runs in a circle")?;
            let member = self.get(kind, number)?;
            members.push(member);
            number = word(member, 1)?;
        }
        Ok(members)
    }

    /// The loops of a face, each as the numbers of its points. One that is a single vertex is left out.
    fn loops(&mut self, face: &[u8]) -> Result<Vec<Vec<usize>>, String> {
        let mut loops = Vec::new();
        for own in self.list(LOOP_USE, word(face, 8)?)? {
            let first = word(own, 8)?;
            if !self.numbers(VERTEX_USE).contains(&first) {
                let edges = self.list(EDGE_USE, first)?;
                let start = |edge| word(self.get(VERTEX, word(self.get(VERTEX_USE, word(edge, 11)?)?, 4)?)?, 3);
                loops.push(edges.into_iter().map(start).collect::<Result<_, _>>()?);
            }
        }
        Ok(loops)
    }
}

pub fn body(version: usize, counts: &[usize], mut bytes: Bytes) -> Result<Record, String> {
    if version != 1 {
        return Err(format!("its layout has version {version}, and only 1 is known"));
    }
    let mut table = Table { kinds: Vec::new(), unvisited: 0 };
    for (&count, size) in counts.iter().zip(SIZES) {
        table.kinds.push((table.unvisited + 1, bytes.take(count.saturating_mul(size))?));
        table.unvisited += count;
    }
    if !table.numbers(SPLINE_SURFACE).is_empty() {
        return Ok(Record::unread("nmg with spline faces"));
    }
    let mut faces = Vec::new();
    for number in table.numbers(FACE_USE) {
        let face = table.get(FACE_USE, number)?;
        if word(face, 5)? == OUTWARD {
            faces.push(table.loops(face)?);
        }
    }
    let (mut numbers, mut known) = (Vec::<Number>::new(), HashMap::new());
    for corner in faces.iter_mut().flatten().flatten() {
        let (number, count) = (*corner, known.len());
        *corner = *known.entry(number).or_insert(count);
        if *corner == count {
            numbers.extend(Bytes(&table.get(POINT, number)?[4..]).doubles(1, 3)?);
        }
    }
    Parameters::body(SolidType::Nmg { faces }, numbers)
}
