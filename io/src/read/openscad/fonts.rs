//! Finds the system's font for a name such as `Liberation Sans:style=Bold`.
//!
//! OpenSCAD asks Fontconfig, which knows aliases and the user's own rules. So that is asked first, where it is installed.

use std::collections::HashMap;
use std::process::{Command, Stdio};
use std::sync::Arc;

use fontdb::{Database, Family, Query, Style, Weight};

const DEFAULT: &str = "Liberation Sans";

pub(super) struct Font {
    pub(super) data: Vec<u8>,
    pub(super) shaper: harfrust::Font,
    /// Its place in a collection.
    pub(super) index: u32,
    /// The families that it belongs to.
    families: Vec<String>,
}

impl Font {
    fn new(data: Vec<u8>, index: u32, families: Vec<String>) -> Option<Self> {
        Some(Self { shaper: harfrust::Font::new(data.clone(), index)?, data, index, families })
    }

    /// Its family, if that is not the one that was asked for.
    pub(super) fn stands_in_for(&self, name: &str) -> Option<&str> {
        let plain = |family: &str| family.to_lowercase().replace([' ', '\\'], "");
        let is_own = self.families.iter().any(|own| plain(own) == plain(family(name)));
        self.families.first().filter(|_| !is_own).map(String::as_str)
    }
}

fn family(name: &str) -> &str {
    Some(name.split(':').next().unwrap_or(name).trim()).filter(|family| !family.is_empty()).unwrap_or(DEFAULT)
}

#[derive(Default)]
pub(super) struct Fonts {
    known: HashMap<String, Option<Arc<Font>>>,
    system: Option<Database>,
}

fn from_fontconfig(name: &str) -> Option<Font> {
    let pattern = format!(
        "{}:outline=true:scalable=true",
        if name.trim().is_empty() { "Liberation Sans:style=Regular" } else { name.trim() }
    );
    let mut command = Command::new("fc-match");
    let run = command
        .args(["--format", "%{index}\n%{family}\n%{file}", "--", &pattern])
        .stdin(Stdio::null())
        .output()
        .ok()?;
    let answer = String::from_utf8(run.stdout).ok()?;
    let [index, families, file] = Vec::from_iter(answer.splitn(3, '\n')).try_into().ok()?;
    let families = families.split(',').map(String::from).collect();
    // A pattern may name any file, so the answer is read within the limits.
    Font::new(crate::read::read_file(file.as_ref()).ok()?, index.parse::<u32>().ok()? & 0xffff, families)
}

impl Fonts {
    /// More names than this in one file get no font.
    const MOST: usize = 200;

    fn search_folders(&mut self, name: &str) -> Option<Font> {
        let system = self.system.get_or_insert_with(|| {
            let mut system = Database::new();
            system.load_system_fonts();
            system
        });
        let style = name.split_once(':').map_or(String::new(), |(_, style)| style.to_lowercase());
        let weights = [
            ("black", 900),
            ("extrabold", 800),
            ("semibold", 600),
            ("bold", 700),
            ("medium", 500),
            ("light", 300),
            ("thin", 100),
        ];
        let weight = Weight(
            weights.iter().find(|(word, _)| style.replace(' ', "").contains(word)).map_or(400, |(_, weight)| *weight),
        );
        let style = if style.contains("italic") || style.contains("oblique") { Style::Italic } else { Style::Normal };
        let mut names = system.faces().flat_map(|face| &face.families).map(|(own, _)| own.as_str());
        let own = names.find(|own| own.eq_ignore_ascii_case(family(name))).unwrap_or(DEFAULT);
        let families = [Family::Name(own), Family::Name("Arial"), Family::Name("DejaVu Sans"), Family::SansSerif];
        let id = system.query(&Query { families: &families, weight, style, ..Query::default() })?;
        let families = system.face(id)?.families.iter().map(|(own, _)| own.clone()).collect();
        system.with_face_data(id, |data, index| Font::new(data.into(), index, families))?
    }

    pub(super) fn find(&mut self, name: &str) -> Result<Arc<Font>, String> {
        if !self.known.contains_key(name) {
            (self.known.len() < Self::MOST)
                .then_some(())
                .ok_or_else(|| format!("the file names more than the limit of {} fonts", Self::MOST))?;
            let font = from_fontconfig(name).or_else(|| self.search_folders(name));
            self.known.insert(name.into(), font.map(Arc::new));
        }
        self.known[name]
            .clone()
            .ok_or_else(|| "no font is installed; OpenSCAD's default is in the package fonts-liberation".into())
    }
}
