//! The centres and axes that many surfaces of a part have in common, and bounds on the distance from the nearest.
//!
//! The boxes of concentric shells all meet, but their distances from the centre do not. Like a box, a [`Ring`] only ever
//! proves that things are apart, so any choice of foci is sound.

use std::array::from_fn;
use std::cmp::Reverse;

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Interval};

use crate::geometry::space::enclosed::{Enclosed, around, exactly, longest};
use crate::geometry::space::{Bounds, Extent, Region, Ring, Vec3};
use crate::geometry::surface::{Canonical, Curved, Embedding, Surface};

/// So many surfaces make a focus.
const LEAST_SURFACES: usize = 16;
const MOST_FOCI: usize = 8;

/// The distance of a point is the length of the image of its offset, under a map that stretches nothing.
#[derive(Clone, Debug)]
struct Focus {
    centre: Vec3,
    rows: [Enclosed; 3],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Foci(Vec<Focus>);

/// How many of its canonical coordinates a surface goes round in.
fn round_axes(curved: &Curved) -> Option<usize> {
    match &curved.shape {
        Canonical::Sphere => Some(3),
        Canonical::Ruled { slopes: [m, n], .. } if m == n => Some(2),
        Canonical::Torus { .. } => Some(2),
        _ => None,
    }
}

/// The map under which a surface is round, with its largest stretch about 1.
fn rounding_map(embedding: &Embedding, axes: usize) -> Matrix3<f64> {
    let map = Matrix3::from_fn(|i, j| if i < axes { embedding.inverse[(i, j)] } else { 0.0 });
    map / (map * map.transpose()).abs().row_sum().max().sqrt() * (1.0 - 1e-9)
}

/// Bounds on the shortest and the longest image of a unit vector under a map with these columns, by Gershgorin's discs.
fn stretches(columns: &[Enclosed]) -> [f64; 2] {
    let disc = |own: usize| {
        let size = |other: usize| span([-1.0, 1.0]).mul(&dot(&columns[own], &columns[other]));
        let others = (0..columns.len()).filter(|&other| other != own);
        others.fold(dot(&columns[own], &columns[own]), |disc, other| disc.add(&size(other)))
    };
    let ends = (0..columns.len())
        .map(disc)
        .fold([f64::INFINITY, 0.0], |[low, high], disc| [disc.low().min(low), disc.high().max(high)]);
    [ends[0].max(0.0).sqrt().next_down(), ends[1].sqrt().next_up()]
}

fn span([low, high]: [f64; 2]) -> Interval {
    Interval::exact(low).hull(&Interval::exact(high))
}

impl Focus {
    fn image(&self, vector: &Enclosed) -> Enclosed {
        self.rows.each_ref().map(|row| dot(row, vector))
    }

    fn offset(&self, point: &Enclosed) -> Enclosed {
        self.image(&from_fn(|i| point[i].sub(&Interval::exact(self.centre[i]))))
    }

    fn of_box(&self, bounds: &Bounds) -> Ring {
        let offset = self.offset(&from_fn(|i| span([bounds.low[i], bounds.high[i]])));
        let nearest = offset.map(|coordinate| Interval::exact(coordinate.low().max(-coordinate.high()).max(0.0)));
        Ring { low: dot(&nearest, &nearest).low().max(0.0).sqrt().next_down(), high: longest(&offset) }
    }

    fn of_extent(&self, extent: &Extent) -> Ring {
        let points = extent.points.iter().map(|point| longest(&self.offset(&exactly(point))));
        let blobs = extent.blobs.iter().map(|blob| {
            let [_, radius] = stretches(&blob.axes.map(|axis| self.image(&exactly(&axis))));
            (longest(&self.offset(&exactly(&blob.centre))) + radius).next_up()
        });
        let high = (points.chain(blobs).fold(0.0, f64::max) + extent.margin).next_up();
        self.of_box(&extent.bounds).intersection(Ring { high, ..Ring::ALL })
    }

