//! Parts by their paths, exclusions, boxes and counts, and how pictures are seen.

use std::f64::consts::PI;

use crate::run::{assert_close, run, run_in};

const TREE: &str = "put left comb tree {u {l brick.r} {l bored.r {1 0 0 0  0 1 0 5  0 0 1 0  0 0 0 1}}}
    put right comb tree {l brick.r {1 0 0 2  0 1 0 0  0 0 1 0  0 0 0 1}}
    put both comb tree {- {u {l left} {l right}} {l rod.r}}
    put top comb tree {l both {1 0 0 0  0 1 0 0  0 0 1 10  0 0 0 1}}";

fn paths(arguments: &str) -> Vec<serde_json::Value> {
    run(TREE, &format!("eval - --json {arguments}")).column("path")
}

#[test]
fn each_printed_path_chooses_its_part_in_its_place_and_with_its_cuts() {
    let all = run(TREE, "eval - top --json").parts();
    assert_close(&all[0]["volume"], 24.0 - PI);
    for part in all {
        let [alone] =
            run(TREE, &format!("eval - --json {}", part["path"].as_str().unwrap())).parts().try_into().unwrap();
        assert!(["path", "volume", "centroid", "placement"].iter().all(|field| alone[field] == part[field]), "{alone}");
    }
    assert_eq!(paths("top/both/left/"), ["/top/both/left/brick.r", "/top/both/left/bored.r"]);
    assert_eq!(paths("/top/both/left --regions"), ["/brick.r", "/bored.r"]);
    let fused = run(TREE, "eval - --json /top/both/left --fuse");
    assert_eq!(fused.column("path"), ["/top/both/left"]);
    assert_close(&fused.parts()[0]["volume"], 48.0 - 2.0 * PI);
}

#[test]
fn a_path_that_leads_to_no_part_is_refused() {
    for (path, cause) in [
        ("/top/left", "no part is at"),
        ("/top/both/left/brick.r/brick", "no part is at"),
        ("/tpo/both", "did you mean 'top'"),
    ] {
        let refused = run(TREE, &format!("eval - {path}"));
        assert!(refused.code == Some(2) && refused.stderr.contains(cause), "{}", refused.stderr);
    }
}

#[test]
fn exclusions_go_by_name_by_group_and_by_path() {
    assert_eq!(paths("top --exclude br*"), ["/top/both/left/bored.r"]);
    assert_eq!(paths("top --exclude left"), ["/top/both/right/brick.r"]);
    assert_eq!(paths("top --exclude */left/brick.r --exclude ri?ht"), ["/top/both/left/bored.r"]);
    assert_eq!(paths("top --regions --exclude left"), ["/brick.r", "/rod.r"]);
    assert_close(
        &run(TREE, "eval - top --json --fuse --exclude bored.r --exclude rod.r").parts()[0]["volume"],
        48.0 - PI,
    );
    assert!(run(TREE, "eval - top --exclude nothing").stderr.contains("nothing to exclude matches 'nothing'"));
}

#[test]
fn a_box_cuts_every_part_in_the_top_object_s_coordinates() {
    let cut = run(TREE, "eval - top --json --box=-1:3,0:3,11:12.5");
    assert_eq!(cut.column("status"), ["ok", "empty", "ok"]);
    assert_close(&cut.parts()[0]["volume"], 1.5 * (6.0 - PI / 4.0));
    assert_close(&cut.parts()[2]["volume"], 4.5);
    assert_close(&run("put all half N {0 0 1} d 1", "eval - all --json --box 0:2,0:2,-1:5").parts()[0]["volume"], 8.0);
    assert!(
        ["0:1,0:1", "1:0,0:1,0:1", "a:b,0:1,0:1"]
            .iter()
            .all(|text| run("", &format!("eval - --box={text}")).code == Some(2))
    );
}

#[test]
fn instances_are_counted_far_past_what_could_be_listed() {
    let level = |n: i32| format!("put g{} comb tree {{u {{l g{n}}} {{l g{n}}}}}\n", n + 1);
    let more = format!("{TREE}\nput g0 comb tree {{l top}}\n{}", String::from_iter((0..70).map(level)));
    assert_eq!(run(&more, "ls - g40 --count").stdout, format!("{}\n", 3u64 << 40));
    assert_eq!(run(&more, "ls - /g2/g1/g0/top/both/left --count").stdout, "8\n");
    assert!(run(&more, "ls - g70 --count").stdout.contains("or more"));
}

/// The width, and whether each pixel is more than paper.
fn picture(arguments: &str) -> (usize, Vec<bool>) {
    let folder = tempfile::tempdir().unwrap();
    let hollow = "put core sph V {1 1.5 2} A {.8 0 0} B {0 .8 0} C {0 0 .8}\nput hollow comb region yes tree {- {l brick} {l core}}";
    assert_eq!(run_in(folder.path(), hollow, &format!("eval - {arguments} -o it.png")).code, Some(0));
    let file = std::io::Cursor::new(std::fs::read(folder.path().join("it.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    (width, bytes.chunks(3).map(|pixel| pixel[0] < 250).collect())
}

#[test]
fn a_picture_has_its_size_its_view_and_its_cut() {
    let middle = |(width, pixels): (usize, Vec<bool>)| pixels[pixels.len() / width / 2 * width + width / 2];
    let (width, pixels) = picture("bored.r --pixels 120x90 --view top");
    assert_eq!((width, pixels.len()), (120, 120 * 90));
    assert!(!middle((width, pixels)) && middle(picture("bored.r --pixels 120x90 --view 0,-1,0")));
    // Seen from the front, the half that is left is as wide as it is high, and the cut is closed.
    let share = |arguments| picture(arguments).1.iter().filter(|&&ink| ink).count() as f64 / 1e4;
    assert!((share("hollow --pixels 100x100 --view front") - 0.35).abs() < 0.03);
    assert!((share("hollow --pixels 100x100 --view front --cut z=2") - 0.7).abs() < 0.04);
    assert!((share("hollow --pixels 100x100 --view front --cut y=1.5") - 0.35).abs() < 0.03);
    assert!(
        ["--pixels 5x5", "--view 0,0,0", "--view 0,100", "--cut 0,0,0,1"].iter().all(|bad| run(
            "",
            &format!("eval - {bad}")
        )
        .code
            == Some(2))
    );
}
