//! Binary glTF 2.0. Its unit is the metre and its `y` is up, so the top node scales and turns the model.

use std::collections::HashMap;
use std::f64::consts::FRAC_1_SQRT_2;
use std::io::{self, Write};

use nalgebra::{Point3, Vector3};
use selvedge_brep::Mesh;
use selvedge_brep::rounded::similarity;
use selvedge_kernel::meter::checkpoint;
use serde_json::{Value, json};

use super::item::{PLAIN, bounds, linear_light};
use super::tree::{Member, Tree};
use super::{Encoder, Item, Omission};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// A mesh in the buffer. Its points are stored about its centre, which saves their digits.
#[derive(Clone, Copy)]
struct Stored {
    /// That of the points. The normals and the triangles follow.
    accessor: usize,
    centre: Vector3<f64>,
}

pub(super) struct Glb<W> {
    sink: W,
    buffer: Vec<u8>,
    /// Each with its view of the buffer.
    accessors: Vec<(Value, Value)>,
    prototypes: HashMap<usize, Stored>,
    /// The colour and the name of each.
    materials: Vec<([u8; 3], Option<String>)>,
    meshes: Vec<Value>,
    /// The mesh for each first accessor and colour.
    coloured: HashMap<(usize, [u8; 3]), usize>,
    tree: Tree<Value>,
}

impl<W> Glb<W> {
    pub(super) fn new(sink: W, title: &str) -> Self {
        let (buffer, accessors, prototypes, materials, meshes, coloured) = Default::default();
        Self { sink, buffer, accessors, prototypes, materials, meshes, coloured, tree: Tree::new(title) }
    }

    fn push(&mut self, words: impl Iterator<Item = [u8; 4]>, target: u32, mut accessor: Value) {
        let start = self.buffer.len();
        self.buffer.extend(words.flatten());
        accessor["bufferView"] = self.accessors.len().into();
        let view = json!({"buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start, "target": target});
        self.accessors.push((accessor, view));
    }

    fn store(&mut self, mesh: &Mesh) -> Result<Stored, Omission> {
        let [low, high] = bounds(mesh.points.iter().map(|&point| point.into()));
        let stored = Stored { accessor: self.accessors.len(), centre: (low + high) / 2.0 };
        let single = |point: Vector3<f64>| <[f32; 3]>::from((point - stored.centre).cast());
        if !single(high).iter().all(|x| x.is_finite()) {
            return Err(Omission::Unfit("a coordinate is too large for single precision"));
        }
        let (mut corners, mut numbers) = (Vec::new(), HashMap::new());
        let pairs = mesh.triangles.as_flattened().iter().zip(mesh.shading.as_flattened());
        let number = |corner: (&u32, &u32)| {
            *numbers.entry((*corner.0, *corner.1)).or_insert_with(|| {
                corners.push((single(mesh.points[*corner.0 as usize].into()), mesh.normals[*corner.1 as usize]));
                corners.len() as u32 - 1
            })
        };
        let indices: Vec<u32> = pairs.inspect(|_| checkpoint()).map(number).collect();
        let vectors = json!({"componentType": FLOAT, "type": "VEC3", "count": corners.len()});
        let mut points = vectors.clone();
        (points["min"], points["max"]) = (json!(single(low)), json!(single(high)));
        self.push(corners.iter().flat_map(|(point, _)| point.map(f32::to_le_bytes)), ARRAY_BUFFER, points);
        self.push(corners.iter().flat_map(|(_, normal)| normal.map(f32::to_le_bytes)), ARRAY_BUFFER, vectors);
        let scalars = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len()});
        self.push(indices.into_iter().map(u32::to_le_bytes), ELEMENT_ARRAY_BUFFER, scalars);
        Ok(stored)
    }
}

impl<W: Write> Encoder<W> for Glb<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        let known = item.prototype.and_then(|number| self.prototypes.get(&number)).copied();
        let stored @ Stored { accessor, centre } = known.map_or_else(|| self.store(item.mesh()?), Ok)?;
        self.prototypes.extend(item.prototype.map(|number| (number, stored)));
        let color = item.color.unwrap_or(PLAIN);
        let mesh = *self.coloured.entry((accessor, color)).or_insert_with(|| {
            let own = (color, item.material.as_ref().map(|(name, _)| name.clone()));
            let material = self.materials.iter().position(|other| *other == own).unwrap_or(self.materials.len());
            self.materials.extend((material == self.materials.len()).then_some(own));
            let attributes = json!({"POSITION": accessor, "NORMAL": accessor + 1});
            let primitive = json!({"attributes": attributes, "indices": accessor + 2, "material": material});
            self.meshes.push(json!({"name": item.name, "primitives": [primitive]}));
            self.meshes.len() - 1
        });
        let (factor, motion) = similarity(&item.placement, &centre);
        let translation: [f64; 3] = (item.placement * Point3::from(centre)).into();
        let (rotation, scale): ([f64; 4], _) = (motion.rotation.coords.into(), [factor; 3]);
        let node =
            json!({"name": item.name, "mesh": mesh, "translation": translation, "rotation": rotation, "scale": scale});
        self.tree.add(&item.groups, node);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        let (count, mut nodes, mut parts) = (self.tree.groups.len(), Vec::new(), Vec::new());
        for (name, members) in self.tree.groups {
            let number = |member: Member<Value>| match member {
                Member::Group(place) => place,
                Member::Part(node) => {
                    parts.push(node);
                    count + parts.len() - 1
                }
            };
            nodes.push(json!({"name": name, "children": members.into_iter().map(number).collect::<Vec<_>>()}));
        }
        nodes.append(&mut parts);
        nodes[0]["rotation"] = json!([-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]);
        nodes[0]["scale"] = json!([0.001, 0.001, 0.001]);
        let material = |(color, name): &([u8; 3], Option<String>)| {
            let [red, green, blue] = color.map(linear_light);
            let finish =
                json!({"baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.6});
            let mut material = json!({"pbrMetallicRoughness": finish});
            name.iter().for_each(|name| material["name"] = json!(name));
            material
        };
        let (accessors, views): (Vec<_>, Vec<_>) = self.accessors.into_iter().unzip();
        let mut text = serde_json::to_vec(&json!({
            "asset": {"version": "2.0", "generator": "selvedge"},
            "scene": 0,
            "scenes": [{"nodes": [0]}],
            "nodes": nodes,
            "meshes": self.meshes,
            "materials": self.materials.iter().map(material).collect::<Vec<_>>(),
            "accessors": accessors,
            "bufferViews": views,
            "buffers": [{"byteLength": self.buffer.len()}],
        }))?;
        text.resize(text.len().next_multiple_of(4), b' ');
        let length = u32::try_from(28 + text.len() + self.buffer.len())
            .map_err(|_| io::Error::other("GLB cannot hold 4 GiB"))?;
        self.sink.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
        for (kind, chunk) in [(*b"JSON", &text), (*b"BIN\0", &self.buffer)] {
            self.sink.write_all([(chunk.len() as u32).to_le_bytes(), kind].as_flattened())?;
            self.sink.write_all(chunk)?;
        }
        Ok((self.sink, None))
    }
}
