//! The solids of `in` that are read as the `put` of the same solid, with their lengths in millimetres.

use rug::ops::Pow;
use rug::{Integer, Rational};
use selvedge_model::quoted;

use super::answers::{Answers, require};

const IDENTITY: &str = "{1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1}";

/// The words after `put`, if the kind is one of these.
pub fn words(name: &str, kind: &str, answers: &mut Answers) -> Result<Option<String>, String> {
    let keys = match kind {
        "bot" => bot(answers),
        "ebm" => ebm(answers),
        "vol" => vol(answers),
        "dsp" => dsp(answers),
        "submodel" => submodel(answers),
        _ => return Ok(None),
    }?;
    Ok(Some(format!("{} {kind} {keys}", escaped(name))))
}

/// The word of a list that stands for some text.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '\n' => "\\n".into(),
        _ if c.is_ascii() && !c.is_ascii_alphanumeric() => format!("\\{c}"),
        _ => c.to_string(),
    };
    if text.is_empty() { "{}".into() } else { text.chars().map(escape).collect() }
}

/// The next length. It is a product of decimals, so it is written exactly.
fn length(answers: &mut Answers) -> Result<String, String> {
    let length = answers.length()?;
    let [twos, fives] = [2, 5].map(|factor| length.denom().clone().remove_factor(&Integer::from(factor)).1);
    let places = twos.max(fives);
    Ok(format!("{}e-{places}", (length * Rational::from(10).pow(places)).numer()))
}

fn vector(answers: &mut Answers) -> Result<String, String> {
    Ok(format!("{{{} {} {}}}", length(answers)?, length(answers)?, length(answers)?))
}

fn list(count: usize, mut item: impl FnMut() -> Result<String, String>) -> Result<String, String> {
    (0..count).map(|_| item().map(|item| item + " ")).collect()
}

fn bot(answers: &mut Answers) -> Result<String, String> {
    let (vertices, faces) = (answers.count("the number of vertices", 3)?, answers.count("the number of triangles", 1)?);
    let (mode, orientation) = (answers.count("its mode", 0)?, answers.count("its orientation", 0)?);
    require((1..=3).contains(&mode), "its mode is not 1 (surface), 2 (solid) or 3 (plate)")?;
    require((1..=3).contains(&orientation), "its orientation is not 1 (none), 2 (counter-clockwise) or 3 (clockwise)")?;
    let points = list(vertices, || vector(answers))?;
    let mut corner = || answers.count("a triangle's vertex", 0);
    let triangles = list(faces, || Ok(format!("{{{} {} {}}}", corner()?, corner()?, corner()?)))?;
    let (mode, orientation) = (["surf", "volume", "plate"][mode - 1], ["no", "rh", "lh"][orientation - 1]);
    let keys = format!("mode {mode} orient {orientation} V {{{points}}} F {{{triangles}}}");
    if mode != "plate" {
        return Ok(keys);
    }
    let mut sides = Vec::new();
    let thicknesses = list(faces, || {
        let side = answers.count("a face's mode", 0)?;
        require(side <= 1, "a face's mode is not 0 (centred) or 1 (appended)")?;
        sides.push(side);
        length(answers)
    })?;
    // The first face is the lowest bit of the last byte.
    let byte = |bits: &[usize]| format!("{:02x}", bits.iter().rfold(0, |byte, bit| 2 * byte + bit));
    Ok(format!("{keys} T {{{thicknesses}}} fm {}", String::from_iter(sides.chunks(8).rev().map(byte))))
}

/// Where the samples are: `f` for a file or `o` for an object, and its name.
fn samples(answers: &mut Answers) -> Result<(char, String), String> {
    let source = answers.word("'f' or 'o'")?;
    let letter = source.chars().next().unwrap_or_default().to_ascii_lowercase();
    require(
        matches!(letter, 'f' | 'o'),
        &format!("{} is neither f, for a file, nor o, for an object", quoted(&source)),
    )?;
    Ok((letter, escaped(&answers.word("the name of its data")?)))
}

