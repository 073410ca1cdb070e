//! What every fuzz target does with its input: read it, list it and lower its parts. Any error is fine; a panic is not.

use std::io::{Cursor, Write};
use std::time::Duration;

use selvedge_kernel::meter::{Interrupt, Meter};
use selvedge_model::{Assembly, Census, Grouping, Selection, count_parts};

/// Puts `header` before the input, so that it reaches the reader of that encoding.
pub fn exercise(header: &[u8], input: &[u8]) {
    exercise_named("input", &[header, input].concat());
}

/// For a format that its file's name helps to tell.
pub fn exercise_named(name: &str, input: &[u8]) {
    let Ok(database) = selvedge_io::parse(name, input).map(std::sync::Arc::new) else { return };
    let _ = database.listing(&[], usize::MAX);
    for (grouping, tolerance) in [(Grouping::Instances, 0.0005), (Grouping::Fused, 0.0)] {
        let selection = Selection { grouping, tolerance, ..Selection::default() };
        let Ok(assembly) = Assembly::new(&database, &selection) else { continue };
        let _ = count_parts(&database, &selection);
        // A few bytes can ask for a construction that takes long. That is no fault, as long as it heeds its time limit.
        let lowered = Meter::new(Some(Duration::from_millis(300))).run(|| {
            for part in assembly.parts().iter().take(16) {
                assert!(assembly.path(part).ends_with(&*part.name));
                let _ = assembly.lower(part);
            }
        });
        assert!(matches!(lowered, Ok(()) | Err(Interrupt::Timeout)), "{lowered:?}");
    }
}

/// A checksum would keep nearly every input from the XML reader, so one that is no archive is packed into one.
pub fn exercise_3mf(input: &[u8]) {
    if input.starts_with(b"PK") {
        return exercise_named("input.3mf", input);
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    archive.start_file("3D/3dmodel.model", stored).expect("memory takes a file");
    archive.write_all(input).expect("memory takes the bytes");
    exercise_named("input.3mf", archive.finish().expect("memory takes the directory").get_ref());
}

/// A few bytes can ask for millions of cells or copies, so all the work has a time limit. Quadrics are confined too.
pub fn exercise_cells(name: &str, input: &[u8]) {
    let done = Meter::new(Some(Duration::from_millis(300))).run(|| {
        let Ok(graph) = selvedge_io::parse(name, input).map(std::sync::Arc::new) else { return };
        let _ = graph.listing(&[], usize::MAX);
        let within = Some([-30, 50].map(|end| [end; 3].map(Into::into)));
        for (grouping, within) in
            [(Grouping::Instances, within), (Grouping::Instances, None), (Grouping::Regions, None)]
        {
            let selection = Selection { grouping, within, air: true, ..Selection::default() };
            let Ok((assembly, _)) = Census::take(&graph, &selection) else { continue };
            for lowered in assembly.parts().iter().take(8).filter_map(|part| assembly.lower(part).ok()) {
                let _ =
                    selection.within.is_some().then(|| selvedge_construct::confine(&lowered.csg, selection.tolerance));
            }
            if count_parts(&graph, &selection).is_ok_and(|count| count < 1000) {
                let _ = Assembly::new(&graph, &selection);
            }
        }
    });
    assert!(matches!(done, Ok(()) | Err(Interrupt::Timeout)), "{done:?}");
}

/// The solids are made exact too: each alone, and then those of an assembly together in their places.
pub fn exercise_boundaries(input: &[u8]) {
    let done = Meter::new(Some(Duration::from_millis(500))).run(|| {
        let Ok(graph) = selvedge_io::parse("input", input).map(std::sync::Arc::new) else { return };
        let _ = graph.listing(&[], usize::MAX);
        let is_one = count_parts(&graph, &Selection::default()).is_ok_and(|count| count == 1);
        for grouping in [Grouping::Regions, Grouping::Fused].into_iter().take(if is_one { 1 } else { 2 }) {
            let selection = Selection { grouping, tolerance: 0.0005, ..Selection::default() };
            let Ok(assembly) = Assembly::new(&graph, &selection) else { continue };
            for lowered in assembly.parts().iter().take(4).filter_map(|part| assembly.lower(part).ok()) {
                let _ = selvedge_import::import(&[&lowered.csg], selection.tolerance);
            }
        }
    });
    assert!(matches!(done, Ok(()) | Err(Interrupt::Timeout)), "{done:?}");
}
