//! The keys of each kind of solid in a `put`, brought into the order of the binary encoding.

use std::collections::BTreeMap;

use selvedge_model::csg::Vector;
use selvedge_model::quoted;

use super::keys::{Keys, at_key, indices, numbers, triangles, tuple, tuples};
use super::words::{Words, pairs};
use crate::read::brlcad::bytes::hexadecimal;
use crate::read::brlcad::settings::{self, Settings};
use crate::read::brlcad::solid::{Curve, Parameters, Record, Sketch, SolidType, Walls};
use crate::read::number::{Number, parse_index, square_root};

const UNREAD: [&str; 17] = [
    "annot",
    "brep",
    "bspline",
    "constraint",
    "datum",
    "grip",
    "hf",
    "hrt",
    "joint",
    "material",
    "metaball",
    "nurb",
    "pg",
    "pnts",
    "poly",
    "script",
    "superell",
];

/// Reads the words after the type. Those of a kind that is out of scope need not be keys and values: a brep has one.
pub fn body(kind: &str, words: &mut Words) -> Result<Record, String> {
    let kind = if kind == "constrnt" { "constraint" } else { kind };
    if UNREAD.contains(&kind) {
        return words.try_for_each(|word| word.map(drop)).map(|()| Record::unread(kind));
    }
    let pairs = pairs(words)?;
    if settings::KINDS.contains(&kind) {
        return Settings(pairs).body(kind, false);
    }
    let keys = Keys(&pairs);
    let text = |key| keys.get(key, |text| Ok(text.to_string()));
    let (kind, layout) = match kind {
        "arb8" => (SolidType::Arb8 { relative: false }, "V1 V2 V3 V4 V5 V6 V7 V8"),
        "tgc" | "rec" => (SolidType::Tgc, "V H A B C D"),
        "ell" | "sph" => (SolidType::Ell, "V A B C"),
        "tor" => (SolidType::Tor, "V H r_a r_h"),
        "eto" => (SolidType::Eto, "V N C r r_d"),
        "half" => (SolidType::Half, "N d"),
        "part" => (SolidType::Part, "V H r_v r_h"),
        "rpc" => (SolidType::Rpc, "V H B r"),
        "rhc" => (SolidType::Rhc, "V H B r c"),
        "epa" => (SolidType::Epa, "V H A r_1 r_2"),
        "ehy" => (SolidType::Ehy, "V H A r_1 r_2 c"),
        "hyp" => (SolidType::Hyp, "V H A b bnr"),
        "revolve" => (SolidType::Revolve { sketch: text("sk_name")? }, "V axis R ang"),
        "extrude" => return extrude(&keys, text("sk_name").or_else(|_| text("S"))?),
        "arbn" => return arbn(&keys),
        "pipe" => return pipe(&keys),
        "ars" => return ars(&keys),
        "bot" => return bot(&keys),
        "sketch" => return sketch(&keys),
        "cline" => return cline(&keys),
        "nmg" => return nmg(&keys),
        "binunif" => return binary(&keys),
        _ => return Err(format!("{} is not a type of object", quoted(kind))),
    };
    Parameters::body(kind, keys.gather(layout)?)
}

/// The index in a key such as `V12`.
fn numbered(key: &str, letter: char) -> Option<usize> {
    parse_index(key.strip_prefix(letter)?).ok()
}

fn vector(numbers: &[Number]) -> Vector {
    Vector(std::array::from_fn(|i| numbers[i].exact()))
}

/// Whichever of `A` and `B` is written later gives its length to the other.
fn extrude(keys: &Keys, sketch: String) -> Result<Record, String> {
    let mut numbers = keys.gather("V H A B")?;
    let (earlier, later) = if keys.position("A") < keys.position("B") { (6, 9) } else { (9, 6) };
    let axis = vector(&numbers[earlier..]);
    if !axis.is_zero() {
        let factor = square_root(&(vector(&numbers[later..]).norm_squared() / axis.norm_squared()));
        if (factor.to_f64() - 1.0).abs() > 1e-14 {
            numbers.splice(earlier..earlier + 3, (&axis * &factor).0.map(Number::from));
        }
    }
    Parameters::body(SolidType::Extrude { sketch }, numbers)
}

