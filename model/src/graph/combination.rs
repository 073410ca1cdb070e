//! A combination's Boolean expression, flat and in postfix order so that no depth needs a stack frame.

use std::sync::Arc;

use crate::csg::{Affine, Operator};
use crate::{Placement, limits};

/// A member's matrix as its file has it. The exact value is worked out only when it is needed.
pub trait Matrix: std::fmt::Debug + Send + Sync {
    /// Fails for a matrix that is no invertible affine map, with words that follow "a matrix that".
    fn placement(&self) -> Result<Placement, &'static str>;
}

impl Matrix for Affine {
    fn placement(&self) -> Result<Placement, &'static str> {
        let placement = || Placement { affine: self.clone().into(), divisor: 1.into() };
        (!self.determinant().is_zero()).then(placement).ok_or("is singular")
    }
}

/// One use of an object in a combination.
#[derive(Debug)]
pub struct Member {
    /// The object's name.
    pub name: Box<str>,
    /// The object of that name, once the graph is complete.
    pub(crate) target: Option<usize>,
    /// Absent for the identity. Members may share one.
    pub matrix: Option<Arc<dyn Matrix>>,
}

impl Member {
    /// A use of the object with this name, which need not exist.
    pub fn new(name: &str, matrix: Option<Arc<dyn Matrix>>) -> Self {
        Self { name: name.into(), target: None, matrix }
    }
}

/// One step of an expression.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    /// Pushes the next member.
    Member,
    /// Replaces the top two values; the topmost is the right operand.
    Operation(Operator),
    /// Replaces the top value by all that is outside it.
    Complement,
}

/// The tokens use each member once, and leave one value unless there are no members.
#[derive(Debug, Default)]
pub struct Combination {
    pub(crate) members: Vec<Member>,
    pub(crate) tokens: Vec<Token>,
}

impl Combination {
    /// Refuses a number of members, or a depth of nesting, that is past the limit.
    pub fn check_size(count: usize) -> Result<(), String> {
        if count > limits::MEMBERS {
            return Err(format!("its tree is past the limit of {} members or levels", limits::MEMBERS));
        }
        Ok(())
    }

    /// Fails unless the tokens make one value of all the members.
    pub fn from_postfix(members: Vec<Member>, tokens: Vec<Token>) -> Result<Self, String> {
        let (mut depth, mut used) = (0usize, 0);
        for token in &tokens {
            match token {
                Token::Member => (depth, used) = (depth + 1, used + 1),
                Token::Complement if depth > 0 => {}
                Token::Complement => return Err("a complement in its tree lacks an operand".into()),
                Token::Operation(_) if depth < 2 => return Err("an operator in its tree lacks an operand".into()),
                Token::Operation(_) => depth -= 1,
            }
        }
        if used != members.len() || depth > 1 {
            return Err("its tree does not join each member once".into());
        }
        Ok(Self { members, tokens })
    }

    /// The members and the tokens, as [`from_postfix`](Self::from_postfix) takes them.
    pub fn into_postfix(self) -> (Vec<Member>, Vec<Token>) {
        (self.members, self.tokens)
    }

    /// The tree of a list of members: each union starts a new run, a run folds from the left, and the runs are united.
    pub fn from_list(list: Vec<(Operator, Member)>) -> Self {
        let mut tree = Self::default();
        let mut runs = 0;
        for (operator, member) in list {
            if runs == 0 || operator == Operator::Union {
                tree.tokens.extend((runs > 1).then_some(Token::Operation(Operator::Union)));
                tree.tokens.push(Token::Member);
                runs += 1;
            } else {
                tree.tokens.extend([Token::Member, Token::Operation(operator)]);
            }
            tree.members.push(member);
        }
        tree.tokens.extend((runs > 1).then_some(Token::Operation(Operator::Union)));
        tree
    }

    /// Takes out the members that `unwanted` picks. An operation that loses an operand becomes its other operand.
    pub fn remove(&mut self, unwanted: impl Fn(&str) -> bool) {
        let mut members = self.members.iter();
        let mut present = Vec::new();
        self.tokens.retain(|token| {
            let (keep, value) = match token {
                Token::Member => members.next().is_some_and(|member| !unwanted(&member.name)).then_some((true, true)),
                Token::Complement => present.pop().map(|operand| (operand, operand)),
                Token::Operation(_) => present.pop().zip(present.pop()).map(|(r, l): (bool, bool)| (l && r, l || r)),
            }
            .unwrap_or_default();
            present.push(value);
            keep
        });
        self.members.retain(|member| !unwanted(&member.name));
    }
}
