//! A model's tree, as lines for people to read.

use std::fmt;

use selvedge_model::csg::Operator;

/// Deeper entries give their level as a number, or a long chain would print mostly spaces.
const DEEPEST_INDENT: usize = 32;

/// One object or member in the [listing](crate::Model::listing) of a model. It prints as a line of `selvedge ls`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry<'a>(pub(super) selvedge_model::graph::Entry<'a>);

impl Entry<'_> {
    /// How many combinations lie above it.
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.0.name
    }

    /// `group`, `region`, `air region`, `missing`, `unreadable`, or the format's word for the primitive.
    pub fn kind(&self) -> &str {
        self.0.kind
    }
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let selvedge_model::graph::Entry { depth, name, kind, ref opening, .. } = self.0;
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
        let level = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
        let operator = match self.0.operator {
            _ if depth == 0 => "",
            None | Some(Operator::Union) => "u ",
            Some(Operator::Difference) => "- ",
            Some(Operator::Intersection) => "+ ",
            Some(Operator::Xor) => "^ ",
        };
        let (closing, placed) = (")".repeat(self.0.closing), if self.0.placed { ", placed" } else { "" });
        let repeated = if self.0.repeated { ", shown above" } else { "" };
        write!(out, "{indent}{level}{operator}{opening}{name}{closing}  [{kind}{placed}{repeated}]")
    }
}
