//! Binary v5: a run of framed objects, each with a name, attributes and a body.

use selvedge_model::Place;
use selvedge_model::csg::Operator;
use selvedge_model::graph::{Combination, Member, Token};

use super::attributes::ColorRange;
use super::bytes::Bytes;
use super::database::Database;
use super::matrix::Matrix;
use super::nmg;
use super::samples::{Cut, Grid, Sampled};
use super::settings::Settings;
use super::solid::{Parameters, Record, SolidType};
use crate::read::text;

pub const HEADER: [u8; 8] = [FIRST_BYTE, 1, 0, 0, 0, 0, 1, LAST_BYTE];
const FIRST_BYTE: u8 = 0x76;
const LAST_BYTE: u8 = 0x35;
/// Objects start at multiples of this, and their lengths are counted in it.
const UNIT: usize = 8;
const PRESENT: u8 = 0x20;
const HIDDEN: u8 = 0x04;
const GEOMETRY: u8 = 1;

/// One object, with its framing checked.
struct Frame<'a> {
    flags: u8,
    /// The flags of the attributes and of the body.
    section_flags: [u8; 2],
    major: u8,
    minor: u8,
    length: usize,
    content: &'a [u8],
}

pub fn read(bytes: &[u8], database: &mut Database) {
    let mut offset = 0;
    while offset < bytes.len() && !database.is_hopeless() {
        match frame(&bytes[offset..]) {
            Ok(frame) => {
                if let Err(cause) = object(&frame, Place::Byte(offset), database) {
                    database.report_damage(Place::Byte(offset), cause);
                }
                offset += frame.length;
            }
            Err(cause) => {
                database.report_damage(Place::Byte(offset), cause.into());
                let starts_object = |&at: &usize| frame(&bytes[at..]).is_ok();
                offset = (offset + UNIT..bytes.len()).step_by(UNIT).find(starts_object).unwrap_or(bytes.len());
            }
        }
    }
}

fn width(code: u8) -> usize {
    1 << (code & 3)
}

fn frame(bytes: &[u8]) -> Result<Frame<'_>, &'static str> {
    const TRUNCATED: &str = "the file ends inside an object: it is truncated, or the object's length is corrupt";
    let (&[first, flags, attributes, body, major, minor], rest) = bytes.split_first_chunk().ok_or(TRUNCATED)?;
    if first != FIRST_BYTE {
        return Err("no object starts here: the file is corrupt");
    }
    let length = Bytes(rest).unsigned(width(flags >> 6)).map_err(|_| TRUNCATED)?.saturating_mul(UNIT);
    match bytes.get(..length).ok_or(TRUNCATED)?.get(6 + width(flags >> 6)..) {
        Some([content @ .., LAST_BYTE]) => {
            Ok(Frame { flags, section_flags: [attributes, body], major, minor, length, content })
        }
        _ => Err("an object does not end where its length says: the file is corrupt"),
    }
}

fn object(frame: &Frame, place: Place, database: &mut Database) -> Result<(), String> {
    if frame.flags & 3 != 0 || frame.flags & PRESENT == 0 {
        return Ok(());
    }
    let mut content = Bytes(frame.content);
    let name = content.unsigned(width(frame.flags >> 3)).and_then(|length| content.take(length));
    let name = text::field(name.map_err(|_| "an object's name is longer than the object: the file is corrupt")?);
    let [attributes, data] = frame.section_flags.map(|flags| section(&mut content, flags));
    let mut texts = attributes.as_deref().unwrap_or_default().split(|&byte| byte == 0).map(text::name);
    let pairs = std::iter::from_fn(|| texts.next().zip(texts.next()));
    match frame.major {
        GEOMETRY if database.find(&name).is_some() => {
            database.warn(place, Some(&name), "an earlier object has this name, and keeps it".into());
        }
        GEOMETRY => {
            let body = attributes.clone().and(data).and_then(|data| body(frame.minor, &mut Bytes(data)));
            let object = database.insert(&name, place, body);
            object.hidden = frame.flags & HIDDEN != 0;
            pairs.for_each(|(key, value)| object.attributes.set(&key, &value));
        }
        _ if name == "_GLOBAL" => pairs.for_each(|(key, value)| match &*key {
            "title" => database.title = value.into(),
            "regionid_colortable" => database.colors = ColorRange::parse_all(&value),
            _ => {}
        }),
        8..=10 if database.find(&name).is_none() => {
            let code = frame.minor.into();
            database.insert(&name, place, data.map(|bytes| Record::Binary { code, bytes: bytes.into() })).hidden = true;
        }
        2 | 8..=10 => {}
        major => return Err(format!("{major} is not a class of object: the file is corrupt")),
    }
    Ok(())
}

fn section<'a>(content: &mut Bytes<'a>, flags: u8) -> Result<&'a [u8], String> {
    if flags & PRESENT == 0 {
        return Ok(&[]);
    }
    if flags & 7 != 0 {
        return Err("it is marked as compressed, which BRL-CAD never writes".into());
    }
    let length = content.unsigned(width(flags >> 6))?;
    content.take(length)
}

