//! Stanford's PLY, as text and in both byte orders. Of its elements, only the places of points and the faces count.

use std::iter::Peekable;

use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::{Error, Graph, Place, quoted};

use super::soup::{Fault, Soup, single};
use crate::read::number::{Number, parse_index};
use crate::read::{Source, text};

/// A type of number: its size in bytes, and `i`, `u` or `f`.
type Type = (usize, char);

fn type_named(name: &str) -> Result<Type, String> {
    Ok(match name {
        "char" | "int8" => (1, 'i'),
        "uchar" | "uint8" => (1, 'u'),
        "short" | "int16" => (2, 'i'),
        "ushort" | "uint16" => (2, 'u'),
        "int" | "int32" => (4, 'i'),
        "uint" | "uint32" => (4, 'u'),
        "float" | "float32" => (4, 'f'),
        "double" | "float64" => (8, 'f'),
        _ => return Err(format!("{} is no type of PLY", quoted(name))),
    })
}

struct Property<'a> {
    name: &'a str,
    /// The type of its length, if it is a list.
    length: Option<Type>,
    value: Type,
}

struct Element<'a> {
    name: &'a str,
    count: usize,
    properties: Vec<Property<'a>>,
}

/// One number of the data, which is worked out only if it is needed.
enum Value<'a> {
    Word(&'a str),
    Bits(u64, Type),
}

impl Value<'_> {
    fn exact(&self) -> Result<Rational, String> {
        match *self {
            Self::Word(word) => Ok(Number::parse(word)?.exact()),
            Self::Bits(bits, (4, 'f')) => single(f32::from_bits(bits as u32)),
            Self::Bits(bits, (_, 'f')) => Ok(Number::double(f64::from_bits(bits))?.exact()),
            Self::Bits(bits, (size, 'i')) => Ok((((bits << (64 - 8 * size)) as i64) >> (64 - 8 * size)).into()),
            Self::Bits(bits, _) => Ok(bits.into()),
        }
    }

    fn index(&self) -> Result<usize, String> {
        match *self {
            Self::Word(word) => parse_index(word),
            Self::Bits(bits, (size, kind)) if kind == 'u' || (kind == 'i' && bits >> (8 * size - 1) == 0) => {
                Ok(bits as usize)
            }
            Self::Bits(..) => parse_index(&self.exact()?.to_string()),
        }
    }
}

/// What follows the header.
enum Data<'a> {
    Text(Peekable<Box<dyn Iterator<Item = (&'a str, usize)> + 'a>>, usize),
    Binary { bytes: &'a [u8], at: usize, is_big_endian: bool },
}

impl<'a> Data<'a> {
    fn place(&mut self) -> Place {
        match self {
            Self::Text(words, last) => Place::Line(words.peek().map_or(*last, |(_, line)| *line)),
            Self::Binary { at, .. } => Place::Byte(*at),
        }
    }

    fn next(&mut self, kind: Type) -> Result<Value<'a>, Fault> {
        let value = match self {
            Self::Text(words, _) => words.next().map(|(word, _)| Value::Word(word)),
            Self::Binary { bytes, at, is_big_endian } => bytes.get(*at..*at + kind.0).map(|own| {
                *at += kind.0;
                let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
                Value::Bits(
                    if *is_big_endian { own.iter().fold(0, push) } else { own.iter().rev().fold(0, push) },
                    kind,
                )
            }),
        };
        value.ok_or_else(|| (self.place(), "the file ends before the last element that its header counts".into()))
    }
}

fn declare<'a>(words: &[&'a str], elements: &mut Vec<Element<'a>>) -> Result<(), String> {
    let property = match *words {
        ["element", name, count] => {
            elements.push(Element { name, count: parse_index(count)?, properties: Vec::new() });
            return Ok(());
        }
        ["property", "list", length, value, name] => {
            Property { name, length: Some(type_named(length)?), value: type_named(value)? }
        }
        ["property", value, name] => Property { name, length: None, value: type_named(value)? },
        _ => return Err(format!("{} lacks a word, or has one too many", quoted(&words.join(" ")))),
    };
    elements.last_mut().ok_or("a property comes before any element")?.properties.push(property);
    Ok(())
}

