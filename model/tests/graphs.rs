//! Graphs that no reader made: what any format can count on.

use std::sync::Arc;

use selvedge_model::csg::{Affine, HalfSpace, Node, Operator, Primitive, Vector};
use selvedge_model::graph::{Combination, Definition, Identity, Member, Object, Token};
use selvedge_model::{Assembly, Graph, Place, Selection, count_parts};

/// From a postfix program. A member `name@x` is moved along `x`.
fn combination(name: &str, program: &str) -> Object {
    let (mut members, mut tokens) = (Vec::new(), Vec::new());
    for word in program.split(' ') {
        tokens.push(match word {
            "|" => Token::Operation(Operator::Union),
            "&" => Token::Operation(Operator::Intersection),
            "-" => Token::Operation(Operator::Difference),
            "^" => Token::Operation(Operator::Xor),
            "!" => Token::Complement,
            _ => {
                let (name, x) = word.split_once('@').unwrap_or((word, "0"));
                let matrix = Affine::translation(Vector::new(x.parse::<i32>().unwrap(), 0, 0));
                members.push(Member::new(name, Some(Arc::new(matrix))));
                Token::Member
            }
        });
    }
    let definition = Definition::Combination(Combination::from_postfix(members, tokens).unwrap());
    let region = name.starts_with(char::is_uppercase).then(Identity::default);
    Object { region, ..Object::new(name.into(), Place::Line(1), definition) }
}

/// With the half-space `side`, and the regions `A` and `B` of it.
fn graph(combinations: &[(&str, &str)]) -> Arc<Graph> {
    let half = Arc::new(Primitive::Half(HalfSpace { normal: Vector::axis(0), offset: 0.into() }));
    let side = Object::new("side".into(), Place::Line(1), Definition::Template(Box::new(("plane", half))));
    let all =
        [("A", "side"), ("B", "side@1")].iter().chain(combinations).map(|(name, program)| combination(name, program));
    Graph::new("model", all.chain([side]).collect()).into()
}

fn top() -> Selection {
    Selection { objects: vec!["top".into()], ..Selection::default() }
}

#[test]
fn a_complement_of_another_region_becomes_a_difference() {
    let graph = graph(&[("Slab", "A ! B &"), ("top", "Slab")]);
    let assembly = Assembly::new(&graph, &top()).unwrap();
    let csg = assembly.lower(&assembly.parts()[0]).unwrap().csg;
    assert_eq!(csg.nodes, [Node::Leaf(0), Node::Leaf(1), Node::Operation(Operator::Difference, 1, 0)]);
    assert_eq!(graph.listing(&["Slab".into()], 1).unwrap()[1].opening, "!");
}

#[test]
fn the_terms_of_a_repeated_group_share_prototypes_in_its_coordinates() {
    let assembly = Assembly::new(&graph(&[("cut", "A@2 B A@3 | &"), ("top", "cut@10 cut@20 |")]), &top()).unwrap();
    let parts = assembly.parts();
    assert_eq!(Vec::from_iter(parts.iter().map(|part| part.prototype().unwrap())), [0, 1, 0, 1]);
    assert_eq!([parts[3].motion().origin, parts[3].placement().origin.clone()], [20, 22].map(|x| Vector::new(x, 0, 0)));
    let origins = |index: usize| {
        Vec::from_iter(
            assembly.lower(&parts[index]).unwrap().csg.leaves.into_iter().map(|leaf| leaf.placement.origin.clone()),
        )
    };
    assert_eq!([origins(1), origins(3)], [[2, 3].map(|x| Vector::new(x, 0, 0)), [2, 3].map(|x| Vector::new(x, 0, 0))]);
}

#[test]
fn counting_agrees_with_listing() {
    for program in ["A B | pair &", "pair pair ^ gone |", "A gone &", "pair A - loop |", "outside pair &"] {
        let graph = graph(&[("pair", "A B |"), ("loop", "A top |"), ("outside", "A !"), ("top", program)]);
        assert_eq!(
            count_parts(&graph, &top()).unwrap(),
            Assembly::new(&graph, &top()).unwrap().parts().len() as u64,
            "{program}"
        );
    }
}
