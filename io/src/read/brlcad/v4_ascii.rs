//! ASCII v4: one record a line, chosen by its first word, with no quoting.

use std::iter::{Peekable, Zip};
use std::ops::RangeFrom;
use std::str::{Lines, SplitAsciiWhitespace};

use selvedge_model::Place;
use selvedge_model::csg::Vector;
use selvedge_model::graph::{Combination, Member};
use selvedge_model::quoted;

use super::attributes::{Attributes, ColorRange};
use super::bytes::{Bytes, hexadecimal};
use super::database::Database;
use super::matrix::Matrix;
use super::solid::{Curve, Parameters, Polygons, Record, Sketch, SolidType, Walls};
use super::{nmg, v4_fields};
use crate::read::number::{Number, parse_index, square_root};

/// The words of a line that are still to be read.
struct Fields<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Fields<'a> {
    fn word(&mut self) -> Result<&'a str, String> {
        self.0.next().ok_or_else(|| "the line is cut short".into())
    }

    fn skip(&mut self, count: usize) -> Result<&mut Self, String> {
        (0..count).try_for_each(|_| self.word().map(drop)).map(|()| self)
    }

    fn index(&mut self) -> Result<usize, String> {
        parse_index(self.word()?)
    }

    /// Decimals are dropped, as BRL-CAD drops them.
    fn integer(&mut self) -> Result<i64, String> {
        let word = self.word()?;
        let decimal = word.split_once('.').filter(|(_, decimals)| decimals.bytes().all(|byte| byte.is_ascii_digit()));
        decimal.map_or(word, |(whole, _)| whole).parse().map_err(|_| format!("{} is not an integer", quoted(word)))
    }

    fn numbers(&mut self, count: usize) -> Result<Vec<Number>, String> {
        (0..count).map(|_| Number::parse(self.word()?)).collect()
    }
}

struct Records<'a> {
    lines: Peekable<Zip<RangeFrom<usize>, Lines<'a>>>,
    /// The number of the line taken last.
    line: usize,
}

pub fn read(text: &str, database: &mut Database) {
    let mut records = Records { lines: (1..).zip(text.lines()).peekable(), line: 0 };
    // Set while the lines may belong to a record that was not read to its end.
    let mut adrift = false;
    while let Ok(mut fields) = records.next()
        && !database.is_hopeless()
    {
        let (first, place) = (records.line, Place::Line(records.line));
        let letter = fields.word().unwrap_or_default();
        let mut attributes = Attributes::default();
        match records.object(letter, &mut fields, &mut attributes) {
            Ok(Some((name, body))) => {
                adrift = matches!(body, Err(_) | Ok(Record::Unsupported(_)));
                let line = records.line;
                let body = body.map_err(|cause| if line > first { format!("line {line}: {cause}") } else { cause });
                database.insert(name, place, body).attributes = attributes;
            }
            Ok(None) if letter == "I" => database.title = records.title().into(),
            Ok(None) if letter == "m" => {
                database.colors.extend(ColorRange::parse_all(&fields.0.skip(1).collect::<Vec<_>>().join(" ")));
            }
            Ok(None) if adrift => {}
            Ok(None) => {
                adrift = true;
                database.report_damage(place, format!("no record starts with {}", quoted(letter)));
            }
            Err(cause) => database.report_damage(place, cause),
        }
    }
}

type Named<'a> = (&'a str, Result<Record, String>);

