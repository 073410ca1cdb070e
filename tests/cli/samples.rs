//! The solids that are made of samples, against counts of their cells.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::run::{Run, assert_close, finish, start};

/// Evaluates a database that is in a folder below the current one, with the file `data` beside it.
fn beside(objects: &str, data: &[u8]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("db")).unwrap();
    std::fs::write(folder.path().join("db/model.asc"), format!("title {{Samples}}\n{objects}\n")).unwrap();
    std::fs::write(folder.path().join("db/data"), data).unwrap();
    finish(start(folder.path(), "eval db/model.asc --json --verify"), "")
}

fn solid(definition: &str, data: &[u8]) -> Value {
    beside(&format!("put s {definition}"), data).named("s")
}

fn heights(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

#[test]
fn an_ebm_is_a_column_on_each_byte_that_is_not_zero() {
    let ring = beside("put s ebm F data W 4 N 3 H 2.5", &[1, 2, 255, 0, 1, 0, 1, 0, 1, 1, 1, 0, 7]);
    ring.assert_has("s", 20.0, Some([1.5, 1.5, 1.25]));
    assert_eq!(ring.named("s")["faces"], 10);
    let placed = beside("put s ebm F data W 2 N 2 H 1 M {1 1 0 10  0 2 0 0  0 0 3 0  0 0 0 0.5}", &[0, 1, 0, 0]);
    placed.assert_has("s", 48.0, Some([24.0, 2.0, 3.0]));
    assert_eq!(solid("ebm F data W 2 N 2 H 1", &[1, 0, 0, 1])["solids"], 2);
    assert_eq!(solid("ebm F data W 2 N 2 H 1", &[0; 4])["status"], "empty");
}

#[test]
fn a_vol_is_the_cells_between_its_thresholds() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for high in [90, 170, 250] {
        let data: Vec<u8> = (0..120).map(|_| random.random()).collect();
        let is_full = |at: [i32; 3]| {
            let is_within = at.iter().zip([6, 5, 4]).all(|(at, count)| (0..count).contains(at));
            is_within && (10..=high).contains(&data[(30 * at[2] + 6 * at[1] + at[0]) as usize])
        };
        let full: Vec<_> = (0..120).map(|i| [i % 6, i / 6 % 5, i / 30]).filter(|&at| is_full(at)).collect();
        let open = |axis: usize, step: i32| {
            full.iter().filter(|&&at| !is_full(std::array::from_fn(|i| at[i] + step * i32::from(i == axis)))).count()
        };
        let middle = |axis: usize| full.iter().map(|at| f64::from(at[axis]) + 0.5).sum::<f64>() / full.len() as f64;
        let run = beside(&format!("put s vol file data w 6 n 5 d 4 lo 10 hi {high} size {{1 2 3}}"), &data);
        run.assert_has("s", 6.0 * full.len() as f64, Some([middle(0), 2.0 * middle(1), 3.0 * middle(2)]));
        let area: usize =
            [6, 3, 2].iter().enumerate().map(|(axis, side)| side * (open(axis, -1) + open(axis, 1))).sum();
        assert_close(&run.named("s")["area"], area as f64);
    }
}

#[test]
fn a_dsp_is_cut_along_the_diagonal_that_it_says() {
    let peak = heights(&[3, 3, 3, 303]);
    for (cut, volume) in [("l", 103.0), ("L", 53.0), ("a", 53.0)] {
        assert_close(&solid(&format!("dsp file data w 2 n 2 cut {cut}"), &peak)["volume"], volume);
    }
    // The heights are straight along the ridge, so each adaptive cut there follows it.
    let ridge = heights(&[6, 3, 0, 3, 6, 3, 0, 3, 6]);
    assert_close(&solid("dsp file data w 3 n 3", &ridge)["volume"], 2.0 * 5.0 + 2.0 * 3.0);
    let slope =
        solid("dsp file data w 3 n 2 stom {10 0 0 0  0 5 0 0  0 0 2 0  0 0 0 1}", &heights(&[0, 1, 2, 0, 1, 2]));
    assert_close(&slope["volume"], 200.0);
    assert_close(&slope["centroid"][0], 40.0 / 3.0);
    assert_eq!(slope["faces"], 5);
}

#[test]
fn a_dsp_has_nothing_where_its_height_is_zero() {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    for sea in [2, 4, 6] {
        let values: Vec<u16> = (0..56).map(|_| random.random_range(0..9u16).saturating_sub(sea)).collect();
        let cells = (0..48).filter(|i| i % 8 != 7);
        let sixths: u16 = cells.map(|i| 2 * (values[i] + values[i + 9]) + values[i + 1] + values[i + 8]).sum();
        assert_close(&solid("dsp file data w 8 n 7 cut l", &heights(&values))["volume"], f64::from(sixths) / 6.0);
    }
    assert_eq!(solid("dsp file data w 2 n 2", &[0; 8])["status"], "empty");
}

#[test]
fn data_that_is_missing_or_of_the_wrong_size_fails_its_part_by_name() {
    for (definition, cause) in [
        ("dsp file gone.dsp w 2 n 2", "its file 'gone.dsp' is missing"),
        ("vol name gone src o w 1 n 1 d 1", "its object 'gone' is missing"),
        ("dsp name bytes src o w 1 n 1", "its object 'bytes' is no binunif of unsigned 16-bit integers"),
        ("dsp file data w 2 n 2", "its file 'data' has 3 bytes instead of 8"),
        ("vol file data w 4000000000 n 4000000000 d 4000000000", "its file 'data' has 3 bytes instead of 64"),
        ("ebm F . W 1 N 1 H 1", "is no plain file"),
        ("ebm F //server/share/gone.bw W 1 N 1 H 1", "no absolute path is followed"),
    ] {
        let cut = "put cut.r comb region yes tree {- {l tube} {l s}}\nput tube.r comb region yes tree {l tube}";
        let others = "put bytes binunif T c D 0102\nput tube cline V {0 0 0} H {0 0 1} R 1";
        let run = beside(&format!("put s {definition}\n{others}\n{cut}"), &[1; 3]);
        let error = run.named("cut.r")["error"].as_str().unwrap().to_string();
        assert!(error.contains("model.asc: line 2: 's': ") && error.contains(cause), "{error}");
        assert_eq!((run.code, run.parts().len(), &run.named("tube.r")["status"]), (Some(1), 2, &"ok".into()));
    }
}

#[test]
fn an_absolute_path_stands_for_the_file_of_that_name_beside_the_model() {
    let part = solid("ebm F /of/another/machine/data W 1 N 1 H 2", &[1]);
    assert_close(&part["volume"], 2.0);
    assert!(part["warnings"][0].as_str().unwrap().contains("absolute path"));
}
