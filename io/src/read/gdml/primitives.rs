//! GDML's solids that are made of no others, from their own elements or from the dimensions of a parameterised copy.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

use selvedge_construct::{decimal, extrude};
use selvedge_model::csg::{Affine, Primitive, Vector};
use selvedge_model::zone::Vec3;

use super::forms::{Block, Form, Round};
use super::scope::{Scope, degrees, exact};
use super::tree::Tree;
use crate::read::limits;
use crate::read::xml::Element;

/// What a solid is, and its form if it has one that can be divided.
pub type Made = (Tree, Option<Form>);

/// The attributes of one solid.
pub struct Sizes<'a> {
    scope: &'a Scope,
    element: &'a Element,
    kind: &'a str,
    /// Whether the element has the dimensions of a copy.
    is_copy: bool,
    units: [f64; 2],
}

impl<'a> Sizes<'a> {
    pub fn new(scope: &'a Scope, element: &'a Element) -> Result<Self, String> {
        let (kind, units) = (
            element.name.trim_end_matches("_dimensions"),
            [scope.unit(element, "lunit")?, scope.unit(element, "aunit")?],
        );
        Ok(Self { scope, element, kind, is_copy: kind != element.name, units })
    }

    /// The dimensions of a copy have some other names.
    fn number(&self, name: &str) -> Result<f64, String> {
        let name = match (self.kind, name) {
            _ if !self.is_copy => name,
            ("tube", "rmin") => "InR",
            ("tube", "rmax") => "OutR",
            ("tube", "z") => "hz",
            ("tube", "startphi") => "StartPhi",
            ("tube", "deltaphi") => "DeltaPhi",
            ("polycone" | "polyhedra", "startphi") => "startPhi",
            ("polycone" | "polyhedra", "deltaphi") => "openPhi",
            ("polyhedra", "numsides") => "numSide",
            ("ellipsoid", "ax") => "dx",
            ("ellipsoid", "by") => "dy",
            ("ellipsoid", "cz") => "dz",
            ("ellipsoid", "zcut1") => "zBottomCut",
            ("ellipsoid", "zcut2") => "zTopCut",
            _ => name,
        };
        self.scope.number(self.element, name)
    }

    fn all<const N: usize>(&self, names: [&str; N], unit: f64) -> Result<[f64; N], String> {
        let values = names.iter().map(|name| self.number(name)).collect::<Result<Vec<_>, _>>()?;
        Ok(from_fn(|i| values[i] * unit))
    }

