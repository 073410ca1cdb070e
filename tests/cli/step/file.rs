//! Writes small STEP files, one instance a line, in forms that our own writer does not use.

pub const MILLIMETRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";
pub const METRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))";
pub const RADIAN: &str = "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))";
pub const AP214: &str = "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }";

/// The lines before the first instance.
const HEADER_LINES: usize = 7;

#[derive(Default)]
pub struct File {
    instances: Vec<String>,
    context: String,
}

pub struct Product {
    definition: String,
    shape: String,
    origin: String,
}

/// The line of an instance.
pub fn line_of(id: &str) -> usize {
    HEADER_LINES + id[1..].parse::<usize>().unwrap()
}

impl File {
    pub fn new() -> Self {
        let mut file = Self::default();
        file.set_units(MILLIMETRE, RADIAN);
        file
    }

    /// Returns the instance's name.
    pub fn add(&mut self, text: impl Into<String>) -> String {
        self.instances.push(text.into());
        format!("#{}", self.instances.len())
    }

    pub fn replace(&mut self, id: &str, text: &str) {
        self.instances[id[1..].parse::<usize>().unwrap() - 1] = text.into();
    }

    /// The name of the first instance of an entity.
    pub fn first(&self, kind: &str) -> String {
        format!("#{}", 1 + self.instances.iter().position(|text| text.starts_with(&format!("{kind}("))).unwrap())
    }

