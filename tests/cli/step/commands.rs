//! The other commands on STEP, and our own files read back.

use std::f64::consts::PI;

use serde_json::json;

use super::file::{File, one_part, rod_and_brick};
use super::{run_on, run_with};
use crate::run::{assert_close, finish, run_in, start};

#[test]
fn a_step_part_combines_with_another_and_with_a_design() {
    let (brick, rod) = (one_part(|file| file.brick("", [2.0, 3.0, 4.0])), one_part(|file| file.cylinder(1.0, 4.0)));
    let files = [("brick.step", brick.as_bytes()), ("rod.stp", rod.as_bytes()), ("ball.csg", b"sphere(r = 1);")];
    for (arguments, volume) in [
        ("difference brick.step rod.stp", 24.0 - PI),
        ("union brick.step rod.stp", 24.0 + 3.0 * PI),
        ("intersection rod.stp ball.csg", 2.0 * PI / 3.0),
        ("difference rod.stp rod.stp", 0.0),
    ] {
        let run = run_with(&files, &format!("combine {arguments} --json --verify"));
        assert_eq!(run.code, Some(0), "{}{}", run.stdout, run.stderr);
        assert_close(&run.parts()[0]["volume"], volume);
    }
}

#[test]
fn parts_that_share_volume_overlap_and_those_that_touch_do_not() {
    let [found] = run_on(&rod_and_brick().text(), "overlaps a.step --json").parts().try_into().unwrap();
    assert_close(&found["volume"], PI);
    let mut file = File::new();
    let solid = file.cylinder(1.0, 4.0);
    let (rod, top) = (file.product("rod", &[solid]), file.product("top", &[]));
    for origin in [[0.0; 3], [0.0, 0.0, 4.0], [2.0, 0.0, 0.0]] {
        file.place(&rod, &top, origin, [0.6, 0.8]);
    }
    let run = run_on(&file.text(), "overlaps a.step --deny");
    assert_eq!((run.code, &*run.stdout), (Some(0), "overlaps: 0\n"), "{}", run.stderr);
}

#[test]
fn a_face_names_the_entity_that_it_came_from() {
    let file = rod_and_brick();
    let part = run_on(&file.text(), "inspect a.step --fuse rod --faces --json").named("rod");
    let side = part["faces"].as_array().unwrap().iter().find(|face| face["type"] == "cylinder").unwrap();
    let entity: u64 = file.first("ADVANCED_FACE")[1..].parse().unwrap();
    assert_eq!(side["sources"], json!([{"solid": "rod", "entity": entity}]));
}

#[test]
fn step_parts_have_sections() {
    let run = run_on(&rod_and_brick().text(), "section a.step --plane y=0.6 --json");
    assert_close(&run.named("rod")["area"], 1.6 * 4.0);
    assert_close(&run.named("brick")["area"], 8.0);
}

#[test]
fn our_own_step_reads_back_with_its_volumes_names_and_colours() {
    let more = "put ball sph V {0 0 0} A {5 0 0} B {0 5 0} C {0 0 5}
put core sph V {1 0 0} A {2 0 0} B {0 2 0} C {0 0 2}
put ring tor V {0 0 0} H {0 .6 .8} r_a 5 r_h 1
put egg ell V {0 0 0} A {1 0 0} B {0 2 0} C {0 0 3}
put tip tgc V {0 0 0} H {0 0 3} A {2 0 0} B {0 2 0} C {0 0 0} D {0 0 0}
put upright tgc V {0 0 -2} H {0 0 4} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}
put across tgc V {-2 0 0} H {4 0 0} A {0 1 0} B {0 0 1} C {0 1 0} D {0 0 1}
put hohlkörper comb region yes rgb {10 128 250} tree {- {l ball} {l core}}
put cross comb region yes tree {+ {l upright} {l across}}
put placed comb tree {l bored.r {0 -1 0 10  1 0 0 0  0 0 1 0  0 0 0 1}}
";
    let folder = tempfile::tempdir().unwrap();
    let written = run_in(folder.path(), more, "eval - hohlkörper ring egg tip cross placed -o a.step");
    assert_eq!(written.code, Some(0), "{}", written.stderr);
    let run = finish(start(folder.path(), "eval a.step --json --verify"), "");
    run.assert_has("hohlkörper", 156.0 * PI, None);
    run.assert_has("ring", 10.0 * PI * PI, None);
    run.assert_has("egg", 8.0 * PI, None);
    run.assert_has("tip", 4.0 * PI, Some([0.0, 0.0, 0.75]));
    run.assert_has("cross", 16.0 / 3.0, None);
    run.assert_has("bored.r", 24.0 - PI, Some([8.5, 1.0, 2.0]));
    assert_eq!(run.named("hohlkörper")["color"], json!([10, 128, 250]));
}
