//! The Boolean expression of `c`, and the operators of all commands.
//!
//! Intersections come first, and then unions and differences from the left. But MGED joins neighbours in rounds, and
//! opens a level of parentheses only after each, so two names may be joined before a parenthesis beside them has its
//! turn. The tree here is MGED's.

use selvedge_model::csg::Operator;
use selvedge_model::graph::{Combination, Member, Token};
use selvedge_model::quoted;

use super::commands::Argument;
use crate::read::limits;

/// The operator that a word starts with.
pub fn operator(word: &str) -> Result<Operator, String> {
    match word.chars().next() {
        Some('u' | '∪' | '⋃') => Ok(Operator::Union),
        Some('-' | '\\' | '\u{2010}'..='\u{2015}' | '−' | '∖' | '﹘' | '﹣' | '－' | '˗') => {
            Ok(Operator::Difference)
        }
        Some('+' | 'n' | 'x' | '∩' | '⋂' | '˖' | '×') => Ok(Operator::Intersection),
        _ => Err(format!("{} is not an operator: use u, - or +", quoted(word))),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Item {
    Open,
    Close,
    Sign(Operator),
    /// A subtree, by the last of its members.
    Tree(usize),
}

pub struct Expression {
    pub tree: Combination,
    /// Whether the rounds gave another tree than precedence does.
    pub is_irregular: bool,
}

pub fn parse(words: &[Argument]) -> Result<Expression, String> {
    let (mut items, members) = scan(words)?;
    // In postfix order, each operation follows the last member of its right operand, after those that were made earlier.
    let (mut after, mut is_irregular) = (vec![Vec::new(); members.len()], false);
    // Each round opens the innermost parentheses, or else leaves one tree.
    while items.len() > 1 {
        for tight in [true, false] {
            let mut joined = Vec::with_capacity(items.len());
            for (index, &item) in items.iter().enumerate() {
                if let (&[.., Item::Tree(_), Item::Sign(sign)], Item::Tree(last)) = (&joined[..], item)
                    && tight == (sign == Operator::Intersection)
                {
                    joined.truncate(joined.len() - 2);
                    after[last].push(Token::Operation(sign));
                    is_irregular |= !tight && is_early(joined.last(), sign, items.get(index + 1));
                }
                joined.push(item);
            }
            items = joined;
        }
        items = opened(&items);
    }
    let tokens = after.into_iter().flat_map(|operations| [Token::Member].into_iter().chain(operations)).collect();
    Ok(Expression { tree: Combination::from_postfix(members, tokens)?, is_irregular })
}

/// Whether a union or a difference takes an operand that belongs to the operator before or after it.
fn is_early(before: Option<&Item>, sign: Operator, after: Option<&Item>) -> bool {
    let is_late = |earlier| (earlier, sign) != (Operator::Union, Operator::Union);
    matches!(before, Some(&Item::Sign(earlier)) if is_late(earlier))
        || after == Some(&Item::Sign(Operator::Intersection))
}

/// Takes away one pair of parentheses from each tree that is alone in one.
fn opened(mut items: &[Item]) -> Vec<Item> {
    let mut all = Vec::with_capacity(items.len());
    while let [Item::Open, item @ Item::Tree(_), Item::Close, rest @ ..] | [item, rest @ ..] = items {
        all.push(*item);
        items = rest;
    }
    all
}

/// The items of an expression that is well formed. A name ends at a parenthesis, and an operator is one character.
fn scan(words: &[Argument]) -> Result<(Vec<Item>, Vec<Member>), String> {
    let (mut items, mut members, mut depth) = (Vec::new(), Vec::new(), 0);
    let wants_operand = |items: &[Item]| !matches!(items.last(), Some(Item::Close | Item::Tree(_)));
    for word in words {
        let mut rest = &*word.text;
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            let item = match (first, wants_operand(&items)) {
                ('(', true) if depth == limits::NESTING => {
                    return Err(format!("its parentheses are past the limit of {} levels", limits::NESTING));
                }
                ('(', true) => Item::Open,
                ('(', false) => return Err("an operator is missing before a '('".into()),
                (')', true) => return Err("a member is missing before a ')'".into()),
                (')', false) if depth == 0 => return Err("a ')' has no '('".into()),
                (')', false) => Item::Close,
                (_, false) => Item::Sign(operator(rest)?),
                (_, true) => {
                    length = rest.find(['(', ')']).unwrap_or(rest.len());
                    members.push(Member::new(&rest[..length], None));
                    Combination::check_size(members.len())?;
                    Item::Tree(members.len() - 1)
                }
            };
            depth = depth + usize::from(item == Item::Open) - usize::from(item == Item::Close);
            items.push(item);
            rest = &rest[length..];
        }
    }
    match (wants_operand(&items), depth) {
        (true, _) => Err("a member is missing at the end of its expression".into()),
        (false, 0) => Ok((items, members)),
        (false, _) => Err("a '(' is never closed".into()),
    }
}
