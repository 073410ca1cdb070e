//! Asks a tree what is around a probe.

use selvedge_kernel::number::Precision;
use smallvec::SmallVec;

use super::{Content, Tree, deeper};
use crate::csg::Operator;
use crate::geometry::space::{Region, Volume};
use crate::prepare::scene::labels::{Label, NOTHING, SOLID};
use crate::prepare::scene::{Body, Probe, Truth};

impl Tree {
    /// Where the probe is inside the solid.
    pub(crate) fn contains<P: Precision>(&self, probe: &Probe<P>, bodies: &[Body]) -> Truth {
        self.value(self.nodes.len() - 1, 0, probe, &self.foci.of_box(&probe.bounds), bodies)
    }

    /// Where the value of any part may change across the probe's surface.
    pub(crate) fn changes<P: Precision>(&self, probe: &Probe<P>, bodies: &[Body]) -> Truth {
        let mut changes = Truth::FALSE;
        self.for_each_part(probe, bodies, |_, value| changes = changes | value.changes());
        changes
    }

    /// The label behind and before the probe's surface on each side, if all are known. Places that are not `wanted`
    /// have none.
    #[inline]
    pub(crate) fn labels<P: Precision>(
        &self,
        probe: &Probe<P>,
        bodies: &[Body],
        wanted: Truth,
    ) -> Option<[[Label; 2]; 2]> {
        let mut firsts = [(Label::MAX, true); 4];
        self.for_each_part(probe, bodies, |label, value| {
            for (place, first) in firsts.iter_mut().enumerate() {
                let value = (value & wanted).at(place);
                if value != Some(false) && label < first.0 {
                    *first = (label, value.is_some());
                }
            }
        });
        let [a, b, c, d] = firsts.map(|(label, _)| if label == Label::MAX { NOTHING } else { label });
        firsts.iter().all(|(_, is_known)| *is_known).then_some([[a, b], [c, d]])
    }

    /// Hands over the value of each part that is near the probe.
    #[inline]
    fn for_each_part<P: Precision>(&self, probe: &Probe<P>, bodies: &[Body], mut take: impl FnMut(Label, Truth)) {
        let at = self.foci.of_box(&probe.bounds);
        let mut pending = SmallVec::<[usize; 16]>::from_elem(self.nodes.len() - 1, 1);
        while let Some(node) = pending.pop() {
            match self.nodes[node] {
                (Content::Beside(left, right), bounds) => {
                    pending.extend([left, right].into_iter().filter(|_| bounds.meets(&at)))
                }
                (Content::Part(label, _), _) => take(label, self.value(node, 0, probe, &at, bodies)),
                _ => take(SOLID, self.value(node, 0, probe, &at, bodies)),
            }
        }
    }

    fn value<P: Precision>(&self, node: usize, depth: usize, probe: &Probe<P>, at: &Region, bodies: &[Body]) -> Truth {
        let (content, bounds) = &self.nodes[node];
        match *content {
            _ if !bounds.meets(at) => Truth::FALSE,
            Content::Constant(value) => Truth::everywhere(Some(value)),
            Content::Body(body) => bodies[body].contains(probe),
            Content::Part(_, node) => self.value(node, depth, probe, at, bodies),
            Content::Beside(left, right) => {
                self.value(left, depth, probe, at, bodies) | self.value(right, depth, probe, at, bodies)
            }
            // Looking at the stack costs more than most nodes do.
            Content::Operation(..) if depth == 16 => deeper(|| self.value(node, 0, probe, at, bodies)),
            Content::Operation(operator, left, right) => {
                let value = |node: usize| self.value(node, depth + 1, probe, at, bodies);
                match (operator, value(left)) {
                    (Operator::Union, Truth::TRUE) => Truth::TRUE,
                    (Operator::Intersection | Operator::Difference, Truth::FALSE) => Truth::FALSE,
                    (Operator::Union, left) => left | value(right),
                    (Operator::Intersection, left) => left & value(right),
                    (Operator::Difference, left) => left & !value(right),
                    (Operator::Xor, left) => left ^ value(right),
                }
            }
        }
    }
}
