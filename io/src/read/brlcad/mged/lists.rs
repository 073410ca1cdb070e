//! A combination that members are being added to. It becomes a tree again only once, so each costs the same.

use selvedge_model::csg::Operator;
use selvedge_model::graph::{Combination, Member, Token};

#[derive(Default)]
pub struct List {
    /// An earlier tree that no list can spell. The list is united with it.
    head: (Vec<Member>, Vec<Token>),
    members: Vec<(Operator, Member)>,
}

/// What a subtree is, if a list can spell it.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Member,
    /// Differences and intersections, folded from the left.
    Run,
    Union,
}

/// The operator before each member in the list that has this tree, if there is one.
fn operators(tokens: &[Token]) -> Option<Vec<Operator>> {
    let (mut operators, mut stack) = (Vec::new(), Vec::new());
    for token in tokens {
        match *token {
            Token::Member => {
                stack.push((operators.len(), Shape::Member));
                operators.push(Operator::Union);
            }
            Token::Operation(Operator::Xor) | Token::Complement => return None,
            Token::Operation(operator) => {
                let ((second, right), (first, left)) = (stack.pop()?, stack.pop()?);
                let unites = operator == Operator::Union;
                (unites || (left != Shape::Union && right == Shape::Member)).then_some(())?;
                operators[second] = operator;
                stack.push((first, if unites { Shape::Union } else { Shape::Run }));
            }
        }
    }
    Some(operators)
}

impl List {
    pub fn of(tree: Combination) -> Self {
        let (members, tokens) = tree.into_postfix();
        match operators(&tokens) {
            Some(operators) => Self { members: operators.into_iter().zip(members).collect(), ..Self::default() },
            None => Self { head: (members, tokens), ..Self::default() },
        }
    }

    pub fn size(&self) -> usize {
        self.head.0.len() + self.members.len()
    }

    /// Whether the next member would be the first after a tree that no list can spell.
    pub fn is_nested(&self) -> bool {
        self.members.is_empty() && !self.head.0.is_empty()
    }

    pub fn push(&mut self, operator: Operator, name: &str) -> Result<(), String> {
        if self.is_nested() && operator != Operator::Union {
            return Err("only a union can be added to its nested tree, which MGED would first rearrange; \
                        make a new combination of the two"
                .into());
        }
        self.members.push((operator, Member::new(name, None)));
        Combination::check_size(self.size())
    }

    pub fn into_tree(self) -> Result<Combination, String> {
        let (mut members, mut tokens) = self.head;
        let (more, steps) = Combination::from_list(self.members).into_postfix();
        let union = (!members.is_empty() && !more.is_empty()).then_some(Token::Operation(Operator::Union));
        members.extend(more);
        tokens.extend(steps.into_iter().chain(union));
        Combination::from_postfix(members, tokens)
    }
}
