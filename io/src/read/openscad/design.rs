//! The tree of a `.csg` file. Equal subtrees are kept once, so what a loop repeats is also worked out once.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::Operator;
use selvedge_model::{Error, Place};

use super::curve::Dialect;
use super::fonts::Fonts;
use super::node::{Dimension, Kind, dimension};
use super::syntax::{Call, Scanner, Token};
use crate::read::{Source, limits};

/// A colour, or the lack of one.
pub(super) type Paint = Option<[u8; 3]>;

/// What a call says, apart from its children.
#[derive(Debug)]
pub(super) struct Head {
    pub(super) kind: Kind,
    pub(super) word: Box<str>,
    dimension: Option<Dimension>,
    /// How far its lengths may be from what was meant.
    pub(super) doubt: f64,
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) head: Arc<Head>,
    pub(super) children: Vec<usize>,
    /// That of its first use.
    pub(super) line: usize,
    /// Its own, or that of its first child which has one.
    pub(super) dimension: Option<Dimension>,
    /// A bit for each paint that it may show.
    paints: u64,
}

fn bit(paint: Paint) -> u64 {
    1 << (FxBuildHasher.hash_one(paint) % 64)
}

impl Node {
    /// The children whose colours it shows, unless it has a paint of its own. What is cut keeps its colour.
    pub(super) fn painters(&self) -> Result<&[usize], Paint> {
        match self.head.kind {
            Kind::Boolean(Operator::Union) | Kind::Transform(_) => Ok(&self.children),
            Kind::Boolean(_) => Ok(&self.children[..self.children.len().min(1)]),
            Kind::Nothing => Ok(&[]),
            Kind::Color(color) => Err(Some(color)),
            _ => Err(None),
        }
    }

    pub(super) fn may_show(&self, paint: Paint) -> bool {
        self.paints & bit(paint) != 0
    }

    /// What stands for it in messages and on faces.
    pub(super) fn name(&self) -> Arc<str> {
        format!("{} at line {}", self.head.word, self.line).into()
    }
}

#[derive(Debug)]
pub(super) struct Design {
    pub(super) file: String,
    pub(super) dialect: Dialect,
    pub(super) facets: Option<u32>,
    /// Each comes after its children.
    pub(super) nodes: Vec<Node>,
    pub(super) root: usize,
}

/// A node whose children are being read.
struct Open {
    /// Absent for a node that is left out, and for all within it.
    head: Option<Arc<Head>>,
    line: usize,
    children: Vec<usize>,
    /// Whether a brace has opened it. Otherwise it ends with its one child.
    is_braced: bool,
    /// Whether it has the sign `!`.
    is_root: bool,
}

struct Builder<'a> {
    source: &'a Source<'a>,
    design: Design,
    fonts: Fonts,
    heads: HashMap<&'a str, Arc<Head>>,
    known: FxHashMap<(*const Head, Vec<usize>), usize>,
    open: Vec<Open>,
    root: Option<usize>,
}

impl<'a> Builder<'a> {
    fn begin(&mut self, call: &Call<'a>) {
        let is_shown =
            self.open.last().is_none_or(|parent| parent.head.is_some()) && !call.modifiers.contains(['%', '*']);
        let read = || {
            let kind = Kind::read(call, self.source, &mut self.fonts, self.design.dialect).unwrap_or_else(Kind::Flawed);
            Arc::new(Head { kind, word: call.name.into(), dimension: dimension(call), doubt: call.doubt() })
        };
        let head = is_shown.then(|| self.heads.entry(call.text).or_insert_with(read).clone());
        self.open.push(Open {
            head,
            line: call.line,
            children: Vec::new(),
            is_braced: false,
            is_root: call.modifiers.contains('!'),
        });
    }

    fn group(&mut self, line: usize) {
        self.begin(&Call { line, modifiers: String::new(), name: "group", arguments: Vec::new(), text: "group()" });
    }