/// The word for the file's encoding, and its elements.
fn header(text: &str) -> Result<(&str, Vec<Element<'_>>), Fault> {
    let (mut format, mut elements) = ("", Vec::<Element>::new());
    for (line, number) in text.lines().zip(1..) {
        match Vec::from_iter(line.split_ascii_whitespace())[..] {
            ["format", own, ..] => format = own,
            ref words @ ["element" | "property", ..] => {
                declare(words, &mut elements).map_err(|cause| (Place::Line(number), cause))?
            }
            _ => {}
        }
    }
    Ok((format, elements))
}

fn read_element(element: &Element, data: &mut Data, soup: &mut Soup) -> Result<(), Fault> {
    let (place, mut point, mut corners) = (data.place(), [None, None, None], Vec::new());
    for Property { name, length, value } in &element.properties {
        let count = match length {
            Some(length) => data.next(*length)?.index().map_err(|cause| (place, cause))?,
            None => 1,
        };
        for _ in 0..count {
            let value = data.next(*value)?;
            match *name {
                "x" | "y" | "z" => point[usize::from(name.as_bytes()[0] - b'x')] = Some(value),
                "vertex_indices" | "vertex_index" => corners.push(value),
                _ => {}
            }
        }
    }
    match (element.name, point) {
        ("vertex", [Some(x), Some(y), Some(z)]) => {
            _ = soup.point(place, x.exact().and_then(|x| Ok([x, y.exact()?, z.exact()?])))
        }
        ("vertex", _) => return Err((place, "a vertex lacks x, y or z".into())),
        ("face", _)
            if !element
                .properties
                .iter()
                .any(|property| matches!(property.name, "vertex_indices" | "vertex_index")) =>
        {
            return Err((place, "a face has no vertex_indices".into()));
        }
        ("face", _) => {
            let corners: Result<Vec<_>, _> = corners.iter().map(Value::index).collect();
            soup.face(place, corners.as_deref().map_err(Clone::clone));
        }
        ("tristrips", _) => {
            return Err((place, "strips of triangles are not supported; save the mesh with faces".into()));
        }
        _ => {}
    }
    Ok(())
}

fn read_soup(source: &Source) -> Result<Soup, Fault> {
    const END: &str = "end_header";
    let no_end = || (Place::Line(1), format!("its header has no {END}"));
    let end = source.bytes.windows(END.len()).position(|window| window == END.as_bytes());
    let start = text::decode(&source.bytes[..end.unwrap_or(source.bytes.len())]);
    let (format, elements) = header(start.split(END).next().unwrap_or_default())?;
    let whole;
    let mut data = match format {
        "ascii" => {
            whole = text::decode(source.bytes);
            whole.contains(END).then_some(()).ok_or_else(no_end)?;
            let lines = whole.lines().zip(1usize..).skip_while(|(line, _)| line.trim_ascii() != END).skip(1);
            let words = lines.flat_map(|(line, number)| line.split_ascii_whitespace().map(move |word| (word, number)));
            Data::Text((Box::new(words) as Box<dyn Iterator<Item = _>>).peekable(), whole.lines().count())
        }
        "binary_little_endian" | "binary_big_endian" => {
            let end = end.ok_or_else(no_end)? + END.len();
            let at = end + if source.bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
            Data::Binary { bytes: source.bytes, at, is_big_endian: format == "binary_big_endian" }
        }
        _ => return Err((Place::Line(2), format!("{} is no format of PLY", quoted(format)))),
    };
    let mut soup = Soup::new(source.reading.unit.as_ref());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        for _ in 0..element.count {
            checkpoint();
            read_element(element, &mut data, &mut soup)?;
        }
    }
    Ok(soup)
}

pub(super) fn read(source: &Source) -> Result<Graph, Error> {
    read_soup(source).map_err(|(place, cause)| source.problem(place, cause))?.into_graph(source)
}
