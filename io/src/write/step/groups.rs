//! Finds the uses of groups that are rigid copies of each other, so that each is written once.
//!
//! Parts come with their places in the top object. So a group has the coordinates of its first use.

use std::collections::HashMap;

use nalgebra::{Isometry3, Point3};

use crate::write::tree::Member;

/// How far a member may be from where its twin is carried, as a share of their group's size. Matrices in files have
/// six digits, so the nearest rigid motions of one group's members differ by about this.
const ROUNDING: f64 = 2e-5;

/// Of the groups with the same name and members, so many are tried as the twin of another.
const MOST_TRIED: usize = 8;

/// CadQuery cannot read a group that holds one assembly twice. So up to this many uses within one group are each an
/// assembly of their own, which costs a few lines, since they still share their parts.
const FEW: usize = 16;

/// What a group holds, by its number among the products of parts or among the distinct groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Product {
    Part(usize),
    Group(usize),
}

/// One use of a product.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub(super) product: Product,
    pub(super) motion: Isometry3<f64>,
    /// The centre of a ball around the product, in its own coordinates.
    pub(super) centre: Point3<f64>,
    pub(super) radius: f64,
}

impl Use {
    fn of_group(number: usize, members: &[Self]) -> Self {
        let centre = members.first().map_or(Point3::origin(), |first| first.motion * first.centre);
        let reach = |member: &Self| (member.motion * member.centre - centre).norm() + member.radius;
        let radius = members.iter().map(reach).fold(0.0, f64::max);
        Self { product: Product::Group(number), motion: Isometry3::identity(), centre, radius }
    }

    /// This use of a group, moved so that its members are on some others, if a rigid motion does that.
    fn carried(self, own: &[Self], others: &[Self]) -> Option<Self> {
        let motion = others.first()?.motion * own.first()?.motion.inverse();
        let fits = |(own, other): (&Self, &Self)| {
            let carried = motion * own.motion;
            let shift = (carried * own.centre - other.motion * own.centre).norm();
            let turn = (carried.rotation.inverse() * other.motion.rotation).imag().norm();
            shift + 2.0 * turn * own.radius <= ROUNDING * self.radius
        };
        own.iter().zip(others).all(fits).then_some(Self { motion, ..self })
    }
}

/// The distinct groups of a tree, with their members. Each comes after those in it, and the top one is last.
pub(super) fn distinct(groups: Vec<(String, Vec<Member<Use>>)>) -> Vec<(String, Vec<Use>)> {
    let (mut depths, mut ranks) = (vec![0; groups.len()], vec![0; groups.len()]);
    for (place, (_, members)) in groups.iter().enumerate() {
        let mut namesakes: HashMap<&str, Vec<usize>> = HashMap::new();
        for member in members {
            if let Member::Group(inner) = *member {
                depths[inner] = depths[place] + 1;
                namesakes.entry(&groups[inner].0).or_default().push(inner);
            }
        }
        let few = namesakes.values().filter(|uses| uses.len() <= FEW);
        few.flat_map(|uses| uses.iter().enumerate()).for_each(|(rank, &inner)| ranks[inner] = rank);
    }
    let mut groups: Vec<_> = groups.into_iter().enumerate().collect();
    groups.sort_by_key(|&(place, _)| std::cmp::Reverse(depths[place]));

    let (mut found, mut uses) = (Vec::<(String, Vec<Use>)>::new(), HashMap::new());
    let mut alike: HashMap<_, Vec<(usize, Use)>> = HashMap::new();
    for (place, (name, members)) in groups {
        let resolved = |member| match member {
            Member::Group(inner) => uses.remove(&inner),
            Member::Part(part) => Some(part),
        };
        let members: Vec<Use> = members.into_iter().filter_map(resolved).collect();
        let known = alike
            .entry((name.clone(), ranks[place], Vec::from_iter(members.iter().map(|used| used.product))))
            .or_default();
        let twin = known.iter().take(MOST_TRIED).find_map(|&(number, first)| first.carried(&found[number].1, &members));
        let used = twin.filter(|_| place > 0).unwrap_or_else(|| {
            let first = Use::of_group(found.len(), &members);
            known.push((found.len(), first));
            found.push((name, members));
            first
        });
        uses.insert(place, used);
    }
    found
}