    fn lengths<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N], String> {
        let lengths = self.all(names, self.units[0])?;
        let negative = lengths.iter().position(|&length| length < 0.0);
        negative.map_or(Ok(lengths), |index| Err(format!("its {} is negative", names[index])))
    }

    fn halves<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N], String> {
        Ok(self.lengths(names)?.map(|length| 0.5 * length))
    }

    fn angles<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N], String> {
        self.all(names, self.units[1])
    }

    fn sweep(&self) -> Result<[f64; 2], String> {
        self.angles(["startphi", "deltaphi"])
            .map(|[start, sweep]| [start, if sweep > 0.0 { sweep.min(2.0 * PI) } else { 2.0 * PI }])
    }

    /// Some lengths of each child of one name.
    fn rows<const N: usize>(&self, child: &'a str, names: [&str; N]) -> Result<Vec<[f64; N]>, String> {
        self.element
            .named(child)
            .map(|element| Self { element, is_copy: false, ..*self }.all(names, self.units[0]))
            .collect()
    }

    fn sides(&self) -> Result<Option<usize>, String> {
        let sides = self
            .kind
            .ends_with("olyhedra")
            .then(|| self.number("numsides"))
            .transpose()?
            .map(|sides| sides.round() as usize);
        match sides {
            Some(sides) if sides == 0 || sides.saturating_mul(self.element.children.len()) > limits::CORNERS => {
                Err(format!("it has no sides, or is past the limit of {} corners", limits::CORNERS))
            }
            _ => Ok(sides),
        }
    }

    fn form(&self) -> Result<Option<Form>, String> {
        let round = |planes: Vec<[f64; 3]>| {
            let planes = planes.into_iter().map(Vec3::from).collect();
            Ok(Some(Form::Round(Round { planes, sides: self.sides()?, sweep: self.sweep()? })))
        };
        Ok(Some(Form::Block(match self.kind {
            "box" | "para" => {
                let ([x, y, z], [alpha, theta, phi]) =
                    (self.halves(["x", "y", "z"])?, self.angles(["alpha", "theta", "phi"])?);
                Block::trapezoid(z, [theta, phi], [[y, x, x, alpha]; 2])
            }
            "trd" => {
                let [x1, x2, y1, y2, z] = self.halves(["x1", "x2", "y1", "y2", "z"])?;
                Block::trapezoid(z, [0.0; 2], [[y1, x1, x1, 0.0], [y2, x2, x2, 0.0]])
            }
            "trap" => {
                let [x1, x2, x3, x4, y1, y2, z] = self.halves(["x1", "x2", "x3", "x4", "y1", "y2", "z"])?;
                let [theta, phi, first, second] = self.angles(["theta", "phi", "alpha1", "alpha2"])?;
                Block::trapezoid(z, [theta, phi], [[y1, x1, x2, first], [y2, x3, x4, second]])
            }
            "arb8" => {
                let ([height], mut corners) = (self.lengths(["dz"])?, [Vec3::zeros(); 8]);
                for (index, corner) in corners.iter_mut().enumerate() {
                    let [x, y] = self.all([&format!("v{}x", index + 1), &format!("v{}y", index + 1)], self.units[0])?;
                    *corner = Vec3::new(x, y, if index < 4 { -height } else { height });
                }
                Block { corners, may_twist: true }
            }
            "tube" => {
                return self
                    .lengths(["rmin", "rmax", "z"])
                    .and_then(|[a, b, z]| round(vec![[-0.5 * z, a, b], [0.5 * z, a, b]]));
            }
            "cone" => {
                let [a, b, c, d, z] = self.lengths(["rmin1", "rmax1", "rmin2", "rmax2", "z"])?;
                return round(vec![[-0.5 * z, a, b], [0.5 * z, c, d]]);
            }
            "polycone" | "polyhedra" => return round(self.rows("zplane", ["z", "rmin", "rmax"])?),
            _ => return Ok(None),
        })))
    }

    /// `tree` is empty, and has the solid's name.
    pub fn solid(&self, tree: &Tree) -> Result<Made, String> {
        if let Some(form) = self.form()? {
            return Ok((form.tree(tree)?, Some(form)));
        }
        let stretched = |solid: Tree, x: f64, y: f64| solid.moved(&Affine::scaling(&exact(&Vec3::new(x, y, 1.0))));
        let solid = match self.kind {
            "orb" => tree.ellipsoid(Vec3::repeat(self.lengths(["r"])?[0])),
            "sphere" => self.sphere(tree)?,
            "cutTube" => self.cut_tube(tree)?,
            "torus" => {
                let [inner, outer, radius] = self.lengths(["rmin", "rmax", "rtor"])?.map(decimal);
                let ring = |tube| {
                    tree.of(Primitive::Torus {
                        centre: Vector::default(),
                        axis: Vector::axis(2),
                        radius: radius.clone(),
                        tube,
                    })
                };
                (ring(outer) - if inner.is_zero() { tree.empty() } else { ring(inner) }).swept(self.sweep()?)
            }
            "ellipsoid" => match (
                tree.ellipsoid(self.lengths(["ax", "by", "cz"])?.into()),
                self.all(["zcut1", "zcut2"], self.units[0])?,
            ) {
                (whole, [0.0, 0.0]) => whole,
                (whole, [low, high]) => whole & tree.beyond(low, true) & tree.beyond(high, false),
            },
            "eltube" => {
                let [x, y, z] = self.lengths(["dx", "dy", "dz"])?.map(decimal);
                let (axes, base) = ([Vector::new(x, 0, 0), Vector::new(0, y, 0)], Vector::new(0, 0, -z));
                tree.of(Primitive::Cone { height: &base * &(-2).into(), base, top: axes.clone(), axes })
            }
            "elcone" => {
                let ([x, y], [apex, cut]) = (self.all(["dx", "dy"], 1.0)?, self.lengths(["zmax", "zcut"])?);
                stretched(
                    tree.frustum([-cut.min(apex), cut.min(apex)], [apex + cut.min(apex), apex - cut.min(apex)]),
                    x,
                    y,
                )
            }
            "paraboloid" => {
                let [low, high, z] = self.lengths(["rlo", "rhi", "dz"])?.map(decimal);
                let growth = Some(high.clone().square() - low.square())
                    .filter(|own| own.is_positive())
                    .ok_or("its rhi is not above its rlo")?;
                let height = Vector::new(0, 0, high.clone().square() / growth * &z * -2i32);
                let (base, major, radii) = (Vector::new(0, 0, &z), Vector::axis(0), [high.clone(), high]);
                tree.of(Primitive::Dome { base, height, major, radii, asymptote: None })
                    & tree.beyond(-z.to_f64(), true)
            }
            "hype" => {
                let ([inner, outer, length], stereo) =
                    (self.lengths(["rmin", "rmax", "z"])?, self.angles(["inst", "outst"])?);
                hyperboloid(tree, outer, stereo[1], 0.5 * length) - hyperboloid(tree, inner, stereo[0], 0.5 * length)
            }
            "genericPolycone" | "genericPolyhedra" => {
                tree.revolved(&self.rows("rzpoint", ["r", "z"])?, self.sweep()?, self.sides()?)?
            }
            "tet" => tree.hull(&self.corners(self.element, 4)?),
            "xtru" => self.extrusion(tree)?,
            "tessellated" => self.mesh(tree)?,
            kind if kind.starts_with("twisted") => tree.of(Primitive::Unsupported(kind.into())),
            _ => return Err("GDML has no such solid".into()),
        };
        Ok((solid, None))
    }

    fn sphere(&self, tree: &Tree) -> Result<Tree, String> {
        let ([inner, outer], [start, sweep]) =
            (self.lengths(["rmin", "rmax"])?, self.angles(["starttheta", "deltatheta"])?);
        let mut shell = tree.ellipsoid(Vec3::repeat(outer)) - tree.ellipsoid(Vec3::repeat(inner));
        for (angle, is_start) in [(start, true), (start + sweep, false)] {
            let height = 1.5 * outer * (FRAC_PI_2 - angle).signum();
            let cone = || tree.frustum([0.0, height], [0.0, (height * libm::tan(angle)).abs()]);
            shell = match degrees(angle) {
                _ if angle < 5e-10 && is_start || angle > PI - 5e-10 && !is_start => shell,
                90.0 => shell & tree.beyond(0.0, !is_start),
                _ if (height > 0.0) == is_start => shell - cone(),
                _ => shell & cone(),
            };
        }
        Ok(shell.swept(self.sweep()?))
    }

    fn cut_tube(&self, tree: &Tree) -> Result<Tree, String> {
        let [inner, outer, length] = self.lengths(["rmin", "rmax", "z"])?;
        let normals =
            [self.all(["lowX", "lowY", "lowZ"], 1.0)?, self.all(["highX", "highY", "highZ"], 1.0)?].map(Vec3::from);
        let [low, high] =
            [0, 1].map(|end| if normals[end] == Vec3::zeros() { Vec3::z() * [-1.0, 1.0][end] } else { normals[end] });
        if low.z >= 0.0 || high.z <= 0.0 {
            return Err("the normal of a cut does not point away from its end".into());
        }
        let reach = (length + 2.0 * outer * (low.xy().norm() / -low.z).max(high.xy().norm() / high.z)).ceil();
        let [bore, rod] = [inner, outer].map(|radius| tree.frustum([-reach, reach], [radius; 2]));
        let [low, high] = [(low, -0.5), (high, 0.5)]
            .map(|(normal, end)| tree.behind(&(Vec3::z() * end * length), exact(&(normal * 1e3))));
        Ok(((rod - bore) & low & high).swept(self.sweep()?))
    }

    fn corners(&self, element: &Element, count: usize) -> Result<Vec<Vec3>, String> {
        let unit = self.scope.unit(element, "lunit")?;
        (1..=count)
            .map(|index| Ok(self.scope.known("position", self.scope.name(element, &format!("vertex{index}"))?)? * unit))
            .collect()
    }

    fn mesh(&self, tree: &Tree) -> Result<Tree, String> {
        let (mut points, mut triangles, mut known) = (Vec::new(), Vec::new(), rustc_hash::FxHashMap::default());
        for facet in self.element.children.iter().filter(|own| matches!(&*own.name, "triangular" | "quadrangular")) {
            let corners = self
                .corners(facet, if facet.name == "triangular" { 3 } else { 4 })
                .map_err(|cause| facet.blame(cause))?;
            let base = if facet.attribute("type") == Some("RELATIVE") { corners[0] } else { Vec3::zeros() };
            let numbers = Vec::from_iter(corners.iter().enumerate().map(|(index, corner)| {
                let corner = if index == 0 { *corner } else { corner + base };
                *known.entry(corner.map(f64::to_bits)).or_insert_with(|| {
                    points.push(exact(&corner));
                    points.len() - 1
                })
            }));
            triangles.extend(numbers[1..].windows(2).map(|pair| [numbers[0], pair[0], pair[1]]));
        }
        Ok(tree.of(Primitive::LooseMesh { points, triangles }))
    }

    fn extrusion(&self, tree: &Tree) -> Result<Tree, String> {
        let (corners, places) =
            (self.rows("twoDimVertex", ["x", "y"])?, self.rows("section", ["xOffset", "yOffset", "zPosition"])?);
        let scales =
            self.element.named("section").map(|section| self.scope.unit(section, "scalingFactor").map(decimal));
        let (scales, mut solid) = (scales.collect::<Result<Vec<_>, _>>()?, tree.empty());
        let is_rising = places.windows(2).all(|pair| pair[0][2] <= pair[1][2]);
        if corners.len() < 3 || places.len() < 2 || !is_rising || !scales.iter().all(|scale| scale.is_positive()) {
            return Err("it needs three corners, and two sections that rise and have positive scales".into());
        } else if corners.len() * places.len() > limits::CORNERS {
            return Err(format!("it is past the limit of {} corners", limits::CORNERS));
        }
        for (places, scales) in
            places.windows(2).zip(scales.windows(2)).filter(|(places, _)| places[0][2] < places[1][2])
        {
            let ([base, top], taper) = ([0, 1].map(|end| exact(&places[end].into())), scales[1].clone() / &scales[0]);
            let figure = tree.figure(&corners).mapped(&Affine::scaling(&Vector::new(&scales[0], &scales[0], 1)));
            let piece =
                extrude(&figure, &(&top - &base), &[taper.clone(), taper]).map_err(|error| error.to_string())?;
            solid = solid | tree.with(piece).moved(&Affine::translation(base));
        }
        Ok(solid)
    }
}

/// The solid inside the lines that pass `waist` from the axis, and lean by an angle.
fn hyperboloid(tree: &Tree, waist: f64, stereo: f64, half: f64) -> Tree {
    let end = libm::hypot(waist, half * libm::tan(stereo));
    let (base, [waist, minor]) = (Vector::new(0, 0, decimal(-half)), [waist, end].map(decimal));
    if waist == minor {
        tree.frustum([-half, half], [end; 2])
    } else if waist.is_zero() {
        tree.frustum([0.0, half], [0.0, end]) | tree.frustum([0.0, -half], [0.0, end])
    } else {
        let (height, major, neck) = (&base * &(-2).into(), Vector::new(&minor, 0, 0), waist / &minor);
        tree.of(Primitive::Hyperboloid { base, height, major, minor, neck })
    }
}
