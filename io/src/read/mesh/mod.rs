//! Files of triangles and polygons: STL, OBJ, OFF, PLY and 3MF.

mod obj;
mod off;
mod ply;
mod soup;
mod stl;
mod three_mf;

use selvedge_model::{Error, Graph};

use super::{Reader, Source, text};

pub(super) const READER: Reader = Reader { description: "an STL, OBJ, OFF, PLY or 3MF mesh", read };

fn read(source: &Source) -> Option<Result<Graph, Error>> {
    if source.bytes.starts_with(b"PK\x03\x04") {
        return three_mf::read(source);
    } else if stl::is_binary(source) {
        return Some(stl::read_binary(source));
    }
    let start = text::decode(&source.bytes[..source.bytes.len().min(1 << 16)]);
    let first = text::first_line(&start)?.split_ascii_whitespace().next()?.to_ascii_lowercase();
    let read = match &*first {
        "ply" => ply::read,
        _ if first.starts_with("solid") || first == "facet" => stl::read_text,
        _ if off::is_keyword(&first) => off::read,
        "v" | "vt" | "vn" | "o" | "mtllib" | "usemtl" => obj::read,
        "g" | "s" if start.lines().any(|line| line.trim_ascii_start().starts_with("v ")) => obj::read,
        _ if source.has_extension("obj") && !start.contains('\0') => obj::read,
        _ if source.has_extension("off") && first.parse::<u32>().is_ok() => off::read,
        _ => return None,
    };
    Some(read(source))
}