    /// For the products that follow.
    pub fn set_units(&mut self, length: &str, angle: &str) {
        let [length, angle] = [length, angle].map(|unit| self.add(unit));
        self.context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"
        ));
    }

    /// The text of a unit that is a multiple of another. `kind` is `LENGTH` or `PLANE_ANGLE`.
    pub fn multiple(&mut self, name: &str, kind: &str, factor: &str, base: &str) -> String {
        let base = self.add(base);
        let measure = self.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({factor}),{base})"));
        format!("(CONVERSION_BASED_UNIT('{name}',{measure}){kind}_UNIT()NAMED_UNIT(*))")
    }

    fn triple(&mut self, kind: &str, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("{kind}('',({x:?},{y:?},{z:?}))"))
    }

    fn point(&mut self, at: [f64; 3]) -> String {
        self.triple("CARTESIAN_POINT", at)
    }

    /// A placement that is turned about z.
    fn frame(&mut self, origin: [f64; 3], [cos, sin]: [f64; 2]) -> String {
        let origin = self.point(origin);
        let [z, x] = [[0.0, 0.0, 1.0], [cos, sin, 0.0]].map(|axis| self.triple("DIRECTION", axis));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn level(&mut self, z: f64) -> String {
        self.frame([0.0, 0.0, z], [1.0, 0.0])
    }

    /// A box's shell of polygons. Its top is on a surface if one is given.
    pub fn shell(&mut self, ends: [[f64; 3]; 2], top: Option<&str>) -> String {
        let corners: [_; 8] = std::array::from_fn(|bits| self.point([0, 1, 2].map(|i| ends[bits >> i & 1][i])));
        let faces = [[4, 5, 7, 6], [0, 2, 3, 1], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]].map(|own| {
            let walk = self.add(format!("POLY_LOOP('',({}))", own.map(|i| &*corners[i]).join(",")));
            let bound = self.add(format!("FACE_OUTER_BOUND('',{walk},.T.)"));
            match top.filter(|_| own[0] == 4) {
                Some(surface) => self.add(format!("FACE_SURFACE('',({bound}),{surface},.T.)")),
                None => self.add(format!("FACE('',({bound}))")),
            }
        });
        self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")))
    }

    /// A faceted box with a corner at the origin.
    pub fn brick(&mut self, name: &str, size: [f64; 3]) -> String {
        let shell = self.shell([[0.0; 3], size], None);
        self.add(format!("FACETED_BREP('{name}',{shell})"))
    }

    /// A cube of side 2, whose top is a spline with its middle point raised.
    pub fn cushion(&mut self, rise: f64) -> String {
        let rows = [0.0, 1.0, 2.0].map(|x| {
            let row = [0.0, 1.0, 2.0].map(|y| self.point([x, y, if [x, y] == [1.0; 2] { 2.0 + rise } else { 2.0 }]));
            format!("({})", row.join(","))
        });
        let rest = ".UNSPECIFIED.,.F.,.F.,.F.,(3,3),(3,3),(0.,1.),(0.,1.),.UNSPECIFIED.";
        let top = self.add(format!("B_SPLINE_SURFACE_WITH_KNOTS('',2,2,({}),{rest})", rows.join(",")));
        let shell = self.shell([[0.0; 3], [2.0; 3]], Some(&top));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    fn face(&mut self, loops: &[&[(&str, char)]], surface: &str, sense: char) -> String {
        let bounds = Vec::from_iter(loops.iter().map(|uses| {
            let uses = uses.iter().map(|(edge, sense)| self.add(format!("ORIENTED_EDGE('',*,*,{edge},.{sense}.)")));
            let uses = Vec::from_iter(uses).join(",");
            let walk = self.add(format!("EDGE_LOOP('',({uses}))"));
            self.add(format!("FACE_BOUND('',{walk},.T.)"))
        }));
        self.add(format!("ADVANCED_FACE('',({}),{surface},.{sense}.)", bounds.join(",")))
    }

    /// A cylinder, or a cone with this half angle in the file's unit, that stands on the origin. Its side is its first face.
    pub fn rod(&mut self, radii: [f64; 2], height: f64, angle: f64, has_seam: bool) -> String {
        let [(bottom, start, low), (top, end, high)] = [(radii[0], 0.0), (radii[1], height)].map(|(radius, z)| {
            let (frame, point) = (self.level(z), self.point([radius, 0.0, z]));
            let (vertex, circle) =
                (self.add(format!("VERTEX_POINT('',{point})")), self.add(format!("CIRCLE('',{frame},{radius:?})")));
            (self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)")), vertex, frame)
        });
        let surface = self.add(match radii[0] == radii[1] {
            true => format!("CYLINDRICAL_SURFACE('',{low},{:?})", radii[0]),
            false => format!("CONICAL_SURFACE('',{low},{:?},{angle:?})", radii[0]),
        });
        let side = if has_seam {
            let (point, along) =
                (self.point([radii[0], 0.0, 0.0]), self.triple("DIRECTION", [radii[1] - radii[0], 0.0, height]));
            let vector = self.add(format!("VECTOR('',{along},1.)"));
            let line = self.add(format!("LINE('',{point},{vector})"));
            let curve = self.add(format!("SEAM_CURVE('',{line},({surface},{surface}),.CURVE_3D.)"));
            let seam = self.add(format!("EDGE_CURVE('',{start},{end},{curve},.T.)"));
            self.face(&[&[(&bottom, 'T'), (&seam, 'T'), (&top, 'F'), (&seam, 'F')]], &surface, 'T')
        } else {
            self.face(&[&[(&bottom, 'T')], &[(&top, 'F')]], &surface, 'T')
        };
        let [floor, roof] = [(low, bottom, 'F'), (high, top, 'T')].map(|(frame, rim, sense)| {
            let plane = self.add(format!("PLANE('',{frame})"));
            self.face(&[&[(&rim, sense)]], &plane, sense)
        });
        let shell = self.add(format!("CLOSED_SHELL('',({side},{floor},{roof}))"));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    pub fn cylinder(&mut self, radius: f64, height: f64) -> String {
        self.rod([radius; 2], height, 0.0, true)
    }

    pub fn product(&mut self, name: &str, items: &[String]) -> Product {
        let product = self.add(format!("PRODUCT('{name}','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{formation},$)"));
        let (owner, origin) = (self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})")), self.level(0.0));
        let items = [std::slice::from_ref(&origin), items].concat().join(",");
        let shape = self.add(format!("SHAPE_REPRESENTATION('',({items}),{})", self.context));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({owner},{shape})"));
        Product { definition, shape, origin }
    }

    /// Uses one product in another, turned about z by the angle with this cosine and sine.
    pub fn place(&mut self, child: &Product, parent: &Product, origin: [f64; 3], turn: [f64; 2]) {
        let frame = self.frame(origin, turn);
        let map = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{},{frame})", child.origin));
        let relationship = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({map})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.shape, parent.shape
        ));
        let usage =
            self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)", parent.definition, child.definition));
        let owner = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{owner})"));
    }

    /// An item that shows a product's shape somewhere.
    pub fn mapped(&mut self, child: &Product, origin: [f64; 3]) -> String {
        let source = self.add(format!("REPRESENTATION_MAP({},{})", child.origin, child.shape));
        let target = self.frame(origin, [1.0, 0.0]);
        self.add(format!("MAPPED_ITEM('',{source},{target})"))
    }

    pub fn paint(&mut self, item: &str, colour: &str) {
        let chain = [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((@))",
        ];
        let colour = self.add(colour);
        let style = chain.iter().fold(colour, |inner, link| self.add(link.replace('@', &inner)));
        self.add(format!("STYLED_ITEM('',({style}),{item})"));
    }

    pub fn text(&self) -> String {
        let lines = Vec::from_iter(self.instances.iter().zip(1..).map(|(text, id)| format!("#{id}={text};\n")));
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('{AP214}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            lines.concat()
        )
    }
}

/// A file with one product, `part`, whose solid `make` adds.
pub fn one_part(make: impl FnOnce(&mut File) -> String) -> String {
    let mut file = File::new();
    let solid = make(&mut file);
    file.product("part", &[solid]);
    file.text()
}

/// A `rod` of radius 1 and height 4 on the origin, and a `brick` of 2 by 3 by 4 with a corner there.
pub fn rod_and_brick() -> File {
    let mut file = File::new();
    let (rod, brick) = (file.cylinder(1.0, 4.0), file.brick("", [2.0, 3.0, 4.0]));
    file.product("rod", &[rod]);
    file.product("brick", &[brick]);
    file
}