    /// The distances of the points of a round surface that are in an extent. Outside a quadric, none is less.
    fn of_surface(&self, curved: &Curved, extent: &Extent) -> Ring {
        let Some(axes) = round_axes(curved) else { return Ring::ALL };
        let Embedding { axes: frame, origin, .. } = &curved.embedding;
        let mut columns: [Enclosed; 3] = from_fn(|i| self.image(&around(&frame.column(i).into())));
        columns[1] = columns[1].map(|entry| entry.div(&curved.roundness()).unwrap_or(entry));
        let (radii, heights) = curved.radii(extent);
        let slip =
            Interval::rounded(0.0, longest(&self.offset(&around(origin)))).add(&heights.scale(longest(&columns[2])));
        let ([least, most], slip) = (stretches(&columns[..axes]), slip.high().max(-slip.low()));
        let distance =
            |radius: f64, stretch: f64, slip: f64| Interval::exact(radius).scale(stretch).add(&Interval::exact(slip));
        let (inner, outer) = (radii.low().max(-radii.high()).max(0.0), radii.high().max(-radii.low()));
        Ring::ALL.intersection(Ring {
            low: distance(inner, least.max(0.0), -slip).low(),
            high: distance(outer, most, slip).high(),
        })
    }
}

impl Foci {
    /// The foci of some surfaces, which are in a box.
    pub(crate) fn new<'a>(
        surfaces: impl Iterator<Item = &'a Surface> + Clone,
        bounds: impl FnOnce() -> Bounds,
    ) -> Self {
        let round =
            surfaces.filter_map(|surface| surface.as_curved().and_then(|curved| Some((curved, round_axes(curved)?))));
        if round.clone().nth(LEAST_SURFACES - 1).is_none() {
            return Self::default();
        }
        let (bounds, mut families) = (bounds(), FxHashMap::default());
        for (number, (Curved { embedding, .. }, axes)) in round.enumerate() {
            let map = rounding_map(embedding, axes);
            let metric = map.tr_mul(&map);
            let place = metric * (embedding.origin - bounds.centre()) / bounds.diagonal();
            let key: [i64; 12] = from_fn(|i| if i < 9 { metric[i] * 1e3 } else { place[i - 9] * 1e6 }.round() as i64);
            families.entry(key).or_insert((0, number, embedding.origin, map)).0 += 1;
        }
        let is_usable = |(count, _, centre, map): &(usize, _, Vec3, Matrix3<f64>)| {
            *count >= LEAST_SURFACES && (map * centre).sum().is_finite()
        };
        let mut families: Vec<_> = families.into_values().filter(is_usable).collect();
        families.sort_by_key(|&(count, number, ..)| (Reverse(count), number));
        let focus = |(.., centre, map): (_, _, Vec3, Matrix3<f64>)| Focus {
            centre,
            rows: from_fn(|i| exactly(&map.row(i).transpose())),
        };
        Self(families.into_iter().take(MOST_FOCI).map(focus).collect())
    }

    #[inline]
    fn region(&self, bounds: &Bounds, ring: impl Fn(&Focus) -> Ring) -> Region {
        if self.0.is_empty() || !bounds.is_finite() {
            return (*bounds).into();
        }
        let nearest = self.0.iter().map(ring).reduce(|a, b| Ring { low: a.low.min(b.low), high: a.high.min(b.high) });
        Region { bounds: *bounds, ring: nearest.unwrap_or(Ring::ALL) }
    }

    #[inline]
    pub(crate) fn of_box(&self, bounds: &Bounds) -> Region {
        self.region(bounds, |focus| focus.of_box(bounds))
    }

    pub(crate) fn of_extent(&self, extent: &Extent) -> Region {
        self.region(&extent.bounds, |focus| focus.of_extent(extent))
    }

    /// Holds the part of a surface that is in an extent.
    pub(crate) fn of_face(&self, surface: &Surface, extent: &Extent) -> Region {
        self.region(&extent.bounds, |focus| {
            focus
                .of_extent(extent)
                .intersection(surface.as_curved().map_or(Ring::ALL, |curved| focus.of_surface(curved, extent)))
        })
    }

    /// Holds the part of an extent that is outside a sphere, a cylinder or a cone.
    pub(crate) fn outside(&self, quadric: &Curved, extent: &Extent) -> Region {
        self.region(&extent.bounds, |focus| {
            focus.of_extent(extent).intersection(Ring { high: Ring::ALL.high, ..focus.of_surface(quadric, extent) })
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
