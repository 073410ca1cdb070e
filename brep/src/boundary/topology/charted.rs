//! A sheet together with the faces that its cells belong to.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use selvedge_kernel::arrangement::{Cells, HalfArc};
use selvedge_kernel::certify;
use selvedge_kernel::number::{Double, Dyadic, Enclosure, Precision};
use selvedge_kernel::polynomial::Axis;

use crate::boundary::sheet::Sheet;
use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::{Bounds, BoxTree, generic_direction};

#[derive(Debug)]
pub(crate) struct Charted {
    divided: Arc<Divided>,
    /// The face of each cell.
    pub(crate) faces: Vec<Option<FaceId>>,
}

/// A sheet and its cells, which the excerpts of a boundary share with it.
#[derive(Debug)]
pub(crate) struct Divided {
    pub(crate) sheet: Sheet,
    pub(crate) cells: Cells,
    /// On a surface that meets itself, whether each vertex of the chart is one of the boundary.
    pub(crate) corners: Vec<bool>,
    /// The range of `u` of each arc, along all three axes.
    ranges: OnceLock<Box<BoxTree>>,
}

impl Deref for Charted {
    type Target = Divided;

    fn deref(&self) -> &Divided {
        &self.divided
    }
}

fn column(u: &impl Enclosure) -> Bounds {
    Bounds::around(&[u.to_interval(); 3])
}

impl Charted {
    pub(crate) fn new(sheet: Sheet, cells: Cells, faces: Vec<Option<FaceId>>, corners: Vec<bool>) -> Self {
        Self { divided: Divided { sheet, cells, corners, ranges: OnceLock::new() }.into(), faces }
    }

    /// The same sheet, with other faces or none in the place of its own.
    pub(super) fn renamed(&self, name: impl Fn(FaceId) -> Option<FaceId>) -> Self {
        Self { divided: self.divided.clone(), faces: self.faces.iter().map(|face| face.and_then(&name)).collect() }
    }

    fn ranges(&self) -> &BoxTree {
        let arrangement = &self.sheet.arrangement;
        let range = |arc: usize| {
            let [low, high] = arrangement.arcs[arc].ends.map(|end| {
                let bounds = arrangement.vertices[end].place.u().map(|u| column(&u.enclose(Double)));
                bounds.filter(Bounds::is_finite).unwrap_or(Bounds::ALL)
            });
            Bounds { low: low.low, high: high.high }
        };
        self.ranges.get_or_init(|| BoxTree::new(self.sheet.arcs().map(range)).into())
    }

    /// The face at a point of the chart. The outer answer is `None` unless the enclosures tell.
    pub(crate) fn face_at<P: Precision>(&self, p: P, at: &[P::Real; 2]) -> Option<Option<FaceId>> {
        Some(self.faces[self.cell_at(p, at)?])
    }

    pub(super) fn cell_at<P: Precision>(&self, p: P, at: &[P::Real; 2]) -> Option<usize> {
        let line = Some(column(&at[0])).filter(Bounds::is_finite).unwrap_or(Bounds::ALL);
        if let Some(half) = self.sheet.arrangement.facing_side(p, at, self.ranges().meeting(&line))? {
            return Some(self.cells.left(half));
        }
        let mut cell = self.cells.outer[0].cell;
        for run in &self.cells.outer {
            if run.start.as_ref().map_or(Some(true), |start| Some(start.enclose(p).compare(&at[0])?.is_lt()))? {
                cell = run.cell;
            }
        }
        Some(cell)
    }

    /// An exact point of the chart inside a face, near a half-arc of its boundary if it has one. Each `draw` gives
    /// another.
    pub(crate) fn point_inside(&self, brep: &Brep, face: FaceId, beside: Option<HalfArc>, draw: u32) -> [Dyadic; 2] {
        let Some(half) = beside else { return [0, 1].map(|i| Dyadic::Double(generic_direction(draw)[i])) };
        let arrangement = &self.sheet.arrangement;
        let (across, leftward) = match self.sheet.component_of(half.arc()).parameter() {
            Axis::U => (1, half.is_forward()),
            Axis::V => (0, !half.is_forward()),
        };
        certify!(|p| {
            // On an arc that is too short for doubles, all draws would round to one point.
            let sample = arrangement.sample(half.arc(), draw + p.bits());
            (p.bits() > Double.bits() || matches!(sample, Dyadic::Double(_))).then_some(())?;
            let on_arc = arrangement.point_at(p, half.arc(), &sample.enclose(p))?;
            let halvings =
                (1..).map(|step| step * (step + 1) / 2).take_while(|&halvings| halvings < i64::from(p.bits()));
            halvings.into_iter().find_map(|halvings| {
                let mut at = on_arc.each_ref().map(Enclosure::centre);
                at[across] = at[across].add(&p.exact(if leftward { 0.731 } else { -0.731 }).shift(-halvings)).centre();
                let is_cut_out = || {
                    Some(
                        brep.inlays.contains_key(&face)
                            && brep.is_cut_out(p, face, &self.sheet.chart.map.point(p, &at)?)?,
                    )
                };
                (self.face_at(p, &at)? == Some(face) && !is_cut_out()?).then(|| at.each_ref().map(Enclosure::to_dyadic))
            })
        })
    }
}
