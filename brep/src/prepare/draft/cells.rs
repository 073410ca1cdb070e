//! Cuts a polygon into convex cells along the lines of its own sides.
//!
//! No other line bounds a cell, so the cells still fit together when snapping moves a side.

use rug::Rational;

use crate::csg::Vector;

/// A convex polygon, counter-clockwise. Each corner has the side that follows it: its number, and whether the cell is
/// on its left. The sides of the first box have none.
type Cell = Vec<(Vector, Option<(usize, bool)>)>;

/// What is left of a side within a cell.
type Piece = (usize, [Vector; 2]);

/// Positive on the left of a side.
fn height([start, end]: &[&Vector; 2], point: &Vector) -> Rational {
    (*end - start).cross(&(point - start))[2].clone()
}

/// The point between two at which a height that changes sign between them is zero.
fn crossing([a, b]: [&Vector; 2], [from, to]: [&Rational; 2]) -> Option<Vector> {
    Rational::from(from * to).is_negative().then(|| a + &(&(b - a) * &(from / Rational::from(from - to))))
}

/// The convex cells that the sides enclose by the even-odd rule, each as its sides, with whether it is on their left.
pub(super) fn convex_cells(sides: &[[&Vector; 2]]) -> Vec<Vec<(usize, bool)>> {
    let reach = sides.iter().flatten().flat_map(|point| &point.0).map(|value| value.clone().abs()).max();
    let reach = reach.unwrap_or_default() * 2u32;
    let all: Cell = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(|[x, y]| (&Vector::new(x, y, 0) * &reach, None)).into();
    let pieces: Vec<Piece> = sides.iter().map(|ends| ends.map(Vector::clone)).enumerate().collect();
    let (mut pending, mut cells) = (vec![(all, pieces)], Vec::new());
    // Each cut takes one piece out of both halves.
    while let Some((cell, pieces)) = pending.pop() {
        match pieces.first() {
            Some(&(side, _)) => pending.extend([false, true].map(|left| half(&cell, &pieces, sides, (side, left)))),
            None if is_enclosed(&cell, sides) => cells.push(cell.into_iter().filter_map(|(_, side)| side).collect()),
            None => {}
        }
    }
    cells
}

/// The part of a cell, and of its pieces, that is on one hand of a side which crosses it.
fn half(cell: &Cell, pieces: &[Piece], sides: &[[&Vector; 2]], (side, left): (usize, bool)) -> (Cell, Vec<Piece>) {
    let level = |point: &Vector| if left { height(&sides[side], point) } else { -height(&sides[side], point) };
    let mut part = Cell::new();
    for ((corner, along), (next, _)) in cell.iter().zip(cell.iter().cycle().skip(1)) {
        let [from, to] = [corner, next].map(level);
        if !from.is_negative() {
            part.push((corner.clone(), if from.is_zero() && to.is_negative() { Some((side, left)) } else { *along }));
        }
        let onward = if to.is_negative() { Some((side, left)) } else { *along };
        part.extend(crossing([corner, next], [&from, &to]).map(|point| (point, onward)));
    }
    let clipped = |(index, [start, end]): &Piece| {
        let [from, to] = [start, end].map(level);
        let inner = if from.is_positive() { start } else { Some(end).filter(|_| to.is_positive())? };
        let ends = crossing([start, end], [&from, &to]).map(|point| [inner.clone(), point]);
        Some((*index, ends.unwrap_or_else(|| [start.clone(), end.clone()])))
    };
    (part, pieces.iter().filter_map(clipped).collect())
}

/// Whether a ray from the middle of a cell crosses an odd number of sides.
fn is_enclosed(cell: &Cell, sides: &[[&Vector; 2]]) -> bool {
    let middle = &cell.iter().fold(Vector::default(), |sum, (corner, _)| &sum + corner) / &Rational::from(cell.len());
    let crosses = |side: &&[&Vector; 2]| {
        let [from, to] = side.map(|end| end[1] > middle[1]);
        from != to && height(side, &middle).is_positive() == to
    };
    sides.iter().filter(crosses).count() % 2 == 1
}
