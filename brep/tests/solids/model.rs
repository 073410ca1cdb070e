//! A short notation for trees.

use std::ops::{BitAnd, BitOr, BitXor, Sub};
use std::sync::Arc;

use rug::{Integer, Rational};
use selvedge_model::csg::{Affine, Csg, HalfSpace, Leaf, NodeId, Operator, Primitive, Vector};

#[derive(Clone, Debug)]
pub enum Model {
    Leaf(Arc<Primitive>, Box<Affine>),
    Operation(Operator, Box<[Model; 2]>),
}

/// The decimal that a literal shows.
pub fn exact(value: impl Into<f64>) -> Rational {
    let text = value.into().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    Rational::from((
        format!("{whole}{fraction}").parse::<Integer>().unwrap(),
        Integer::from(Integer::u_pow_u(10, fraction.len() as u32)),
    ))
}

pub fn vector<T: Into<f64>>(coordinates: [T; 3]) -> Vector {
    Vector(coordinates.map(exact))
}

/// The rotation of an integer quaternion.
pub fn rotation([w, x, y, z]: [i32; 4]) -> Affine {
    let axes = [
        [w * w + x * x - y * y - z * z, 2 * (x * y + w * z), 2 * (x * z - w * y)],
        [2 * (x * y - w * z), w * w - x * x + y * y - z * z, 2 * (y * z + w * x)],
        [2 * (x * z + w * y), 2 * (y * z - w * x), w * w - x * x - y * y + z * z],
    ];
    Affine { axes: axes.map(|axis| &vector(axis) / &exact(w * w + x * x + y * y + z * z)), origin: Vector::default() }
}

impl From<Primitive> for Model {
    fn from(primitive: Primitive) -> Self {
        Self::Leaf(Arc::new(primitive), Box::new(Affine::identity()))
    }
}

pub fn block(low: [impl Into<f64>; 3], high: [impl Into<f64>; 3]) -> Model {
    let (low, high) = (vector(low), vector(high));
    let sides = (0..3).flat_map(|i| {
        [
            HalfSpace { normal: Vector::axis(i), offset: high[i].clone() },
            HalfSpace { normal: -&Vector::axis(i), offset: -low[i].clone() },
        ]
    });
    Primitive::Polytope(sides.collect()).into()
}

/// The outward triangles of a box whose corner `i` is at the far end of each axis whose bit `i` has.
pub const BOX_TRIANGLES: [[usize; 3]; 12] = [
    [0, 2, 3],
    [0, 3, 1],
    [4, 5, 7],
    [4, 7, 6],
    [0, 1, 5],
    [0, 5, 4],
    [2, 6, 7],
    [2, 7, 3],
    [0, 4, 6],
    [0, 6, 2],
    [1, 3, 7],
    [1, 7, 5],
];

pub fn tetrahedron(corners: [[i32; 3]; 4]) -> Model {
    let points = corners.map(vector);
    let [a, b, c] = [1, 2, 3].map(|i| &points[i] - &points[0]);
    let mut faces = vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]];
    if a.cross(&b).dot(&c).is_negative() {
        faces.iter_mut().for_each(|face| face.reverse());
    }
    Primitive::Polyhedron { points: points.into(), faces }.into()
}

pub fn half(normal: [impl Into<f64>; 3], offset: impl Into<f64>) -> Model {
    Primitive::Half(HalfSpace { normal: vector(normal), offset: exact(offset) }).into()
}

pub fn ball(centre: [impl Into<f64>; 3], radius: impl Into<f64>) -> Model {
    let radius = exact(radius);
    Primitive::Ellipsoid { centre: vector(centre), axes: [0, 1, 2].map(|i| &Vector::axis(i) * &radius) }.into()
}

/// A round cone along a coordinate axis.
pub fn cone(base: [impl Into<f64>; 3], axis: usize, height: impl Into<f64>, radii: [impl Into<f64>; 2]) -> Model {
    let [axes, top] = radii.map(exact).map(|radius| [1, 2].map(|i| &Vector::axis((axis + i) % 3) * &radius));
    Primitive::Cone { base: vector(base), height: &Vector::axis(axis) * &exact(height), axes, top }.into()
}

