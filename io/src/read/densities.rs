//! Tables of densities: CSV with a material and its density in each row, or BRL-CAD's `.density`.

use std::path::Path;

use selvedge_model::{Error, Place, Problem, quoted};

use super::{read_file, text};

/// The names and numbers of materials, with their densities in g/cm³.
pub type Densities = Vec<(String, f64)>;

fn density(word: &str) -> Result<f64, String> {
    let value = word.trim().replace(',', ".").parse().ok().filter(|value| (0.0..1e100).contains(value));
    value.ok_or_else(|| format!("{} is no density", quoted(word)))
}

/// The g/cm³ in the unit that a heading names.
fn scale_of(heading: &str) -> Option<f64> {
    let heading = heading.to_lowercase().replace(' ', "");
    [("kg/m", 1e-3), ("g/c", 1.0)].into_iter().find(|(unit, _)| heading.contains(unit)).map(|(_, scale)| scale)
}

/// A line of a `.density` file has a number, a density and a name.
fn of_brlcad(line: &str) -> Result<Densities, String> {
    let (number, rest) = line.split_once(char::is_whitespace).ok_or("a line needs a number and a density")?;
    let (value, name) = rest.trim_start().split_once(char::is_whitespace).unwrap_or((rest, ""));
    let (number, value) =
        (number.parse::<i64>().map_err(|_| format!("{} is no material's number", quoted(number)))?, density(value)?);
    Ok([number.to_string(), name.trim().into()]
        .into_iter()
        .filter(|key| !key.is_empty())
        .map(|key| (key, value))
        .collect())
}

/// Reads a file.
pub fn open_densities(path: &Path) -> Result<Densities, Error> {
    let file = path.display().to_string();
    parse_densities(
        &file,
        &read_file(path).map_err(|cause| Error::Unreadable { file: file.clone(), cause: cause.to_string() })?,
    )
}

/// Reads a table from memory. `file` is its name in messages.
pub fn parse_densities(file: &str, bytes: &[u8]) -> Result<Densities, Error> {
    let text = text::decode(bytes);
    let problem = |line: usize, cause: String| {
        Error::from(Problem { file: file.into(), place: Place::Line(line), object: None, cause })
    };
    let first = text::first_line(&text)
        .ok_or_else(|| Error::Unreadable { file: file.into(), cause: "the table is empty".into() })?;
    if of_brlcad(first).is_ok() {
        let lines = (1..)
            .zip(text.lines())
            .map(|(number, line)| (number, line.split(['#', '\0']).next().unwrap_or_default().trim()));
        let rows = lines
            .filter(|(_, line)| !line.is_empty())
            .map(|(number, line)| of_brlcad(line).map_err(|cause| problem(number, cause)));
        return Ok(rows.collect::<Result<Vec<_>, _>>()?.concat());
    }
    // What comes before the heading is a title.
    let is_heading = |line: &str| line.to_lowercase().contains("dens") && line.contains([',', ';', '\t']);
    let has_number = |line: &str| line.split([',', ';', '\t']).skip(1).any(|field| density(field).is_ok());
    let above = (1..).zip(text.lines()).take_while(|(_, line)| !has_number(line));
    let (start, first) = above.filter(|(_, line)| is_heading(line)).last().unwrap_or((1, first));
    let delimiter = [b'\t', b';'].into_iter().find(|own| first.as_bytes().contains(own)).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let (mut table, mut columns, mut scale, mut is_first) = (Vec::new(), [0, 1], 1.0, true);
    for row in reader.records() {
        let row = row.map_err(|error| Error::Unreadable { file: file.into(), cause: error.to_string() })?;
        let (line, field) =
            (row.position().map_or(1, |own| own.line() as usize), |column: usize| row.get(column).unwrap_or_default());
        let is_remark =
            (field(0).starts_with('#') && density(field(1)).is_err()) || field(0).eq_ignore_ascii_case("sep=");
        if line < start || row.iter().all(str::is_empty) || is_remark {
            continue;
        }
        let unit = scale_of(field(columns[1])).filter(|_| !field(columns[1]).starts_with(char::is_numeric));
        let find = |word: &str| row.iter().position(|heading| heading.to_lowercase().contains(word));
        match (density(field(columns[1])), std::mem::take(&mut is_first)) {
            (Ok(value), _) => table.push((field(columns[0]).into(), value * scale)),
            (Err(_), true)
                if row.len() > 1 && !field(1).starts_with(|own: char| own.is_ascii_digit() || own == '-') =>
            {
                let value = find("dens").unwrap_or(1);
                columns = [
                    find("material").or(find("name")).filter(|&key| key != value).unwrap_or(usize::from(value == 0)),
                    value,
                ];
                scale = scale_of(field(value)).unwrap_or(1.0);
            }
            (Err(_), _) if table.is_empty() && unit.is_some() => scale = unit.unwrap_or(scale),
            (Err(cause), _) => return Err(problem(line, cause)),
        }
    }
    Ok(table)
}
