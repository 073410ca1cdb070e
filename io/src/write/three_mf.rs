//! The 3D Manufacturing Format: an XML model in a zip package.

use std::collections::HashMap;
use std::io::{self, Cursor, Write};

use nalgebra::Matrix4;
use quick_xml::escape::escape;
use selvedge_brep::Mesh;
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

/// An object's id, and the power of two that its coordinates were divided by.
type Object = (usize, f64);

pub(super) struct ThreeMf<W> {
    sink: W,
    /// In memory, since a zip writer that is dropped after a failure prints a message of its own.
    package: io::BufWriter<ZipWriter<Cursor<Vec<u8>>>>,
    resources: usize,
    materials: HashMap<[u8; 3], usize>,
    objects: HashMap<(usize, Option<[u8; 3]>), Object>,
    build: String,
}

impl<W> ThreeMf<W> {
    pub(super) fn new(sink: W) -> io::Result<Self> {
        let mut package = ZipWriter::new(Cursor::default());
        for (name, text) in
            [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS), ("3D/3dmodel.model", MODEL)]
        {
            package.start_file(name, SimpleFileOptions::default().last_modified_time(zip::DateTime::default()))?;
            writeln!(package, "{DECLARATION}\n{text}")?;
        }
        let (materials, objects, build) = Default::default();
        Ok(Self { sink, package: io::BufWriter::new(package), resources: 0, materials, objects, build })
    }

    fn material(&mut self, color: [u8; 3]) -> io::Result<usize> {
        if !self.materials.contains_key(&color) {
            self.resources += 1;
            let (id, code) = (self.resources, format!("#{:02X}{:02X}{:02X}", color[0], color[1], color[2]));
            writeln!(
                self.package,
                r#"<basematerials id="{id}"><base name="{code}" displaycolor="{code}"/></basematerials>"#
            )?;
            self.materials.insert(color, id);
        }
        Ok(self.materials[&color])
    }

    fn object(&mut self, item: &Item, mesh: &Mesh) -> io::Result<Object> {
        let reach = mesh.points.as_flattened().iter().fold(0.0, |reach, x| x.abs().max(reach));
        let unit = if reach < FURTHEST { 1.0 } else { (2.0 * reach / FURTHEST).log2().ceil().exp2() };
        let material = item.color.map(|color| self.material(color)).transpose()?;
        let material = material.map_or_else(String::new, |id| format!(r#" pid="{id}" pindex="0""#));
        self.resources += 1;
        let (out, id) = (&mut self.package, self.resources);
        writeln!(out, r#"<object id="{id}" type="model" name="{}"{material}><mesh><vertices>"#, attribute(&item.name))?;
        mesh.points
            .iter()
            .map(|point| point.map(|x| x / unit))
            .try_for_each(|[x, y, z]| writeln!(out, r#"<vertex x="{x:?}" y="{y:?}" z="{z:?}"/>"#))?;
        writeln!(out, "</vertices><triangles>")?;
        mesh.triangles.iter().try_for_each(|[a, b, c]| writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#))?;
        writeln!(out, "</triangles></mesh></object>").map(|()| (id, unit))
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
        let ((id, unit), placement) = match item.shape.filter(|_| !item.is_mirrored()) {
            None => (self.object(item, &item.placed_mesh()?)?, Matrix4::identity()),
            Some(shape) => {
                let known = self.objects.get(&(shape, item.color)).copied();
                let object = if let Some(object) = known { object } else { self.object(item, item.mesh()?)? };
                self.objects.insert((shape, item.color), object);
                (object, *item.placement.matrix())
            }
        };
        let entries: Vec<_> =
            placement.prepend_scaling(unit).rows(0, 3).iter().map(|entry| format!("{entry:?}")).collect();
        self.build += &format!("<item objectid=\"{id}\" transform=\"{}\"/>\n", entries.join(" "));
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        writeln!(self.package, "</resources>\n<build>\n{}</build>\n</model>", self.build)?;
        let package = self.package.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        self.sink.write_all(package.get_ref())?;
        Ok((self.sink, None))
    }
}