    /// Ends the innermost node, and those that it is the one child of. Returns the last of them.
    fn end(&mut self) -> Option<usize> {
        loop {
            let Open { head, line, children, is_root, .. } = self.open.pop()?;
            let id = head.map(|head| {
                *self.known.entry((Arc::as_ptr(&head), children.clone())).or_insert_with(|| {
                    let nodes = &mut self.design.nodes;
                    let dimension =
                        head.dimension.or_else(|| children.iter().find_map(|&child| nodes[child].dimension));
                    let node = Node { head, children, line, dimension, paints: 0 };
                    let paints = node
                        .painters()
                        .map_or_else(bit, |own| own.iter().fold(0, |all, &child| all | nodes[child].paints));
                    nodes.push(Node { paints, ..node });
                    nodes.len() - 1
                })
            });
            self.root = self.root.or(id.filter(|_| is_root));
            let Some(parent) = self.open.last_mut() else { return id };
            parent.children.extend(id);
            if parent.is_braced {
                return id;
            }
        }
    }

    fn read(&mut self, scanner: &mut Scanner<'a>) -> Result<usize, String> {
        self.group(1);
        self.open[0].is_braced = true;
        for _ in 0..3 * limits::NODES {
            checkpoint();
            let is_between = self.open.last().is_some_and(|open| open.is_braced);
            match scanner.token()? {
                _ if self.open.len() > limits::LEVELS => {
                    return Err(format!("its nodes are nested past the limit of {} levels", limits::LEVELS));
                }
                Token::Call(call) => self.begin(&call),
                Token::Mark(b';') if is_between => {}
                Token::Mark(b'{') => {
                    if is_between {
                        self.group(scanner.line());
                    }
                    self.open.last_mut().into_iter().for_each(|open| open.is_braced = true);
                }
                Token::Mark(b'}') if !is_between || self.open.len() == 1 => return Err("a brace closes nothing".into()),
                Token::Mark(_) => _ = self.end(),
                Token::End if self.open.len() > 1 => {
                    return Err(format!(
                        "the file ends inside the node that starts at line {}",
                        self.open[self.open.len() - 1].line
                    ));
                }
                Token::End => return self.end().map(|whole| self.root.unwrap_or(whole)).ok_or_else(String::new),
            }
        }
        Err(too_many())
    }
}

fn too_many() -> String {
    format!("it has more than the limit of {} nodes", limits::NODES)
}

impl Design {
    pub(super) fn read<'a>(source: &'a Source<'a>, text: &'a str) -> Result<Self, Error> {
        if text.bytes().filter(|&byte| byte == b'(').count() > limits::NODES {
            return Err(source.unreadable(too_many()));
        }
        let design = Self {
            file: source.file.into(),
            dialect: Dialect::of(text),
            facets: source.reading.facets,
            nodes: Vec::new(),
            root: 0,
        };
        let (fonts, heads, known, open, root) = Default::default();
        let (mut builder, mut scanner) =
            (Builder { source, design, fonts, heads, known, open, root }, Scanner::new(text));
        let root = builder.read(&mut scanner).map_err(|cause| source.problem(Place::Line(scanner.line()), cause))?;
        Ok(Self { root, ..builder.design })
    }

    /// The paints of its solids, in the order of the file. An outer colour hides the inner ones.
    pub(super) fn paints(&self) -> Vec<Paint> {
        let (mut paints, mut known, mut seen, mut pending) =
            (Vec::new(), HashSet::new(), HashSet::new(), vec![self.root]);
        while let Some(id) = pending.pop() {
            match self.nodes[id].painters() {
                _ if self.nodes[id].dimension != Some(Dimension::Space) || !seen.insert(id) => {}
                Ok(children) => pending.extend(children.iter().rev()),
                Err(paint) => paints.extend(known.insert(paint).then_some(paint)),
            }
        }
        paints
    }
}
