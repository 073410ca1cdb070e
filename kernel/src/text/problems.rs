//! Texts of a special shape: one polynomial, or one parametric surface.

use super::{Place, Relation, Statement, Statements, SyntaxError, pol};
use crate::polynomial::{ComplexPoly, Exponents, Multi};

/// Reads a multiple of one polynomial in one variable, in which `i` or `I` is the imaginary unit; or one of MPSolve's
/// `.pol` files.
pub fn univariate(text: &str) -> Result<ComplexPoly, SyntaxError> {
    if let Some(poly) = pol::parse(text) {
        return Ok(ComplexPoly::from_multi(&poly?));
    }
    let is_unit = |name: &str| ["i", "I"].contains(&name);
    let statements = Statements::parse_with(text, &["I", "i"])?;
    if let Some(second) = statements.list.get(1) {
        return Err(second
            .place
            .error("this starts a second polynomial; to continue one, end the line before with its sign"));
    }
    let poly = statements.equations()?.remove(0);
    let names = || statements.variables.iter().enumerate();
    let used: Vec<_> =
        names().filter(|&(index, name)| !is_unit(name) && poly.degree_in(index) > 0).map(|(_, name)| name).collect();
    if let [first, second, ..] = used[..] {
        return Err(statements.list[0]
            .place
            .error(format!("expected one variable, and found `{first}` and `{second}`")));
    }
    let power = |exponents: &[u32], unit| {
        names().filter(|(_, name)| is_unit(name) == unit).map(|(index, _)| exponents[index]).sum()
    };
    Ok(ComplexPoly::from_multi(
        &poly.map_exponents(2, |exponents| [false, true].map(|unit| power(exponents, unit))[..].into()),
    ))
}

/// Reads the lines `x = ...`, `y = ...` and `z = ...` of a surface, as numerators and denominators in its two
/// parameters, which are taken in alphabetical order.
pub fn surface(text: &str) -> Result<[[Multi; 2]; 3], SyntaxError> {
    const AXES: [&str; 3] = ["x", "y", "z"];
    let Statements { variables, list } = Statements::parse_with(text, &AXES)?;
    let (axes, parameters): (Vec<_>, Vec<_>) =
        (0..variables.len()).partition(|&index| AXES.contains(&variables[index].as_str()));
    let mut coordinates = [const { None }; 3];
    for Statement { place, sides: [left, right], relation } in &list {
        let is_left = |&&index: &&usize| left.polynomial() == Ok(&Multi::variable(variables.len(), index));
        let name = axes.iter().find(is_left).filter(|_| *relation == Relation::Equal).map(|&index| &variables[index]);
        let axis = AXES.iter().position(|axis| Some(*axis) == name.map(String::as_str));
        let axis = axis.ok_or_else(|| place.error("expected `x = ...`, `y = ...` or `z = ...`"))?;
        let parts = right.parts();
        let mut others = axes.iter().chain(parameters.iter().skip(2));
        if let Some(&other) = others.find(|&&index| parts.iter().any(|part| part.degree_in(index) > 0)) {
            return Err(place.error(format!(
                "a coordinate may depend on two parameters only, and this has `{}`",
                variables[other]
            )));
        }
        let in_parameters = |old: &[u32]| [0, 1].map(|i| parameters.get(i).map_or(0, |&index| old[index]))[..].into();
        if coordinates[axis].replace(parts.map(|part| part.map_exponents(2, |old| in_parameters(old)))).is_some() {
            return Err(place.error(format!("`{}` is given twice", AXES[axis])));
        }
    }
    let [x, y, z] = [0, 1, 2].map(|axis| {
        coordinates[axis].take().ok_or_else(|| Place::START.error(format!("`{} = ...` is missing", AXES[axis])))
    });
    Ok([x?, y?, z?])
}

/// Reads the equations of curves in so many dimensions, with the names of the variables. Curves in the plane or in
/// space need not use all of `x`, `y` and `z`.
pub fn curves(text: &str, dimension: usize) -> Result<(Vec<String>, Vec<Multi>), SyntaxError> {
    let statements = Statements::parse(text)?;
    let usual = ["x", "y", "z"].get(..dimension).unwrap_or_default();
    let places: Option<Vec<_>> =
        statements.variables.iter().map(|name| usual.iter().position(|usual| usual == name)).collect();
    let equations = statements.equations()?;
    let Some(places) = places.filter(|places| places.len() < usual.len()) else {
        return Ok((statements.variables, equations));
    };
    let widened = |old: &Exponents| {
        (0..usual.len()).map(|axis| places.iter().position(|&place| place == axis).map_or(0, |at| old[at])).collect()
    };
    Ok((
        usual.iter().map(|&name| name.into()).collect(),
        equations.iter().map(|poly| poly.map_exponents(usual.len(), widened)).collect(),
    ))
}
