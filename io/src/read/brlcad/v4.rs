//! Binary v4: records of 128 bytes. Shorts and singles are in the writer's byte order, which has to be inferred.

use selvedge_model::Place;
use selvedge_model::graph::{Combination, Member};

use super::attributes::{Attributes, ColorRange};
use super::bytes::Bytes;
use super::database::Database;
use super::matrix::Matrix;
use super::solid::{Parameters, Polygons, Record, SolidType};
use super::{nmg, v4_fields};
use crate::read::number::Number;
use crate::read::text;

const RECORD: usize = 128;
const TRUNCATED: &str = "the file ends inside a record: it is truncated";

struct Records<'a> {
    bytes: &'a [u8],
    offset: usize,
    big_endian: bool,
}

pub fn read(bytes: &[u8], database: &mut Database) {
    let big_endian = plausibility(bytes, f32::from_be_bytes) >= plausibility(bytes, f32::from_le_bytes);
    let mut records = Records { bytes, offset: 0, big_endian };
    let mut lost = false;
    while records.offset < bytes.len() && !database.is_hopeless() {
        let place = Place::Byte(records.offset);
        let result = records.object(place, database);
        if let Err(cause) = &result
            && (!lost || cause == TRUNCATED)
        {
            database.report_damage(place, cause.clone());
        }
        lost = result.is_err();
    }
}

/// How many of the singles have the size of a real length when read this way. Swapped ones are mostly absurd.
fn plausibility(bytes: &[u8], decode: fn([u8; 4]) -> f32) -> usize {
    let singles = bytes.chunks_exact(RECORD).flat_map(|record| match record[0] {
        b'S' => record[20..116].as_chunks().0,
        b'M' => record[36..100].as_chunks().0,
        b'B' => record[8..104].as_chunks().0,
        b'Q' => record[4..40].as_chunks().0,
        _ => &[],
    });
    singles.filter(|&&word| (1e-6..1e8).contains(&decode(word).abs())).count()
}

