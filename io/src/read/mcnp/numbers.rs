//! A deck's numbers, in Fortran's notation, and the shortcuts that stand for runs of them.

use rug::Rational;
use selvedge_model::quoted;

use crate::read::cells::Allowance;
use crate::read::number::Number;

/// Reads a number such as `1.5`, `1.5d-3` or `1.5-3`.
pub fn real(word: &str) -> Result<Rational, String> {
    let fortran = || match word.rfind(['+', '-']).filter(|&sign| sign > 0 && !word.contains(['d', 'e'])) {
        Some(sign) => format!("{}e{}", &word[..sign], &word[sign..]),
        None => word.replace('d', "e"),
    };
    Ok(Number::parse(word).or_else(|cause| Number::parse(&fortran()).map_err(|_| cause))?.exact())
}

pub fn integer(value: &Rational) -> Result<i64, String> {
    let whole = value.numer().to_i32().filter(|_| value.is_integer());
    whole.map(i64::from).ok_or_else(|| format!("{} is not a whole number", value.to_f64()))
}

pub fn whole(word: &str) -> Result<i64, String> {
    word.parse::<i32>().map(i64::from).or_else(|_| integer(&real(word)?))
}

pub fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split([' ', '\n', '=', ',']).filter(|word| !word.is_empty())
}

/// The count before a shortcut's letters, which is 1 if it is left out.
pub fn count(word: &str, letters: &str) -> Option<usize> {
    word.strip_suffix(letters)
        .and_then(|count| if count.is_empty() { Some(1) } else { count.parse::<u32>().ok() })
        .map(|count| count as usize)
}

/// The entries of a card. Those that `J` jumps over are absent.
pub fn entries(text: &str, allowance: &mut Allowance) -> Result<Vec<Option<Rational>>, String> {
    // A number takes far more room than an entry of a lattice.
    const COST: usize = 20;
    let (mut entries, mut words) = (Vec::<Option<Rational>>::new(), words(text));
    while let Some(word) = words.next() {
        let last =
            entries.last().cloned().flatten().ok_or_else(|| format!("the shortcut {} follows no number", quoted(word)));
        let steps = [("i", false), ("ilog", true), ("log", true)]
            .iter()
            .find_map(|&(own, is_log)| Some((count(word, own)?, is_log)));
        if let Some(count) = count(word, "j").or(count(word, "r")) {
            allowance.spend(count * COST)?;
            entries.extend(std::iter::repeat_n(if word.ends_with('j') { None } else { Some(last?) }, count));
        } else if let Some((count, is_log)) = steps {
            allowance.spend(count * COST)?;
            let (from, to) = (last?, real(words.next().ok_or("an interpolation has no end")?)?);
            for share in (1..=count).map(|step| Rational::from((step, count + 1))) {
                let curved =
                    || Rational::from_f64(from.to_f64() * libm::pow(to.to_f64() / from.to_f64(), share.to_f64()));
                let value = if is_log { curved() } else { Some(Rational::from(&to - &from) * &share + &from) };
                entries.push(Some(value.ok_or("a logarithmic interpolation passes through zero")?));
            }
            entries.push(Some(to));
        } else if let Some(factor) = word.strip_suffix('m') {
            let product = last? * real(factor)?;
            let is_short = product.numer().significant_bits() + product.denom().significant_bits() < 300;
            entries.push(Some(is_short.then_some(product).ok_or("a product has too many digits")?));
        } else {
            entries.push(Some(real(word)?));
        }
    }
    Ok(entries)
}