impl<'a> Records<'a> {
    /// The next line that is neither blank nor a comment.
    fn peek(&mut self) -> Option<&'a str> {
        while self.lines.next_if(|(_, line)| matches!(line.trim_ascii().as_bytes(), [] | [b'#', ..])).is_some() {}
        self.lines.peek().map(|(_, line)| *line)
    }

    fn next_is(&mut self, letter: &str) -> bool {
        self.peek().and_then(|line| line.split_ascii_whitespace().next()) == Some(letter)
    }

    fn next(&mut self) -> Result<Fields<'a>, String> {
        self.peek();
        let (number, line) = self.lines.next().ok_or("the file ends before the object does")?;
        self.line = number;
        Ok(Fields(line.split_ascii_whitespace()))
    }

    /// The very next line, whatever it looks like, unless blank lines were put in before it.
    fn title(&mut self) -> &'a str {
        let title = self.lines.next().map_or("", |(_, line)| line.trim_ascii());
        if title.is_empty() { self.free_text() } else { title }
    }

    /// A line of text, which is taken to have been blank if a record comes first.
    fn free_text(&mut self) -> &'a str {
        let is_record = |line: &str| {
            let mut words = line.split_ascii_whitespace();
            match words.next() {
                Some("w" | "P" | "s") => true,
                Some("S" | "C" | "M" | "m" | "A" | "p" | "n" | "t" | "d" | "e" | "c" | "N" | "b") => {
                    words.any(|word| Number::parse(word).is_ok())
                }
                _ => false,
            }
        };
        self.peek();
        self.lines.next_if(|(_, line)| !is_record(line)).map_or("", |(_, line)| line.trim_ascii())
    }

    /// Reads the object that starts with `letter`, if one does. An error means that even its name is missing.
    fn object(
        &mut self,
        letter: &str,
        fields: &mut Fields<'a>,
        attributes: &mut Attributes,
    ) -> Result<Option<Named<'a>>, String> {
        let (code, name) = match letter {
            "S" | "C" | "A" | "s" | "N" => (fields.word()?, fields.word()?),
            "p" | "n" | "w" | "t" | "d" | "e" | "P" | "c" | "b" => ("", fields.word()?),
            _ => return Ok(None),
        };
        let body = match letter {
            "S" => solid(code, fields),
            "C" => self.combination(code, fields, attributes),
            "A" => self.ars(fields),
            "p" => fields.numbers(8).and_then(|numbers| Parameters::body(SolidType::Part, numbers)),
            "n" => self.arbn(fields),
            "w" => self.pipe(),
            "t" => self.bot(fields),
            "d" => self.sketch(fields),
            "e" => extrude(fields),
            "P" => self.polygons(),
            "c" => fields.numbers(8).and_then(v4_fields::cline),
            "N" => self.nmg(code, fields),
            "b" => Ok(Record::unread("bspline")),
            _ => v4_fields::text_solid(code, &Vec::from_iter(&mut fields.0).join(" ")),
        };
        Ok(Some((name, body)))
    }

    fn combination(&mut self, flag: &str, fields: &mut Fields, attributes: &mut Attributes) -> Result<Record, String> {
        attributes.region = flag.bytes().next().is_some_and(v4_fields::is_region);
        let identity = &mut attributes.identity;
        (identity.region_id, identity.aircode) = (fields.integer()?, fields.integer()?);
        (identity.material_id, identity.los) = (fields.skip(2)?.integer()?, fields.integer()?);
        let colored = fields.integer()? != 0;
        let color = [fields.integer()?, fields.integer()?, fields.integer()?];
        attributes.color = colored.then(|| color.map(|channel| channel.clamp(0, 255) as u8));
        let [shader, parameters, inherit] = [(); 3].map(|()| fields.integer().is_ok_and(|flag| flag != 0));
        attributes.inherit = inherit;
        for _ in 0..u8::from(shader) + u8::from(parameters) {
            self.free_text();
        }
        let mut list = Vec::new();
        while self.next_is("M") {
            let mut fields = self.next()?;
            let (operator, name) = (v4_fields::operator(fields.skip(1)?.word()?.as_bytes()[0]), fields.word()?);
            list.push((operator, Member::new(name, Matrix::unless_identity(fields.numbers(16)?)?)));
            Combination::check_size(list.len())?;
        }
        let letter = self.peek().and_then(|line| line.split_ascii_whitespace().next()).unwrap_or("I");
        if letter.len() > 1 || !"ISCmsApnwtdePcNb".contains(letter) {
            return Err(format!("a line that starts with {} follows its members, and may be one", quoted(letter)));
        }
        Ok(Record::Combination(Combination::from_list(list)))
    }

    fn ars(&mut self, fields: &mut Fields) -> Result<Record, String> {
        let (curves, width) = (fields.index()?, fields.index()?);
        let (records, points) = v4_fields::ars_records(width);
        let mut numbers = Vec::new();
        for index in 0..curves.saturating_mul(records) {
            if !self.next_is("B") {
                return Err("some of its points are missing".into());
            }
            numbers.extend(self.next()?.skip(4)?.numbers(3 * points(index))?);
        }
        Parameters::body(SolidType::Ars { width, relative: true }, numbers)
    }

    /// The numbers of `count` lines, each with a label and then `size` numbers.
    fn labelled_rows(&mut self, count: usize, size: usize) -> Result<Vec<Number>, String> {
        let mut numbers = Vec::new();
        for _ in 0..count {
            numbers.extend(self.next()?.skip(1)?.numbers(size)?);
        }
        Ok(numbers)
    }

    fn arbn(&mut self, fields: &mut Fields) -> Result<Record, String> {
        Parameters::body(SolidType::Arbn, self.labelled_rows(fields.index()?, 4)?)
    }

    fn pipe(&mut self) -> Result<Record, String> {
        let mut numbers = Vec::new();
        while !self.peek().is_some_and(|line| line.trim_ascii().starts_with("END_PIPE")) {
            let mut point = self.next()?.numbers(6)?;
            point.rotate_left(3);
            numbers.extend(point);
        }
        self.next()?;
        Parameters::body(SolidType::Pipe, numbers)
    }

    fn bot(&mut self, fields: &mut Fields) -> Result<Record, String> {
        let modes = [fields.index()?, fields.index()?];
        let (vertices, triangles) = (fields.skip(1)?.index()?, fields.index()?);
        let numbers = self.labelled_rows(vertices, 3)?;
        let (mut corners, mut thicknesses) = (Vec::new(), Vec::new());
        for _ in 0..triangles {
            let mut fields = self.next()?;
            corners.push([fields.skip(1)?.index()?, fields.index()?, fields.index()?]);
            // This encoding has no walls for the fourth mode.
            if modes[0] == 3 {
                thicknesses.extend(fields.numbers(1)?);
            }
        }
        let walls = || if modes[0] == 3 { Walls::new(thicknesses, self.next()?.word()?) } else { Ok(Walls::default()) };
        Parameters::bot(modes, numbers, corners, walls)
    }

    fn polygons(&mut self) -> Result<Record, String> {
        let mut polygons = Polygons::default();
        while self.next_is("Q") {
            let mut fields = self.next()?;
            polygons.add(fields.skip(1)?.index()?, |count| fields.numbers(count))?;
        }
        polygons.body()
    }

    /// A line of counts, and then four lines of hexadecimal digits for each record of the binary encoding.
    fn nmg(&mut self, version: &str, fields: &mut Fields) -> Result<Record, String> {
        let (records, mut counts, mut bytes) = (fields.index()?, self.next()?, Vec::new());
        let counts = (0..nmg::KINDS).map(|_| counts.index()).collect::<Result<Vec<_>, _>>()?;
        for _ in 0..4 * records {
            bytes.extend(hexadecimal(self.next()?.word()?)?);
        }
        nmg::body(parse_index(version)?, &counts, Bytes(&bytes))
    }

    fn sketch(&mut self, fields: &mut Fields) -> Result<Record, String> {
        let (points, segments) = (fields.skip(9)?.index()?, fields.index()?);
        let coordinates = if points == 0 { Vec::new() } else { self.next()?.numbers(points.saturating_mul(2))? };
        Sketch::body(coordinates, (0..segments).map(|_| self.curve()).collect::<Result<_, _>>()?)
    }

    fn curve(&mut self) -> Result<Curve, String> {
        let mut fields = self.next()?;
        let (letter, ends) = (fields.word()?, [fields.skip(1)?.index()?, fields.index()?]);
        match letter {
            "L" => Ok(Curve::Line(ends)),
            "A" => {
                let radius = Number::parse(fields.word()?)?;
                Ok(Curve::Arc { ends, radius, centre_left: fields.integer()? != 0, clockwise: fields.integer()? != 0 })
            }
            "N" => self.next().and(self.next()).map(|_| Curve::Nurbs),
            _ => Err(format!("{} is not a kind of segment", quoted(letter))),
        }
    }
}

fn solid(code: &str, fields: &mut Fields) -> Result<Record, String> {
    let body = v4_fields::solid(parse_index(code)?, |count| {
        let numbers = fields.skip(1)?.numbers(count)?;
        fields.skip(24 - count).map(|_| numbers)
    })?;
    let Record::Parameters(Parameters { kind: SolidType::TorByVectors, mut numbers }) = body else { return Ok(body) };
    // BRL-CAD turns the vectors into radii as it loads this encoding, and lets the tube reach no further than the axis.
    let length = |at: usize| square_root(&Vector(std::array::from_fn(|i| numbers[at + i].exact())).norm_squared());
    let (tube, radius) = (length(3), length(6));
    numbers.truncate(6);
    numbers.extend([radius.clone().into(), tube.min(radius).into()]);
    Parameters::body(SolidType::Tor, numbers)
}

fn extrude(fields: &mut Fields) -> Result<Record, String> {
    let sketch = fields.word()?.into();
    Parameters::body(SolidType::Extrude { sketch }, fields.skip(1)?.numbers(12)?)
}
