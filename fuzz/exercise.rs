//! What every fuzz target does with its input: read it, list it and lower its parts. Any error is fine; a panic is not.

use selvedge_model::{Assembly, Grouping, Selection, count_parts};

/// Puts `header` before the input, so that it reaches the reader of that encoding.
pub fn exercise(header: &[u8], input: &[u8]) {
    let Ok(database) = selvedge_io::parse("input", &[header, input].concat()).map(std::sync::Arc::new) else { return };
    let _ = database.listing(&[], usize::MAX);
    for (grouping, tolerance) in [(Grouping::Instances, 0.0005), (Grouping::Fused, 0.0)] {
        let selection = Selection { grouping, tolerance, ..Selection::default() };
        let Ok(assembly) = Assembly::new(&database, &selection) else { continue };
        let _ = count_parts(&database, &selection);
        for part in assembly.parts().iter().take(16) {
            assert!(assembly.path(part).ends_with(&*part.name));
            let _ = assembly.lower(part);
        }
    }
}
