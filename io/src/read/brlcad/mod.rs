//! BRL-CAD's databases, in their four encodings.

mod attributes;
mod beside;
mod bytes;
mod database;
mod lower;
mod matrix;
mod mged;
mod nmg;
mod samples;
mod settings;
mod solid;
mod submodel;
mod tcl;
mod v4;
mod v4_ascii;
mod v4_fields;
mod v5;

use database::Database;
use selvedge_model::{Error, Graph};
use submodel::Input;

use super::{Reader, Source, text};

pub(super) const READER: Reader = Reader {
    description: "a BRL-CAD database or an MGED script: it starts with neither a binary header, nor 'I 1 v4', nor \
                  'title', 'put' or 'in'",
    read: |&Source { file, bytes, folder, .. }| read(&Input { file, bytes, folder, depth: 0, read }),
};

fn read(input @ &Input { file, bytes, .. }: &Input) -> Option<Result<Graph, Error>> {
    let mut database = Database::new(file);
    if bytes.starts_with(&v5::HEADER) {
        v5::read(bytes, &mut database);
    } else if matches!(bytes, [b'I', 0..=9, b'v', b'4', 0, ..]) {
        v4::read(bytes, &mut database);
    } else {
        let text = text::decode(bytes);
        let words: Vec<_> = text::first_line(&text)?.split_ascii_whitespace().take(3).collect();
        let is_tcl = matches!(words[..], ["title" | "units" | "put" | "attr" | "color", ..]);
        match words[..] {
            ["I", _, "v4"] => v4_ascii::read(&text, &mut database),
            _ if is_tcl && tcl::read(&text, &mut database, mged::is_modelling).is_continue() => {}
            _ if is_tcl || mged::is_script(file, &text) => {
                database = Database::new(file);
                if let Err(problem) = mged::read(file, &text, &mut database) {
                    return Some(Err(problem.into()));
                }
            }
            _ => return None,
        }
    }
    Some(database.finish(input))
}
