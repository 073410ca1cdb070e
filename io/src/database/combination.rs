//! A combination's Boolean expression, flat and in postfix order so that no depth needs a stack frame.

use std::sync::Arc;

use selvedge_brep::csg::Operator;

use crate::limits;
use crate::number::Number;

/// Row by row, acting on columns. The last entry divides the result.
pub type Matrix = [Number; 16];

#[derive(Debug)]
pub struct Member {
    pub name: Box<str>,
    /// The object of that name, once the whole file is read.
    pub target: Option<usize>,
    /// Absent for the identity. Members may share one.
    pub matrix: Option<Arc<Matrix>>,
}

impl Member {
    pub fn new(name: &str, matrix: Option<Arc<Matrix>>) -> Self {
        Self { name: name.into(), target: None, matrix }
    }

    /// The matrix with these entries, or nothing for the identity.
    pub fn matrix(entries: Vec<Number>) -> Result<Option<Arc<Matrix>>, String> {
        let count = entries.len();
        let matrix: Matrix = entries.try_into().map_err(|_| format!("a matrix has {count} numbers instead of 16"))?;
        let identity = matrix.iter().enumerate().all(|(index, entry)| entry.is_bit(index % 5 == 0));
        Ok((!identity).then(|| matrix.into()))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Token {
    /// Pushes the next member.
    Member,
    /// Replaces the top two values; the topmost is the right operand.
    Operation(Operator),
}

/// The tokens use each member once, and leave one value unless there are no members.
#[derive(Debug, Default)]
pub struct Combination {
    pub members: Vec<Member>,
    pub tokens: Vec<Token>,
}

impl Combination {
    /// Refuses a number of members, or a depth of nesting, that is past the limit.
    pub fn check_size(count: usize) -> Result<(), String> {
        if count > limits::MEMBERS {
            return Err(format!("its tree is past the limit of {} members or levels", limits::MEMBERS));
        }
        Ok(())
    }

    pub fn from_postfix(members: Vec<Member>, tokens: Vec<Token>) -> Result<Self, String> {
        let (mut depth, mut used) = (0usize, 0);
        for token in &tokens {
            match token {
                Token::Member => (depth, used) = (depth + 1, used + 1),
                Token::Operation(_) if depth < 2 => return Err("an operator in its tree lacks an operand".into()),
                Token::Operation(_) => depth -= 1,
            }
        }
        if used != members.len() || depth > 1 {
            return Err("its tree does not join each member once".into());
        }
        Ok(Self { members, tokens })
    }

    /// The tree of a v4 member list: each union starts a new run, a run folds from the left, and the runs are united.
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
                Token::Operation(_) => present.pop().zip(present.pop()).map(|(r, l): (bool, bool)| (l && r, l || r)),
            }
            .unwrap_or_default();
            present.push(value);
            keep
        });
        self.members.retain(|member| !unwanted(&member.name));
    }
}
