//! Writes flaws as solids, and draws them within their model.

use std::sync::Arc;

use selvedge_brep::Meter;
use selvedge_io::{Content, Item, Mark, Sink};

use super::{Audit, Flaw, FlawKind, Verdict};
use crate::batch::{Output, SharedFiles};
use crate::crew::Crew;
use crate::solid::{Evaluated, Log};
use crate::{Batch, Conformal, Error, Model, OnOverlap, Options, Part, Report, Result, Selection, Written};

const RED: [u8; 3] = [230, 20, 20];

/// Gaps are a darker red.
const MAROON: [u8; 3] = [150, 10, 40];

/// A picture leaves out a model with more parts than this.
const MOST_DRAWN: u64 = 100_000;

impl Flaw {
    /// Its kind and its place in the list, and the names of two parts.
    fn label(&self, place: usize) -> String {
        let names = self.parts.iter().filter(|_| self.kind != FlawKind::Gap).filter_map(|path| path.rsplit('/').next());
        names.fold(format!("{} {}", self.kind.name(), place + 1), |label, name| label + " " + name)
    }

    fn content(&self, output: &Output, options: &Options, meter: &Meter) -> (Content, Option<Error>) {
        let own = &*self.whole.0.own;
        match self.lump {
            _ if self.volume.is_infinite() => (Content::default(), Some(Error::Unbounded)),
            Some(lump) => {
                Evaluated::of(own.brep.lump(lump), own.source.clone(), None).content(&output.formats, options, meter)
            }
            None => own.content(&output.formats, options, meter),
        }
    }
}

impl Audit {
    /// Checks the paths, before any work is done.
    pub(super) fn open(&self, options: &Options) -> Result<(Output, SharedFiles)> {
        Output::new(&self.outputs, if self.in_memory { Sink::Memory } else { Sink::Disk }, options)
    }

    fn backdrop(&self, options: &Options) -> Result<Vec<Item>> {
        match self.model.count(&self.selection)? {
            ..=MOST_DRAWN => Batch::new(&self.model.assembly(&self.selection)?).threads(self.threads).drawings(options),
            count => Err(Error::Failed(format!(
                "it has {count} parts, and the limit is {MOST_DRAWN}: choose fewer with --box"
            ))),
        }
    }

    fn conformal(&self, flaws: &[Flaw], labels: &[String], options: &Options) -> Result<Conformal> {
        let shapes = flaws.iter().map(|flaw| Ok(flaw.solid_with(options)?.shape())).collect::<Result<Vec<_>>>()?;
        let assembly = Model::of_shapes(labels.iter().map(String::as_str).zip(shapes))?.assembly(&Selection::new())?;
        Conformal::new(
            &assembly,
            &Vec::from_iter(0..flaws.len()),
            &Crew::new(&options.clone().overlaps(OnOverlap::Earlier), self.threads)?,
        )
    }

    pub(super) fn write(
        &self,
        (mut output, mut files): (Output, SharedFiles),
        crew: &Crew,
        verdict: &mut Verdict,
    ) -> Result<()> {
        let (options, flaws) = (&crew.options, if self.outputs.is_empty() { &mut [][..] } else { &mut verdict.flaws });
        if output.has_pictures() && !flaws.is_empty() {
            match self.backdrop(options) {
                Ok(items) => output.set_backdrop(items, &mut files),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => verdict.warnings.push(format!("the picture lacks the model: {error}")),
            }
        }
        let contents = crew
            .map("writing", flaws.len(), |index, options, meter| Ok(flaws[index].content(&output, options, meter)))?;
        let labels = Vec::from_iter(flaws.iter().enumerate().map(|(place, flaw)| flaw.label(place)));
        let stems = selvedge_io::file_stems(&Vec::from_iter(labels.iter().map(String::as_str)));
        for (place, (flaw, content)) in flaws.iter_mut().zip(contents).enumerate() {
            let (content, lack) = content.unwrap_or_else(|error| (Content::default(), Some(error)));
            let item = Item {
                color: Some(if flaw.kind == FlawKind::Gap { MAROON } else { RED }),
                placement: flaw.whole.0.motion.affine(),
                marks: vec![Mark { at: flaw.at, kind: flaw.kind.name().into() }],
                ..Item::new(&labels[place], Arc::new(content))
            };
            let mut report =
                Report { error: lack, ..Report::new(Part::named(&labels[place]), place, &Log::default(), false) };
            output.write(&item, || &stems[place], options, options.timeout, &mut report);
            for path in &report.files {
                let contents = report.contents.extract_if(.., |(own, _)| own == path).collect();
                verdict.files.push(Written { contents, ..Written::new(path.clone(), 1, 0) });
            }
            files.add(Some(&item), options, options.timeout, &mut report);
            flaw.warnings.extend(report.warnings);
            if let Some(error) = report.error {
                verdict.unchecked.push(super::Unchecked {
                    parts: flaw.parts.clone(),
                    error: Error::Failed(format!("its {} is not written: {error}", flaw.kind.name())),
                });
            }
        }
        verdict.files.extend(files.commit(options));
        verdict.files.extend(files.meshes.commit([flaws.len(), 0], crew, || self.conformal(flaws, &labels, options)));
        Ok(())
    }
}
