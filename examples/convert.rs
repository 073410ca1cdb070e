//! Converts a BRL-CAD model to one file, and prints each part's volume: `convert MODEL OUTPUT`.

use selvedge::{Document, Model, Selection};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [model, output] = &arguments[..] else { return Err("usage: convert MODEL OUTPUT".into()) };
    let mut document = Document::new();
    for part in Model::open(model)?.parts(&Selection::new())? {
        match part.shape().and_then(|shape| shape.evaluate()) {
            Ok(solid) => {
                println!("{}: {} mm³", part.path(), solid.volume());
                document.add(part.name(), &solid, part.color());
            }
            Err(error) => eprintln!("{}: {error}", part.path()),
        }
    }
    Ok(document.write(output)?)
}
