//! Tells a script from other text.

use std::path::Path;

use crate::read::brlcad::tcl::words::Words;
use crate::read::text;

/// The commands that a database in Tcl has too.
const SHARED: &str = "title units put attr color rm find dbfind";

/// Commands that are refused, and that scripts are seen to start with.
const OPENINGS: &str = "opendb closedb dbconcat kill killall killtree make mater shader regdef tol cp mv sed oed draw \
                        erase tops Z B set proc source foreach puts package";

/// Whether a command makes objects, and is never in a database.
pub fn is_modelling(name: &str) -> bool {
    matches!(name, "in" | "r" | "region" | "g" | "group" | "c" | "comb_std" | "comb" | "db")
}

/// Whether a command is read.
pub fn is_known(name: &str) -> bool {
    is_modelling(name) || SHARED.split(' ').any(|shared| shared == name)
}

/// Whether text is meant for MGED, even if it cannot be read: by its file's name, its first command, or a line that
/// plainly makes a solid.
pub fn is_script(file: &str, text: &str) -> bool {
    let first = Words::script(text::first_line(text).unwrap_or_default()).letters();
    let makes_solid = |line: &str| {
        let mut words = line.split_ascii_whitespace();
        match [(); 4].map(|()| words.next().unwrap_or_default()) {
            ["in", _, _, number] => number.parse::<f64>().is_ok() || number.starts_with(['$', '[']),
            ["db", "put", ..] => true,
            _ => false,
        }
    };
    !text.contains('\0')
        && (is_known(first)
            || OPENINGS.split(' ').any(|opening| opening == first)
            || Path::new(file).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mged"))
            || text.lines().any(makes_solid))
}
