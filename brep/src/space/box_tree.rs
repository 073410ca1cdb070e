//! Finds, among many boxes, those that pass a test.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, SelectionFunction};
use smallvec::SmallVec;

use super::Bounds;
use crate::parallel;

type Entry = GeomWithData<Rectangle<[f64; 3]>, usize>;

/// Up to this many boxes, a scan beats a tree.
const FEW: usize = 48;
const BLOCK: usize = 2048;

/// A fixed list of boxes.
#[derive(Debug)]
pub(crate) struct BoxTree {
    boxes: Vec<Bounds>,
    tree: Option<RTree<Entry>>,
}

struct Passing<F>(F);

impl<F: Fn(&Bounds) -> bool> SelectionFunction<Entry> for Passing<F> {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 3]>) -> bool {
        self.0(&Bounds { low: envelope.lower(), high: envelope.upper() })
    }
}

impl BoxTree {
    pub(crate) fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let boxes: Vec<_> = boxes.into_iter().collect();
        let tree = (boxes.len() > FEW).then(|| {
            let occupied = boxes.iter().enumerate().filter(|(_, bounds)| !bounds.is_empty());
            RTree::bulk_load(occupied.map(|(i, b)| Entry::new(Rectangle::from_corners(b.low, b.high), i)).collect())
        });
        Self { boxes, tree }
    }

    pub(crate) fn bounds(&self, index: usize) -> &Bounds {
        &self.boxes[index]
    }

    /// The indices, in rising order, of the boxes that pass. A box that contains one that passes must pass too.
    pub(crate) fn passing(&self, test: impl Fn(&Bounds) -> bool) -> SmallVec<[usize; 16]> {
        let passes = |&index: &usize| test(&self.boxes[index]);
        let Some(tree) = &self.tree else { return (0..self.boxes.len()).filter(passes).collect() };
        let near = tree.locate_with_selection_function(Passing(&test)).map(|entry| entry.data);
        let mut found: SmallVec<_> = near.filter(passes).collect();
        found.sort_unstable();
        found
    }

    pub(crate) fn meeting(&self, bounds: &Bounds) -> SmallVec<[usize; 16]> {
        self.passing(|other| other.meets(bounds))
    }

    /// Each pair of boxes that meet, once, with the lower index first.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let earlier =
            |j: usize| self.meeting(&self.boxes[j]).into_iter().take_while(move |&i| i < j).map(move |i| [i, j]);
        // A block at a time, since all the pairs of a heap of boxes would not fit in memory.
        let block = move |first: usize| {
            parallel::map_small(BLOCK.min(self.boxes.len() - first), |j| {
                SmallVec::<[_; 3]>::from_iter(earlier(first + j))
            })
        };
        (0..self.boxes.len()).step_by(BLOCK).flat_map(block).flatten()
    }
}