impl<'a> Records<'a> {
    /// Takes the next `count` records. Fails, at the end of the file, if it has fewer.
    fn take(&mut self, count: usize) -> Result<&'a [u8], String> {
        let taken = self.bytes[self.offset..].get(..count.saturating_mul(RECORD));
        self.offset = taken.map_or(self.bytes.len(), |taken| self.offset + taken.len());
        taken.ok_or_else(|| TRUNCATED.into())
    }

    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.offset).copied()
    }

    /// Takes the continuation of the record just taken, and gives both from `start` on. `at` locates its length.
    fn continued(&mut self, at: usize, start: usize) -> Result<Bytes<'a>, String> {
        let first = self.offset - RECORD;
        self.take(Bytes(&self.bytes[first + at..]).count()?)?;
        Ok(Bytes(&self.bytes[first + start..self.offset]))
    }

    fn short(&self, record: &[u8], at: usize) -> i64 {
        let word = [record[at], record[at + 1]];
        if self.big_endian { i16::from_be_bytes(word) } else { i16::from_le_bytes(word) }.into()
    }

    fn size(&self, record: &[u8], at: usize) -> usize {
        self.short(record, at).max(0) as usize
    }

    fn singles(&self, bytes: &[u8], count: usize) -> Result<Vec<Number>, String> {
        let decode = if self.big_endian { f32::from_be_bytes } else { f32::from_le_bytes };
        bytes.as_chunks().0.iter().take(count).map(|&word| Number::single(decode(word))).collect()
    }

    /// Reads one object with all its records. An error means that no object could be named for the fault.
    fn object(&mut self, place: Place, database: &mut Database) -> Result<(), String> {
        let record = self.take(1)?;
        let count = |at: usize| Bytes(&record[at..]).count();
        let mut attributes = Attributes::default();
        let body = match record[0] {
            b'I' | b'F' | b'm' => {
                self.setting(record, place, database);
                return Ok(());
            }
            b'S' => v4_fields::solid(record[1].into(), |count| self.singles(&record[20..], count)),
            b'C' => {
                self.attributes(record, &mut attributes);
                self.members()?
            }
            b'A' => self.ars(self.size(record, 18), self.size(record, 20)),
            b'p' => Bytes(&record[18..]).doubles(1, 8).and_then(|numbers| Parameters::body(SolidType::Part, numbers)),
            b'n' => {
                self.continued(22, RECORD)?.doubles(count(18)?, 4).and_then(|n| Parameters::body(SolidType::Arbn, n))
            }
            b'w' => self.continued(22, 26)?.doubles(count(18)?, 6).and_then(|mut numbers| {
                // The bend radius comes before the diameters here, and after them in v5.
                numbers.chunks_exact_mut(6).for_each(|point| point[3..].rotate_left(1));
                Parameters::body(SolidType::Pipe, numbers)
            }),
            b't' => self.continued(18, 33)?.bot([record[23], record[22]], count(25)?, count(29)?),
            b'd' => self.continued(98, 102)?.sketch(count(90)?, count(94)?),
            b'e' => {
                let rest = self.continued(118, 122)?.0;
                let sketch = text::field(&rest[..rest.len().min(16)]).into();
                Bytes(&record[18..])
                    .doubles(4, 3)
                    .and_then(|numbers| Parameters::body(SolidType::Extrude { sketch }, numbers))
            }
            b's' => {
                let start = self.offset - RECORD;
                self.take(7)?;
                let parameters = text::field(&self.bytes[start + 34..self.offset]);
                v4_fields::text_solid(&text::field(&record[18..34]), &parameters)
            }
            b'c' => Bytes(&record[18..]).doubles(1, 8).and_then(v4_fields::cline),
            b'N' => {
                nmg::body(record[1].into(), &Bytes(&record[24..]).indices(nmg::KINDS)?, self.continued(20, RECORD)?)
            }
            b'P' => self.polygons()?,
            b'b' => Ok(self.skip_spline().map(|()| Record::unread("bspline"))?),
            letter => {
                return Err(format!(
                    "no object starts with the letter '{}': the file is corrupt",
                    letter.escape_ascii()
                ));
            }
        };
        let name = text::field(&record[2..18]);
        if database.find(&name).is_some() {
            database.warn(place, Some(&name), "an earlier object has this name, and keeps it".into());
        } else {
            database.insert(&name, place, body).attributes = attributes;
        }
        Ok(())
    }

    fn setting(&self, record: &[u8], place: Place, database: &mut Database) {
        if place == Place::Byte(0) {
            database.title = text::field(&record[8..80]).into();
        } else if record[0] == b'm' {
            let ids = self.short(record, 2)..=self.short(record, 4);
            database.colors.push(ColorRange { ids, color: [record[6], record[7], record[8]] });
        }
    }

    fn attributes(&self, record: &[u8], attributes: &mut Attributes) {
        attributes.region = v4_fields::is_region(record[1]);
        attributes.color = (record[30] != 0).then(|| [record[31], record[32], record[33]]);
        attributes.inherit = record[126] == 1;
        let identity = &mut attributes.identity;
        [identity.region_id, identity.aircode, identity.material_id, identity.los] =
            [18, 20, 26, 28].map(|at| self.short(record, at));
    }

    /// The outer error is the end of the file; the inner one spoils this combination only.
    fn members(&mut self) -> Result<Result<Record, String>, String> {
        let start = self.offset;
        while self.peek() == Some(b'M') {
            self.take(1)?;
        }
        let member = |record: &[u8]| {
            let matrix = Matrix::unless_identity(self.singles(&record[36..], 16)?)?;
            Ok((v4_fields::operator(record[1]), Member::new(&text::field(&record[18..34]), matrix)))
        };
        let records = self.bytes[start..self.offset].chunks_exact(RECORD);
        if self.peek().is_some_and(|letter| !b"IFmSCApnwtdecsNPb".contains(&letter)) {
            return Ok(Err("a corrupt record follows its members, and may have been one of them".into()));
        }
        let list = Combination::check_size(records.len()).and_then(|()| records.map(member).collect());
        Ok(list.map(|list| Record::Combination(Combination::from_list(list))))
    }

    fn ars(&mut self, curves: usize, width: usize) -> Result<Record, String> {
        let (records, points) = v4_fields::ars_records(width);
        let mut numbers = Vec::new();
        for index in 0..curves * records {
            if self.peek() != Some(b'B') {
                return Err("some of its points are missing".into());
            }
            let record = self.take(1)?;
            numbers.extend(self.singles(&record[8..], 3 * points(index))?);
        }
        Parameters::body(SolidType::Ars { width, relative: true }, numbers)
    }

    /// The errors are as for [`Self::members`].
    fn polygons(&mut self) -> Result<Result<Record, String>, String> {
        let (start, mut polygons) = (self.offset, Polygons::default());
        while self.peek() == Some(b'Q') {
            self.take(1)?;
        }
        let mut records = self.bytes[start..self.offset].chunks_exact(RECORD);
        let read =
            records.try_for_each(|record| polygons.add(record[1].into(), |count| self.singles(&record[4..], count)));
        Ok(read.and_then(|()| polygons.body()))
    }

    fn skip_spline(&mut self) -> Result<(), String> {
        while self.peek() == Some(b'D') {
            let surface = self.take(1)?;
            self.take(self.size(surface, 16) + self.size(surface, 18))?;
        }
        Ok(())
    }
}
