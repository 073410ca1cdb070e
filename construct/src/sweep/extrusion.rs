//! Straight sweeps, whose top may be larger or smaller than their base.

use rug::Rational;
use selvedge_model::csg::{Affine, Bend, Compound, Csg, Primitive, Vector};

use super::skin::skin;
use crate::figure::{Figure, Tile};
use crate::{Error, Result};

/// A tile whose top is stretched unevenly: an ellipse along the axes, or a polygon whose sides are.
fn stretched(tile: &Tile, height: &Vector, top: &Affine) -> Result<Primitive> {
    let no_form = Error::NoCurvedForm("an uneven scale warps each side that is not along an axis");
    if let Some(Affine { axes: [a, b, _], origin }) = tile.as_disc() {
        let [x, y] = [0, 1].map(|i| Vector::new(&a[i], &b[i], 0));
        (x.direction().dot(&y.direction()).abs() < 1e-10).then_some(()).ok_or(no_form)?;
        let axes = [(0, x), (1, y)].map(|(i, row)| &Vector::axis(i) * &crate::numbers::ROUNDING.norm(&row));
        let height = &(&top.vector(&origin) + height) - &origin;
        return Ok(Primitive::Cone { base: origin, height, top: axes.each_ref().map(|axis| top.vector(axis)), axes });
    }
    let alone = Figure::new(tile.name.clone(), tile.outline.clone()).mapped(&tile.placement);
    let outline = if alone.is_straight() { alone.outline(0.0)? } else { return Err(no_form) };
    outline.sides().all(|(side, end)| (0..2).any(|i| side.start[i] == end[i])).then_some(()).ok_or(no_form)?;
    let base: Vec<_> = outline.sides().map(|(side, _)| side.start.clone()).collect();
    let raised = base.iter().map(|corner| &top.vector(corner) + height).collect();
    Ok(skin(&outline, vec![base, raised], false, |_, _| true))
}

/// What a figure sweeps as it moves by `height`, while its coordinates grow evenly to `scale` times themselves.
pub fn extrude(figure: &Figure, height: &Vector, [x, y]: &[Rational; 2]) -> Result<Csg> {
    figure.solid(|tile| {
        if x != y {
            stretched(tile, height, &Affine::scaling(&Vector::new(x, y, 1)))
        } else if *x != 1 && tile.outline.sides().any(|(side, _)| matches!(side.bend, Bend::Bezier(_))) {
            Err(Error::NoCurvedForm("it scales a Bézier curve"))
        } else {
            Ok(Compound::from(tile.prism(height, x)).into())
        }
    })
}
