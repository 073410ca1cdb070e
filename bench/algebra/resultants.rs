//! Times one resultant, for `resultants.py`.

use selvedge_kernel::resultant::{Interpolation, sylvester};
use selvedge_kernel::text::Statements;

use crate::milliseconds;

/// Reads two polynomials and the resultant in their last variable from standard input, and prints the milliseconds.
pub fn from_input() {
    let polys = Statements::parse(&std::io::read_to_string(std::io::stdin()).unwrap()).unwrap().equations().unwrap();
    let (time, resultant) = milliseconds(|| sylvester(&polys[0], &polys[1], 1, Interpolation::Automatic));
    assert!(resultant == polys[2], "the resultants differ");
    println!("{time}");
}
