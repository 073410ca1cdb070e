//! Makes names for files and their contents from object names, which may hold any character and may repeat.

use std::collections::{HashMap, HashSet};

/// Leaves room for a number and the rest of the pattern within the usual limit of 255 bytes.
const LONGEST: usize = 160;

/// A stem for each name. Each is one plain path component, and no two are equal, even if case is ignored.
///
/// A name that is safe keeps its spelling at its first use. Repeats and clashes end in `~2`, `~3` and so on.
pub fn file_stems(names: &[&str]) -> Vec<String> {
    let mut stems: Vec<_> = names.iter().map(|name| safe(name)).collect();
    let mut taken = HashSet::new();
    let (unchanged, changed): (Vec<_>, Vec<_>) = (0..names.len()).partition(|&index| stems[index] == names[index]);
    let clashes: Vec<_> =
        unchanged.into_iter().chain(changed).filter(|&i| !taken.insert(stems[i].to_lowercase())).collect();
    let mut counts = HashMap::new();
    for index in clashes {
        let count = counts.entry(stems[index].to_lowercase()).or_insert(1);
        stems[index] = loop {
            *count += 1;
            let numbered = format!("{}~{count}", stems[index]);
            if taken.insert(numbered.to_lowercase()) {
                break numbered;
            }
        };
    }
    stems
}

/// Hands out each name once. A repeat ends in `~2`, `~3` and so on.
#[derive(Default)]
pub struct Distinct {
    /// Each name that is taken, with the last number that was tried after it.
    taken: HashMap<String, usize>,
}

impl Distinct {
    /// The name itself, if it is free.
    pub fn take(&mut self, name: &str) -> String {
        let mut free = name.to_string();
        while self.taken.contains_key(&free) {
            free = format!("{name}~{}", self.taken.entry(name.into()).and_modify(|count| *count += 1).or_default());
        }
        self.taken.insert(free.clone(), 1);
        free
    }
}

/// A name for a format without escapes, in which it is the rest of a line. A backslash at the end would join the next.
pub(super) fn one_line(name: &str) -> String {
    let line = name.replace(|c: char| c.is_control() || (c.is_whitespace() && c != ' '), "_");
    if line.trim_end().ends_with('\\') || line.trim().is_empty() { line + "_" } else { line }
}

fn safe(name: &str) -> String {
    let plain = |(at, c): (usize, char)| {
        let at_edge = at == 0 || at + c.len_utf8() == name.len();
        if c.is_control() || r#"/\:*?"<>|"#.contains(c) || (at_edge && matches!(c, '.' | ' ')) { '_' } else { c }
    };
    let stem: String = name.char_indices().take_while(|&(at, _)| at < LONGEST).map(plain).collect();
    // Windows takes these for devices, whatever follows the first dot.
    let is_device = match stem.split('.').next().unwrap_or_default().to_ascii_lowercase().as_bytes() {
        b"con" | b"prn" | b"aux" | b"nul" => true,
        [start @ .., b'1'..=b'9'] => start == b"com" || start == b"lpt",
        _ => false,
    };
    if stem.is_empty() || is_device { format!("_{stem}") } else { stem }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leaves_the_folder() {
        let stems = file_stems(&["../up", "/etc/x", "..", "", "c:\\d", "nul.r", "tab\t"]);
        assert_eq!(stems, ["_._up", "_etc_x", "__", "_", "c__d", "_nul.r", "tab_"]);
    }

    #[test]
    fn clashes_are_numbered_and_safe_names_keep_their_spelling() {
        let stems = file_stems(&["a/b", "a_b", "bolt", "bolt", "BOLT", "bolt~2"]);
        assert_eq!(stems, ["a_b~2", "a_b", "bolt", "bolt~3", "BOLT~4", "bolt~2"]);
    }

    #[test]
    fn a_repeated_name_takes_the_next_free_number() {
        let mut names = Distinct::default();
        let taken = ["bolt", "bolt~2", "bolt", "bolt~3", "bolt"].map(|name| names.take(name));
        assert_eq!(taken, ["bolt", "bolt~2", "bolt~3", "bolt~3~2", "bolt~4"]);
    }

    #[test]
    fn long_names_are_cut_and_stay_distinct() {
        let long = "é".repeat(300);
        let stems = file_stems(&[&format!("{long}a"), &format!("{long}b")]);
        assert_eq!(stems, ["é".repeat(80), format!("{}~2", "é".repeat(80))]);
    }
}