pub fn rod(base: [impl Into<f64>; 3], axis: usize, height: impl Into<f64>, radius: impl Into<f64>) -> Model {
    cone(base, axis, height, [radius.into(); 2])
}

/// A general cone from the unit circle about the origin to a straight edge at `z = 1`, from `x = -1` to 1.
pub fn chisel() -> Model {
    let (base, height) = (Vector::default(), Vector::axis(2));
    Primitive::Cone { base, height, axes: [0, 1].map(Vector::axis), top: [Vector::axis(0), Vector::default()] }.into()
}

pub fn ring(centre: [impl Into<f64>; 3], axis: usize, radius: impl Into<f64>, tube: impl Into<f64>) -> Model {
    Primitive::Torus { centre: vector(centre), axis: Vector::axis(axis), radius: exact(radius), tube: exact(tube) }
        .into()
}

impl Model {
    pub fn placed(self, map: &Affine) -> Self {
        match self {
            Self::Leaf(primitive, inner) => Self::Leaf(primitive, Box::new(map.after(&inner))),
            Self::Operation(operator, operands) => {
                Self::Operation(operator, Box::new(operands.map(|operand| operand.placed(map))))
            }
        }
    }

    pub fn moved(self, by: [impl Into<f64>; 3]) -> Self {
        self.placed(&Affine { origin: vector(by), ..Affine::identity() })
    }

    pub fn stretched(self, factors: [impl Into<f64>; 3]) -> Self {
        let factors = factors.map(exact);
        self.placed(&Affine { axes: [0, 1, 2].map(|i| &Vector::axis(i) * &factors[i]), origin: Vector::default() })
    }

    /// The model with its placements rounded to this many decimals, as a file would have them.
    pub fn rounded(self, digits: u32) -> Self {
        let scale = Rational::from(Integer::from(Integer::u_pow_u(10, digits)));
        let round = |vector: Vector| Vector(vector.0.map(|entry| (entry * &scale).round() / &scale));
        match self {
            Self::Leaf(primitive, map) => {
                Self::Leaf(primitive, Box::new(Affine { axes: map.axes.map(round), origin: round(map.origin) }))
            }
            Self::Operation(operator, operands) => {
                Self::Operation(operator, Box::new(operands.map(|operand| operand.rounded(digits))))
            }
        }
    }

    /// The same solid, with the operands of each commutative operation exchanged.
    pub fn reordered(self) -> Self {
        let Self::Operation(operator, operands) = self else { return self };
        let [left, right] = operands.map(Self::reordered);
        Self::Operation(
            operator,
            Box::new(if operator == Operator::Difference { [left, right] } else { [right, left] }),
        )
    }

    pub fn csg(&self) -> Csg {
        let mut csg = Csg::default();
        self.add_to(&mut csg);
        csg
    }

    fn add_to(&self, csg: &mut Csg) -> NodeId {
        match self {
            Self::Leaf(primitive, placement) => {
                let name = format!("s{}", csg.leaves().len()).into();
                csg.leaf(Leaf { name, primitive: primitive.clone(), placement: (**placement).clone().into() })
            }
            Self::Operation(operator, operands) => {
                let [left, right] = operands.each_ref().map(|operand| operand.add_to(csg));
                csg.combine(*operator, left, right)
            }
        }
    }
}

impl std::fmt::Display for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Leaf(primitive, map) => write!(out, "{}", format!("{primitive:?} by {map:?}").replace("Vector", "")),
            Self::Operation(operator, operands) => write!(out, "{operator:?}(\n{},\n{})", operands[0], operands[1]),
        }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident),*) => {$(
        impl $name for Model {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::Operation(Operator::$operator, Box::new([self, other]))
            }
        }
    )*};
}

operators!(BitOr bitor Union, BitAnd bitand Intersection, Sub sub Difference, BitXor bitxor Xor);