fn body(minor: u8, data: &mut Bytes) -> Result<Record, String> {
    let (kind, count) = match minor {
        1 => (SolidType::Tor, 1),
        2 | 7 => (SolidType::Tgc, 1),
        3 | 10 => (SolidType::Ell, 1),
        4 => (SolidType::Arb8 { relative: false }, 1),
        5 => {
            let (curves, width) = (data.count()?, data.count()?);
            (SolidType::Ars { width, relative: false }, curves.saturating_mul(width))
        }
        6 => (SolidType::Half, 1),
        11 => return nmg::body(data.count()?, &data.indices(nmg::KINDS)?, Bytes(data.0)),
        12 => return Settings::parse(&text::field(data.0))?.body("ebm", false),
        13 => return Settings::parse(&text::field(data.0))?.body("vol", false),
        14 => (SolidType::Arbn, data.count()?),
        15 => (SolidType::Pipe, data.count()?),
        16 => (SolidType::Part, 1),
        17 => (SolidType::Rpc, 1),
        18 => (SolidType::Rhc, 1),
        19 => (SolidType::Epa, 1),
        20 => (SolidType::Ehy, 1),
        21 => (SolidType::Eto, 1),
        25 => return height_field(data),
        26 => {
            data.take(9 * 8)?;
            let (points, segments) = (data.count()?, data.count()?);
            return data.sketch(points, segments);
        }
        27 => {
            let (numbers, _keypoint) = (data.doubles(4, 3)?, data.count()?);
            return Parameters::body(SolidType::Extrude { sketch: data.name()?.into() }, numbers);
        }
        28 => return Settings::parse(&text::field(data.0))?.body("submodel", false),
        29 => (SolidType::Cline, 1),
        30 => {
            let (vertices, triangles, modes) = (data.count()?, data.count()?, data.take(3)?);
            return data.bot([modes[1], modes[0]], vertices, triangles);
        }
        31 => return combination(data).map(Record::Combination),
        38 => (SolidType::Hyp, 1),
        40 => {
            let numbers = data.doubles(1, 10)?;
            return Parameters::body(SolidType::Revolve { sketch: data.name()?.into() }, numbers);
        }
        _ => return Ok(unread(minor)),
    };
    let numbers = data.doubles(count, kind.size())?;
    Parameters::body(kind, numbers)
}

fn height_field(data: &mut Bytes) -> Result<Record, String> {
    let (size, matrix, _smoothing) = ([data.count()?, data.count()?], data.doubles(4, 4)?, data.take(2)?);
    let (is_in_object, cut) = (data.take(1)? == b"o", Cut::of(data.take(1)?.first().copied()));
    let source = text::field(data.0).into();
    Ok(Record::Sampled(Sampled { grid: Grid::Heights(cut), size, matrix, source, is_in_object, is_v4: false }.into()))
}

fn unread(minor: u8) -> Record {
    Record::unread(match minor {
        8 => "poly",
        9 => "bspline",
        22 => "grip",
        23 => "joint",
        24 => "hf",
        33 => "binunif",
        35 => "superell",
        36 => "metaball",
        37 => "brep",
        39 => "constraint",
        41 => "pnts",
        42 => "annot",
        43 => "hrt",
        44 => "datum",
        45 => "script",
        46 => "material",
        _ => return Record::unread(&format!("solid of type {minor}")),
    })
}

fn combination(data: &mut Bytes) -> Result<Combination, String> {
    let width = width(data.take(1)?[0]);
    let mut next = || data.unsigned(width);
    let (matrices, leaves, leaf_bytes, tokens, _stack_depth) = (next()?, next()?, next()?, next()?, next()?);
    Combination::check_size(leaves.max(tokens / 2))?;
    let matrices =
        (0..matrices).map(|_| Matrix::unless_identity(data.doubles(4, 4)?)).collect::<Result<Vec<_>, _>>()?;
    let mut section = Bytes(data.take(leaf_bytes)?);
    let member = |_| {
        let (name, index) = (section.name()?, section.take(width)?);
        if index.iter().all(|&byte| byte == 0xff) {
            return Ok(Member::new(&name, None));
        }
        let matrix = matrices.get(Bytes(index).unsigned(width)?).ok_or("a member uses a matrix that is not there")?;
        Ok(Member::new(&name, matrix.clone()))
    };
    let members = (0..leaves).map(member).collect::<Result<Vec<_>, String>>()?;
    if tokens == 0 {
        return Ok(Combination::from_list(members.into_iter().map(|member| (Operator::Union, member)).collect()));
    }
    let token = |byte: &u8| match byte {
        1 => Ok(Token::Member),
        2 => Ok(Token::Operation(Operator::Union)),
        3 => Ok(Token::Operation(Operator::Intersection)),
        4 => Ok(Token::Operation(Operator::Difference)),
        5 => Ok(Token::Operation(Operator::Xor)),
        6 => Err("its tree uses 'not', which BRL-CAD cannot evaluate either".to_string()),
        _ => Err(format!("{byte} is not an operator")),
    };
    Combination::from_postfix(members, data.take(tokens)?.iter().map(token).collect::<Result<_, _>>()?)
}