fn grid(answers: &mut Answers) -> Result<(usize, usize), String> {
    Ok((answers.count("its number of samples along x", 0)?, answers.count("its number of samples along y", 0)?))
}

fn ebm(answers: &mut Answers) -> Result<String, String> {
    let ((source, name), (x, y), height) = (samples(answers)?, grid(answers)?, length(answers)?);
    Ok(format!("{} {name} W {x} N {y} H {height} M {IDENTITY}", source.to_ascii_uppercase()))
}

fn vol(answers: &mut Answers) -> Result<String, String> {
    let ((source, name), (x, y)) = (samples(answers)?, grid(answers)?);
    let z = answers.count("its number of samples along z", 0)?;
    let (low, high) = (answers.count("its lower threshold", 0)?, answers.count("its upper threshold", 0)?);
    let size = vector(answers)?;
    Ok(format!("src {source} name {name} w {x} n {y} d {z} lo {low} hi {high} size {size} mat {IDENTITY}"))
}

fn dsp(answers: &mut Answers) -> Result<String, String> {
    let ((source, name), (x, y)) = (samples(answers)?, grid(answers)?);
    let smooth = answers.count("whether its normals are smooth", 0)?;
    let cut = match answers.word("its direction of cut")?.chars().next() {
        Some('a' | 'A') => Some('a'),
        other => other.filter(|letter| matches!(letter, 'l' | 'L')),
    };
    let cut = cut.ok_or("its direction of cut is not ad, lR or Lr")?;
    let (cell, rise) = (length(answers)?, length(answers)?);
    let matrix = format!("{{{cell} 0 0 0 0 {cell} 0 0 0 0 {rise} 0 0 0 0 1}}");
    Ok(format!("src {source} name {name} w {x} n {y} sm {smooth} cut {cut} stom {matrix}"))
}

fn submodel(answers: &mut Answers) -> Result<String, String> {
    let (top, method) = (escaped(&answers.word("the name of its tree")?), answers.count("its method", 0)?);
    Ok(format!("file {} treetop {top} meth {method}", escaped(&answers.word("the name of its file")?)))
}

#[cfg(test)]
mod tests {
    use super::super::commands::Commands;
    use super::*;

    /// The `put` of a solid that is given in inches.
    fn put(kind: &str, arguments: &str) -> String {
        let (mut commands, inch) = (Commands::new(arguments), Rational::from((254, 10)));
        let command = commands.next().unwrap();
        words("s", kind, &mut Answers::new(command, 0, &mut commands, &inch)).unwrap().unwrap()
    }

    #[test]
    fn sampled_solids_get_the_keys_of_put_and_millimetres() {
        assert_eq!(put("ebm", "o {a b} 3 4 0.5"), format!("s ebm O a\\ b W 3 N 4 H 127e-1 M {IDENTITY}"));
        let vol = format!("s vol src f name v w 2 n 3 d 4 lo 5 hi 6 size {{254e-1 508e-1 254e-0}} mat {IDENTITY}");
        assert_eq!(put("vol", "File v 2 3 4 5 6 1 2 10"), vol);
        let dsp = "s dsp src f name d w 2 n 3 sm 0 cut L stom {254e-0 0 0 0 0 254e-0 0 0 0 0 254e-2 0 0 0 0 1}";
        assert_eq!(put("dsp", "f d 2 3 0 Lr 10 .1"), dsp);
        assert_eq!(put("submodel", "all 0 \"\""), "s submodel file {} treetop all meth 0");
    }

    #[test]
    fn the_first_face_of_a_plate_is_the_last_bit() {
        let sides = ["1 5 ", "0 5 ", "1 5 ", &"0 5 ".repeat(6), "1 10"].concat();
        let put = put("bot", &format!("3 10 3 1 0 0 0 5 0 0 0 5 0 {}{sides}", "0 1 2 ".repeat(10)));
        assert!(put.starts_with("s bot mode plate orient no V {{0e-0 0e-0 0e-0} {127e-0 0e-0 0e-0} "), "{put}");
        assert!(put.ends_with("127e-0 254e-0 } fm 0205"), "{put}");
    }
}
