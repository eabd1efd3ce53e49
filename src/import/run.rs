//! What one run keeps over all its files, and where its sizes and remarks go.

use super::error::RowFault;
use super::names::Names;
use super::pieces::Origin;
use crate::recipe::{DimensionId, Size};

/// One size from a file, in its dimension's unit.
pub struct Found<'a> {
    /// An index into the recipe's dimensions.
    pub dimension: DimensionId,
    pub serial: Option<&'a str>,
    pub value: Size,
    pub origin: Origin,
    /// Whether the other sizes in its row are of the same piece.
    pub row_is_piece: bool,
}

pub struct Run<'a> {
    pub names: Names<'a>,
    sink: &'a mut dyn FnMut(Found) -> Result<(), RowFault>,
    remark: &'a mut dyn FnMut(&str),
    /// The names of the tables so far, which each [`Origin`] counts in.
    pub tables: Vec<String>,
    pub size_count: usize,
}

impl<'a> Run<'a> {
    pub fn new(
        names: Names<'a>,
        sink: &'a mut dyn FnMut(Found) -> Result<(), RowFault>,
        remark: &'a mut dyn FnMut(&str),
    ) -> Run<'a> {
        Run {
            names,
            sink,
            remark,
            tables: Vec::new(),
            size_count: 0,
        }
    }

    pub fn add(&mut self, found: Found) -> Result<(), RowFault> {
        self.size_count += 1;
        (self.sink)(found)
    }

    pub fn remark(&mut self, text: &str) {
        (self.remark)(text);
    }
}
