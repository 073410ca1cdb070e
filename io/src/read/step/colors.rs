//! The colours that styles give to the surfaces of items.

use rustc_hash::FxHashMap;

use super::entity::{Entity, File};

/// A style leads to its colour through fewer instances than this.
const MOST_STEPS: usize = 64;

fn color(entity: &Entity) -> Option<[u8; 3]> {
    if entity.is("COLOUR_RGB") {
        let [red, green, blue] =
            [1, 2, 3].map(|place| entity.at(place).number().ok().map(|share| (255.0 * share).round() as u8));
        return Some([red?, green?, blue?]);
    }
    let names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let bits = names.iter().position(|name| {
        entity.is("DRAUGHTING_PRE_DEFINED_COLOUR") && entity.at(0).text().eq_ignore_ascii_case(name)
    })?;
    Some([0, 1, 2].map(|channel| 255 * (bits as u8 >> channel & 1)))
}

/// The first colour that some styles lead to, but for those of curves and points.
fn first_color<'a>(file: &'a File<'a>, mut pending: Vec<u64>) -> Option<[u8; 3]> {
    for _ in 0..MOST_STEPS {
        let Some(entity) = file.find(pending.pop()?).and_then(|record| file.open(record).ok()) else { continue };
        if let Some(color) = color(&entity) {
            return Some(color);
        } else if ["STYLE", "COLOUR"].iter().any(|word| entity.kind().contains(word))
            && !entity.is("CURVE_STYLE")
            && !entity.is("POINT_STYLE")
        {
            pending.extend(entity.links().into_iter().rev());
        }
    }
    None
}

/// By the items' instances. A style that cannot be read gives none.
pub(super) fn all<'a>(file: &'a File<'a>) -> FxHashMap<u64, [u8; 3]> {
    let styled = |entity: Entity| {
        let styles = entity.of("STYLED_ITEM", 1, 0).each(|style| style.id()).ok()?;
        Some((entity.of("STYLED_ITEM", 1, 1).id().ok()?, first_color(file, styles.into_iter().rev().collect())?))
    };
    file.all(&["STYLED_ITEM"]).chain(file.all(&["OVER_RIDING_STYLED_ITEM"])).flatten().filter_map(styled).collect()
}
