//! Reads a combination's nested Tcl list in one pass, with a stack of its own.

use selvedge_model::csg::Operator;
use selvedge_model::graph::{Combination, Member, Token};
use selvedge_model::quoted;

use super::keys::numbers;
use super::words::Words;
use crate::read::brlcad::matrix::Matrix;

/// Reads `l NAME`, `l NAME MATRIX` or `OPERATOR {LEFT} {RIGHT}`. No words at all are the empty tree.
pub fn parse(text: &str) -> Result<Combination, String> {
    let mut words = Words::list(text);
    let (mut members, mut tokens) = (Vec::new(), Vec::new());
    // The operations that are open, each with whether its left operand is complete.
    let mut open: Vec<(Operator, bool)> = Vec::new();
    while let Some(word) = words.word()? {
        if word != "l" {
            open.push((operator(&word)?, false));
        } else {
            members.push(member(&mut words)?);
            tokens.push(Token::Member);
            loop {
                let Some((operator, has_left)) = open.pop() else {
                    return match words.peek() {
                        None => Combination::from_postfix(members, tokens),
                        Some(_) => Err("its tree goes on after its end".into()),
                    };
                };
                if !words.eat(b'}') {
                    return Err(format!("an operand has too many words after member {}", members.len()));
                }
                if !has_left {
                    open.push((operator, true));
                    break;
                }
                tokens.push(Token::Operation(operator));
            }
        }
        Combination::check_size(members.len().max(open.len()))?;
        if !words.eat(b'{') || words.peek() == Some(b'}') {
            break;
        }
    }
    if open.is_empty() { Ok(Combination::default()) } else { Err("an operator in its tree lacks an operand".into()) }
}

fn operator(word: &str) -> Result<Operator, String> {
    match word {
        "u" => Ok(Operator::Union),
        "-" | "\\" => Ok(Operator::Difference),
        "n" | "+" | "x" => Ok(Operator::Intersection),
        "^" => Ok(Operator::Xor),
        _ => Err(format!("{} is not an operator: use u, - or n, or l before a member", quoted(word))),
    }
}

fn member(words: &mut Words) -> Result<Member, String> {
    let mut next = || if words.peek() == Some(b'}') { Ok(None) } else { words.word() };
    let name = next()?.ok_or("a member has no name")?;
    let matrix = match next()? {
        Some(matrix) if matrix != "I" => numbers(&matrix).and_then(Matrix::unless_identity),
        _ => Ok(None),
    };
    Ok(Member::new(&name, matrix.map_err(|cause| format!("member {}: {cause}", quoted(&name)))?))
}
