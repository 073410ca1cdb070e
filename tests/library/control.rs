//! Progress, cancellation, time limits and thread pools.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use selvedge::{Canceller, Document, Error, Format, Options, Shape, Solid};

use crate::{cube, solid};

fn stairs() -> Shape {
    (0..30).fold(Shape::empty(), |all, step| all | cube([step; 3], 2))
}

#[test]
fn all_work_is_done_in_the_callers_pool_and_each_stage_is_reported() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = heard.clone();
    let options = Options::new().on_progress(move |progress| {
        log.lock().unwrap().push((std::thread::current().name().unwrap().to_string(), progress));
    });
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).thread_name(|_| "host".into()).build().unwrap();
    let solid = pool.install(|| stairs().evaluate_with(&options)).unwrap();
    pool.install(|| solid.measure_with(&options).and(solid.mesh_with(&options))).unwrap();
    let heard = heard.lock().unwrap();
    assert!(heard.iter().all(|(thread, progress)| thread == "host" && progress.done <= progress.total));
    let ended: HashSet<_> = heard.iter().filter(|(_, at)| at.done == at.total).map(|(_, at)| at.stage).collect();
    assert_eq!(ended, HashSet::from(["faces", "measuring", "meshing"]));
}

#[test]
fn a_write_that_is_cancelled_midway_leaves_the_old_file() {
    let (folder, canceller) = (tempfile::tempdir().unwrap(), Canceller::new());
    let path = folder.path().join("stairs.step");
    std::fs::write(&path, "old").unwrap();
    let options = Options::new().canceller(canceller.clone()).on_progress(move |_| canceller.cancel());
    assert_eq!(
        Document::new().add("stairs", &solid(&stairs()), None).write_with(&path, None, &options),
        Err(Error::Cancelled)
    );
    assert_eq!((std::fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()), (b"old".into(), 1));
}

#[test]
fn a_time_limit_and_a_bad_option_have_their_own_errors() {
    assert_eq!(stairs().degeneracies_with(&Options::new().timeout(Duration::ZERO)), Err(Error::Timeout));
    for options in [Options::new().tolerance(f64::NAN), Options::new().chord(0.0), Options::new().angle(0.5)] {
        assert!(matches!(stairs().evaluate_with(&options), Err(Error::Invalid(_))));
    }
}

#[test]
fn a_mesh_that_passes_the_limit_on_memory_has_its_own_error() {
    let (globe, options) = (solid(&Shape::sphere([0, 0, 0], 1000).unwrap()), Options::new().chord(0.0005));
    assert_eq!(globe.mesh_with(&options.memory(20 << 20)), Err(Error::OutOfMemory));
}

#[test]
fn threads_share_a_solid_and_get_the_same_bytes() {
    let shared: Solid = solid(&(stairs() - Shape::sphere([9, 9, 9], 3).unwrap()));
    let write = || shared.to_bytes(Format::Step).unwrap();
    let [first, second] =
        std::thread::scope(|scope| [scope.spawn(write), scope.spawn(write)].map(|job| job.join().unwrap()));
    assert!(first == second);
}
