//! MCNP's input decks. Cards that are about neither geometry nor matter are passed over.

mod cards;
mod cells;
mod lattices;
mod macrobodies;
mod numbers;
mod parameters;
mod surfaces;
mod tables;
mod transforms;

use std::collections::HashMap;

use cards::{Deck, first_word};
use cells::Cells;
use selvedge_model::{Error, Graph, quoted};
use tables::Tables;

use super::cells::Allowance;
use super::{Reader, Source, text};

pub(super) const READER: Reader =
    Reader { description: "an MCNP deck: a title, cell cards, a blank line and surface cards", read };

fn is_read_card(line: &str) -> bool {
    first_word(line).0.eq_ignore_ascii_case("read")
}

/// Whether one of the first cards after the title starts as a cell's does.
fn starts_with_cells(text: &str) -> bool {
    let is_cell = |line: &str| {
        let (number, rest) = first_word(line);
        let second = first_word(rest).0;
        is_read_card(line)
            || (number.parse::<u32>().is_ok() && (second.parse::<u32>().is_ok() || second.eq_ignore_ascii_case("like")))
    };
    cards::body(text).1.take(20).any(|(_, line)| is_cell(&line.replace('\t', " ")))
}

fn has_surfaces(text: &str) -> bool {
    let is_surface = |line: &str| {
        let line = line.replace('\t', " ").to_ascii_lowercase();
        let [number, _, mnemonic, _] = tables::surface_fields(&line);
        is_read_card(&line) || (number.parse::<u32>().is_ok() && surfaces::counts(mnemonic).is_some())
    };
    cards::body(text).1.skip_while(|(_, line)| !line.trim().is_empty()).take(1000).any(|(_, line)| is_surface(line))
}

fn read(source: &Source) -> Option<Result<Graph, Error>> {
    let start = text::decode(&source.bytes[..source.bytes.len().min(1 << 20)]);
    (!start.contains('\0') && starts_with_cells(&start)).then_some(())?;
    let text = text::decode(source.bytes);
    (has_surfaces(&text) || ["i", "inp", "mcnp"].iter().any(|own| source.has_extension(own)))
        .then(|| deck(source, &text))
}

fn deck(source: &Source, text: &str) -> Result<Graph, Error> {
    let (title, lines) = cards::body(text);
    let [cells, surfaces, data] = Deck::new(source, lines)?.blocks;
    if surfaces.is_empty() {
        return Err(source.unreadable("the deck has no surface cards; a blank line has to end its cells"));
    }
    let numbered =
        cells.iter().enumerate().rev().filter_map(|(index, card)| Some((numbers::whole(card.split().0).ok()?, index)));
    let (numbers, mut entries, mut warnings) = (HashMap::from_iter(numbered), Allowance::of_entries(), Vec::new());
    let mut fields = parameters::read(&cells, &numbers, &mut entries);
    for card in &data {
        // Such a card is about every cell.
        parameters::distribute(card, &mut fields, &numbers, &mut entries)
            .map_err(|cause| source.problem(card.place(), cause))?;
    }
    for (card, fields) in cells.iter().zip(&fields) {
        let unknown = fields.iter().flat_map(|fields| &fields.unknown);
        warnings.extend(
            unknown.map(|word| {
                source.problem(card.place(), format!("{} is no keyword, and is passed over", quoted(word)))
            }),
        );
    }
    let tables =
        Tables::new(&surfaces, &data, entries, |card, cause| warnings.push(source.problem(card.place(), cause)));
    let mut graph = Graph::of_cells(source.file, Cells::nest(source.stem(), &cells, &fields, &numbers, tables));
    (graph.title, graph.warnings) = (title.into(), warnings);
    Ok(graph)
}
