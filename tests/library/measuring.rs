//! A solid is measured when it is asked, and only once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use selvedge::{Error, Options, Transform};

use crate::{assert_close, cube};

/// Options that count how often measuring starts.
fn counting() -> (Options, impl Fn() -> usize) {
    let starts = Arc::new(AtomicUsize::new(0));
    let heard = starts.clone();
    let options = Options::new().on_progress(move |progress| {
        heard.fetch_add(usize::from(progress.stage == "measuring" && progress.done == 0), Ordering::Relaxed);
    });
    (options, move || starts.load(Ordering::Relaxed))
}

#[test]
fn evaluating_and_moving_measure_nothing_and_copies_share_one_measurement() {
    let (options, starts) = counting();
    let solid = (cube([0; 3], 3) - cube([2; 3], 3)).evaluate_with(&options).unwrap();
    let moved = solid.transformed_with(&Transform::translation([10, 0, 0]).unwrap(), &options).unwrap();
    assert_eq!(starts(), 0);
    for copy in [&moved, &solid, &solid.clone()] {
        copy.measure_with(&options).unwrap();
        assert_close(copy.volume(), 26.0);
    }
    assert_eq!(starts(), 1);
    assert_close(moved.centroid()[0], 10.0 + 38.0 / 26.0);
}

#[test]
fn a_measurement_that_ran_out_of_time_can_be_made_later() {
    let solid = cube([0; 3], 2).evaluate().unwrap();
    assert_eq!(solid.measure_with(&Options::new().timeout(Duration::ZERO)), Err(Error::Timeout));
    assert_close(solid.area(), 24.0);
    assert!(solid.warnings().is_empty());
}
