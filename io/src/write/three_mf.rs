//! The 3D Manufacturing Format: an XML model in a zip package.

use std::collections::HashMap;
use std::io::{self, Cursor, Write};

use nalgebra::Matrix4;
use quick_xml::escape::escape;
use selvedge_brep::Mesh;
use selvedge_kernel::meter::checkpoint;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Encoder, Item, Omission};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const MODEL: &str = r#"<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">selvedge</metadata>
<resources>"#;

/// The format's reference library refuses a larger coordinate.
const FURTHEST: f64 = 1e9;

/// A mesh that waits for the end, since the schema wants every material before any object.
struct Object {
    name: String,
    color: Option<[u8; 3]>,
    points: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    /// The power of two that its coordinates are divided by.
    unit: f64,
}

pub(super) struct ThreeMf<W> {
    sink: W,
    objects: Vec<Object>,
    /// The place of the object for each shape and colour.
    shared: HashMap<(usize, Option<[u8; 3]>), usize>,
    /// For each part, the place of its object, and where that goes.
    build: Vec<(usize, Matrix4<f64>)>,
}

impl<W> ThreeMf<W> {
    pub(super) fn new(sink: W) -> Self {
        Self { sink, objects: Vec::new(), shared: HashMap::new(), build: Vec::new() }
    }

    fn keep(&mut self, item: &Item, points: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> usize {
        let reach = points.as_flattened().iter().fold(0.0, |reach, x| x.abs().max(reach));
        let unit = if reach < FURTHEST { 1.0 } else { (2.0 * reach / FURTHEST).log2().ceil().exp2() };
        self.objects.push(Object { name: item.name.clone(), color: item.color, points, triangles, unit });
        self.objects.len() - 1
    }

    /// Writes what follows [`MODEL`]. The materials take the first ids, and the objects the rest.
    fn write_model(&self, out: &mut impl Write) -> io::Result<()> {
        let mut materials = HashMap::new();
        for color @ [red, green, blue] in self.objects.iter().filter_map(|object| object.color) {
            let (id, code) = (materials.len() + 1, format!("#{red:02X}{green:02X}{blue:02X}"));
            if *materials.entry(color).or_insert(id) == id {
                writeln!(
                    out,
                    r#"<basematerials id="{id}"><base name="{code}" displaycolor="{code}"/></basematerials>"#
                )?;
            }
        }
        let first = materials.len() + 1;
        for (object, id) in self.objects.iter().zip(first..) {
            object.write(out, id, object.color.map(|color| materials[&color]))?;
        }
        writeln!(out, "</resources>\n<build>")?;
        for (place, placement) in &self.build {
            let matrix = placement.prepend_scaling(self.objects[*place].unit);
            let entries: Vec<_> = matrix.rows(0, 3).iter().map(|entry| format!("{entry:?}")).collect();
            writeln!(out, r#"<item objectid="{}" transform="{}"/>"#, first + place, entries.join(" "))?;
        }
        writeln!(out, "</build>\n</model>")
    }
}

impl Object {
    fn write(&self, out: &mut impl Write, id: usize, material: Option<usize>) -> io::Result<()> {
        let material = material.map_or_else(String::new, |id| format!(r#" pid="{id}" pindex="0""#));
        writeln!(out, r#"<object id="{id}" type="model" name="{}"{material}><mesh><vertices>"#, attribute(&self.name))?;
        for [x, y, z] in self.points.iter().map(|point| point.map(|x| x / self.unit)) {
            checkpoint();
            writeln!(out, r#"<vertex x="{x:?}" y="{y:?}" z="{z:?}"/>"#)?;
        }
        writeln!(out, "</vertices><triangles>")?;
        for [a, b, c] in &self.triangles {
            checkpoint();
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
        }
        writeln!(out, "</triangles></mesh></object>")
    }
}

/// XML has no way to write most control characters, and turns the rest into spaces.
fn attribute(text: &str) -> String {
    escape(text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")).into()
}

impl<W: Write> Encoder<W> for ThreeMf<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        // A solid has at least four triangles. Slicers differ on mirrors, so a mirrored copy gets a mesh of its own.
        if item.mesh()?.triangles.len() < 4 {
            return Err(Omission::Vanishes("3MF"));
        }
        let entry = match item.prototype.filter(|_| !item.is_mirrored()) {
            None => {
                let Mesh { points, triangles, .. } = item.placed_mesh()?;
                (self.keep(item, points, triangles), Matrix4::identity())
            }
            Some(shape) => {
                let (known, mesh) = (self.shared.get(&(shape, item.color)).copied(), item.mesh()?);
                let place = known.unwrap_or_else(|| self.keep(item, mesh.points.clone(), mesh.triangles.clone()));
                self.shared.insert((shape, item.color), place);
                (place, *item.placement.matrix())
            }
        };
        self.build.push(entry);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        // In memory, since a zip writer that is dropped after a failure prints a message of its own.
        let mut package = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in
            [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS), ("3D/3dmodel.model", MODEL)]
        {
            package.start_file(name, SimpleFileOptions::default().last_modified_time(zip::DateTime::default()))?;
            writeln!(package, "{DECLARATION}\n{text}")?;
        }
        let mut model = io::BufWriter::new(package);
        self.write_model(&mut model)?;
        let package = model.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        self.sink.write_all(package.get_ref())?;
        Ok((self.sink, None))
    }
}