/// An offset is a distance here, whatever the length of its normal.
fn arbn(keys: &Keys) -> Result<Record, String> {
    let mut planes = BTreeMap::new();
    for (key, value) in keys.0 {
        if key == "P" {
            let all = numbers(&value.replace(['{', '}'], " ")).map_err(|cause| at_key(key, &cause))?;
            planes = all.chunks(4).map(<[_]>::to_vec).enumerate().collect();
        } else if let Some(index) = numbered(key, 'P') {
            planes.insert(index, tuple(value, 4).map_err(|cause| at_key(key, &cause))?);
        }
    }
    let count = if keys.position("N").is_some() { keys.index("N")? } else { planes.len() };
    let mut all = Vec::new();
    for index in 0..count.max(planes.len()) {
        let plane = planes.remove(&index).filter(|plane| plane.len() == 4);
        let mut plane = plane.ok_or_else(|| format!("plane {index} is missing or incomplete"))?;
        let length = square_root(&vector(&plane).norm_squared());
        if (length.to_f64() - 1.0).abs() > 1e-14 {
            plane[3] = (plane[3].exact() * length).into();
        }
        all.extend(plane);
    }
    Parameters::body(SolidType::Arbn, all)
}

/// A new point starts as a copy of the one before it.
fn pipe(keys: &Keys) -> Result<Record, String> {
    let mut points: Vec<[Option<Number>; 6]> = Vec::new();
    for (key, value) in keys.0 {
        let fields = [('V', 0..3), ('I', 3..4), ('O', 4..5), ('R', 5..6)];
        let field = fields.into_iter().find_map(|(letter, slots)| Some((numbered(key, letter)?, slots)));
        let (index, slots) = field.ok_or_else(|| format!("{} is not a key of a pipe", quoted(key)))?;
        if index == points.len() {
            points.push(points.last().cloned().unwrap_or_default());
        }
        let point = points.get_mut(index).ok_or_else(|| at_key(key, "the point before it is missing"))?;
        let values = tuple(value, slots.len()).map_err(|cause| at_key(key, &cause))?;
        slots.zip(values).for_each(|(slot, value)| point[slot] = Some(value));
    }
    let numbers = points.into_iter().flatten().collect::<Option<_>>();
    Parameters::body(SolidType::Pipe, numbers.ok_or("its first point needs all of V0, O0, I0 and R0")?)
}

fn ars(keys: &Keys) -> Result<Record, String> {
    let (curves, width) = (keys.index("NC")?, keys.index("PPC")?);
    let mut points = BTreeMap::new();
    for (key, value) in keys.0 {
        let (curve, first) = key.split_once('P').unwrap_or((key, "0"));
        if let (Some(curve), Ok(first)) = (numbered(curve, 'C'), parse_index(first)) {
            let all = numbers(&value.replace(['{', '}'], " ")).map_err(|cause| at_key(key, &cause))?;
            points.extend(all.chunks(3).enumerate().map(|(i, point)| ((curve, first + i), point.to_vec())));
        }
    }
    let mut all = Vec::new();
    for (curve, index) in (0..curves.saturating_mul(width)).map(|i| (i / width, i % width)) {
        let point = points.remove(&(curve, index)).filter(|point| point.len() == 3);
        all.extend(point.ok_or_else(|| format!("point {index} of curve {curve} is missing or incomplete"))?);
    }
    Parameters::body(SolidType::Ars { width, relative: false }, all)
}

fn bot(keys: &Keys) -> Result<Record, String> {
    let mode = keys.get("mode", |text| match text {
        "surf" | "surface" => Ok(1),
        "volume" | "solid" => Ok(2),
        "plate" => Ok(3),
        "plate_nocos" => Ok(4),
        _ => parse_index(text).map_err(|_| format!("{} is not surf, volume, plate or plate_nocos", quoted(text))),
    })?;
    let orientation = keys.position("orient").map_or(Ok(1), |_| {
        keys.get("orient", |text| match text {
            "no" | "none" => Ok(1),
            "rh" => Ok(2),
            "lh" => Ok(3),
            _ => parse_index(text).map_err(|_| format!("{} is not no, rh or lh", quoted(text))),
        })
    })?;
    let triangles = keys.get("F", triangles)?;
    let count = triangles.len();
    Parameters::bot([mode, orientation], keys.get("V", |text| tuples(text, 3))?, triangles, || walls(keys, count))
}

