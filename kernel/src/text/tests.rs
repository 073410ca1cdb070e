use super::*;

fn polynomials(text: &str) -> Vec<Multi> {
    Statements::parse(text).unwrap().equations().unwrap()
}

fn error(text: &str) -> String {
    Statements::parse(text).and_then(|statements| statements.equations()).unwrap_err().to_string()
}

#[test]
fn one_polynomial_in_many_spellings() {
    let expected = [Multi::new(
        2,
        [([2, 0], (1, 1)), ([1, 1], (-1, 10)), ([0, 0], (-250, 1))].map(|(e, c)| (e[..].into(), c.into())),
    )];
    for text in [
        "x^2 - 0.1*x*y - 250",
        "x**2 = x y/10 + 2.5e2",
        "x² − .1·x×y == 250.;  # a comment",
        "\n(x - 1/10y)(x) -\n 2*5^3\n\n",
        "--x^2 - 10^-1*x*y + -5^2*10",
        "x, y\n0\nx^2\n-1/10*x*y-250,\n",
    ] {
        assert_eq!(polynomials(text), expected, "{text}");
    }
}

#[test]
fn a_letter_before_a_sum_is_a_factor() {
    assert_eq!(polynomials("x(x - 1) = a(y + 1)"), polynomials("x^2 - x - a*y - a"));
    assert_eq!(polynomials("f(x - 1) + f"), polynomials("f*x"));
}

#[test]
fn powers_bind_to_the_right_and_before_signs() {
    assert_eq!(
        ["2^3^2", "-2^2", "12/2/3", "1e-2"].map(|text| number(text).unwrap().to_string()),
        ["512", "-4", "2", "1/100"]
    );
    assert!(["x", "1, 2", "1 = 2", ""].iter().all(|text| number(text).is_err()));
}

#[test]
fn variables_are_as_declared_or_alphabetical() {
    assert_eq!(Statements::parse("z, a, unused\n0\na - z").unwrap().variables, ["z", "a", "unused"]);
    assert_eq!(Statements::parse("z + B\na").unwrap().variables, ["a", "B", "z"]);
}

#[test]
fn a_chain_gives_a_statement_for_each_link() {
    let relations: Vec<_> = Statements::parse("0 <= x ≤ 1\nx >= y").unwrap().list.iter().map(|s| s.relation).collect();
    assert_eq!(relations, [Relation::AtMost, Relation::AtMost, Relation::AtLeast]);
}

#[test]
fn errors_give_the_place_and_the_cause() {
    for (text, expected) in [
        ("x + 1\ny + $", "line 2, column 5: `$`"),
        ("x +", "line 1, column 4: expected a number"),
        ("x\n(y + 1\nz", "line 2, column 1: this `(`"),
        ("x + 1)", "line 1, column 6: this `)`"),
        ("x^y", "line 1, column 2: an exponent"),
        ("x^0.5", "line 1, column 2: an exponent"),
        ("1/(x - x)", "line 1, column 2: this divides by zero"),
        ("1 + 1/x", "line 1, column 6: this divides by a variable"),
        ("sin(x)", "line 1, column 1: `sin` looks like a function"),
        ("f(x)=x^2-4", "line 1, column 1: `f` looks like a function"),
        ("p (x, y) = x y", "line 1, column 1: `p` looks like a function"),
        ("y - 1\ny(t) = t^2", "line 2, column 1: `y` looks like a function"),
        ("x = p1(-2)", "line 1, column 5: `p1` looks like a function"),
        ("g(x + 1) = x", "line 1, column 1: `g` looks like a function"),
        ("x - 1,5", "line 1, column 6: a comma"),
        ("x - 1 000", "line 1, column 7: expected an operator"),
        ("x < 1", "line 1, column 3: strict"),
        ("x <= 1", "line 1, column 1: this is an inequality"),
        ("x - pi", "line 1, column 5: π"),
        ("x,y\n7\nx", "line 2, column 1: the characteristic"),
        ("x,x\n0\nx", "line 1, column 3: `x` is declared twice"),
        ("x,y\n0\nx - z", "line 3, column 5: `z` is not"),
        ("x,y\n0\nx - 1\ny - 1", "line 4, column 1: expected an operator, or a comma"),
        ("x,y\n0", "line 1, column 1: there is no polynomial"),
        ("# nothing", "line 1, column 1: there is no polynomial"),
        ("x^1000000", "line 1, column 2: the degree"),
        ("9^9^9", "line 1, column 2: a coefficient"),
        ("1e99999999999", "line 1, column 1: the exponent"),
        ("(a+b+c+d+e+f+g+h)^16", "line 1, column 18: this is too large"),
    ] {
        assert!(error(text).starts_with(expected), "{text}: {}", error(text));
    }
    assert!(error(&"(".repeat(30_000)).contains("nesting"));
}

#[test]
fn both_versions_of_mpsolves_files() {
    let expected = univariate("z^3 + (1/2 - I) z - 3i").unwrap();
    for text in [
        "! a comment\nDegree=3;\nMonomial;\nRational;\n\n0 -3\n1/2 -1\n0 0\n1 0\n",
        "Monomial; Complex; FloatingPoint; Sparse; Degree = 3;\n3 1.0 0 ! the top\n1 5e-1 -1\n0 0 -3",
        "scq\n0\n3\n3\n0 0 1 -3 1\n1 1 2 -1 1\n3 1 1 0 1",
        "x\n0\nx^3 + x/2 - i*x - 3*i",
    ] {
        assert_eq!(univariate(text).unwrap(), expected, "{text}");
    }
    assert_eq!(univariate("dri\n0\n2\n-2\n0\n1"), univariate("x^2 = 2"));
    for (text, expected) in [
        ("dri\n0\n2\n-2\n0", "line 5, column 1: the file ends"),
        ("Degree=1; Real;\n1 2 3", "line 2, column 5: this is a number too many"),
        ("Degree=1; Real; Secular;\n1 2", "line 1, column 17: the option `secular`"),
        ("Degree=2; Real; Sparse;\n0 1\n1 1", "line 3, column 3: the coefficient of degree 2"),
        ("x^2 + y", "line 1, column 1: expected one variable"),
        ("x^2\n+ 1", "line 2, column 1: this starts a second"),
    ] {
        assert!(univariate(text).unwrap_err().to_string().starts_with(expected), "{text}: {:?}", univariate(text));
    }
}
