//! The driver: streaming, solids, progress and cancelling.

use std::sync::{Arc, Mutex};

use selvedge::{Batch, Canceller, Document, Error, Format, Model, Options, Selection, Status};

use crate::assert_close;

fn model() -> Model {
    let text = "put box arb8 V1 {0 0 0} V2 {2 0 0} V3 {2 3 0} V4 {0 3 0} V5 {0 0 4} V6 {2 0 4} V7 {2 3 4} V8 {0 3 4}
        put all half N {0 0 1} d 0
        put box.r comb region yes tree {l box}
        put top comb tree {u {l box.r} {u {l all} {l box.r {0 -1 0 9  1 0 0 0  0 0 1 0  0 0 0 1}}}}";
    Model::from_bytes("model", text.as_bytes()).unwrap()
}

#[test]
fn reports_come_in_order_with_their_solids_and_their_progress() {
    let (assembly, heard, mut reports) =
        (model().assembly(&Selection::new()).unwrap(), Arc::new(Mutex::new(Vec::new())), Vec::new());
    let listener = heard.clone();
    let options = Options::new().on_progress(move |step| listener.lock().unwrap().push((step.stage, step.done)));
    Batch::new(&assembly).keep_solids(true).run(&options, |report| reports.push(report)).unwrap();
    assert_eq!(
        Vec::from_iter(reports.iter().map(|report| report.status())),
        [Status::Ok, Status::Unbounded, Status::Ok]
    );
    assert_eq!(*heard.lock().unwrap(), [0, 1, 2, 3].map(|done| ("parts", done)));
    assert_close(reports[2].solid.as_ref().unwrap().centroid()[0], 7.5);
    assert_eq!(model().count(&Selection::new()), Ok(3));
}

#[test]
fn a_cancelled_batch_writes_no_file() {
    let (folder, canceller, mut count) = (tempfile::tempdir().unwrap(), Canceller::new(), 0);
    let batch = Batch::new(&model().assembly(&Selection::new()).unwrap()).output(folder.path().join("all.step"), None);
    let result = batch.run(&Options::new().canceller(canceller.clone()), |_| {
        count += 1;
        canceller.cancel();
    });
    assert_eq!((result.err(), count, folder.path().read_dir().unwrap().count()), (Some(Error::Cancelled), 1, 0));
}

#[test]
fn copies_that_are_evaluated_one_by_one_are_still_written_once() {
    let mut document = Document::new();
    for part in model().parts(&Selection::new().exclude("all")).unwrap() {
        document.add(part.name(), &part.shape().unwrap().evaluate().unwrap(), None);
    }
    let step = String::from_utf8(document.to_bytes(Format::Step).unwrap()).unwrap();
    assert_eq!(["=MANIFOLD_SOLID_BREP(", "=NEXT_ASSEMBLY_USAGE"].map(|entity| step.matches(entity).count()), [1, 2]);
}