/// `T` and `fm` are for all the triangles of a bot, and `T3` and `fm3` for one.
fn walls(keys: &Keys, count: usize) -> Result<Walls, String> {
    let mut walls = Walls { thicknesses: vec![Number::Double(0.0); count], appended: vec![false; count] };
    let mut set = |key: &str, value: &str| {
        let beyond = || format!("there are only {count} triangles");
        if key == "T" {
            let all = numbers(value)?;
            walls.thicknesses.get_mut(..all.len()).ok_or_else(beyond)?.clone_from_slice(&all);
        } else if key == "fm" {
            walls.appended = Walls::modes(value)?;
            walls.appended.resize(count, false);
        } else if let Some(index) = numbered(key, 'T') {
            *walls.thicknesses.get_mut(index).ok_or_else(beyond)? = Number::parse(value.trim_ascii())?;
        } else if let Some(index) = key.strip_prefix('f').and_then(|key| numbered(key, 'm')) {
            *walls.appended.get_mut(index).ok_or_else(beyond)? =
                value == "append" || parse_index(value.trim_ascii()).is_ok_and(|mode| mode != 0);
        }
        Ok::<_, String>(())
    };
    keys.0.iter().try_for_each(|(key, value)| set(key, value).map_err(|cause| at_key(key, &cause)))?;
    Ok(walls)
}

/// Without a thickness it is solid.
fn cline(keys: &Keys) -> Result<Record, String> {
    let length = |key| keys.get(key, |text| tuple(text, 1));
    let thickness = keys.position("T").map_or(Ok(vec![Number::Double(0.0)]), |_| length("T"))?;
    Parameters::body(SolidType::Cline, [thickness, length("R")?, keys.gather("V H")?].concat())
}

/// Each `F` is one more face.
fn nmg(keys: &Keys) -> Result<Record, String> {
    let loops = |text: &str| Words::list(text).map(|word| indices(&word?)).collect::<Result<Vec<_>, _>>();
    let faces = keys.0.iter().filter(|(key, _)| key == "F").map(|(_, value)| loops(value));
    let faces = faces.collect::<Result<_, _>>().map_err(|cause| at_key("F", &cause))?;
    Parameters::body(SolidType::Nmg { faces }, keys.get("V", |text| tuples(text, 3))?)
}

/// The type is a code, or its letter.
fn binary(keys: &Keys) -> Result<Record, String> {
    let letter = |text: &str| "  fdcsil    CSIL".find(text).filter(|_| text.len() == 1);
    let code = keys.get("T", |text| letter(text.trim_ascii()).map_or_else(|| parse_index(text.trim_ascii()), Ok))?;
    Ok(Record::Binary { code, bytes: keys.get("D", hexadecimal)?.into() })
}

fn sketch(keys: &Keys) -> Result<Record, String> {
    let curves = keys.get("SL", |text| Words::list(text).map(|word| curve(&word?)).collect())?;
    Sketch::body(keys.get("VL", |text| tuples(text, 2))?, curves)
}

fn curve(text: &str) -> Result<Curve, String> {
    let mut words = Words::list(text);
    let (kind, pairs) = (words.word()?.unwrap_or_default(), pairs(&mut words)?);
    let keys = Keys(&pairs);
    match &*kind {
        "line" => Ok(Curve::Line([keys.index("S")?, keys.index("E")?])),
        "carc" => Ok(Curve::Arc {
            ends: [keys.index("S")?, keys.index("E")?],
            radius: keys.get("R", Number::parse)?,
            centre_left: keys.index("L")? != 0,
            clockwise: keys.index("O")? != 0,
        }),
        "bezier" => keys.get("P", indices).map(Curve::Bezier),
        "nurb" => Ok(Curve::Nurbs),
        _ => Err(format!("{} is not a kind of segment", quoted(&kind))),
    }
}
