//! Numbers the ids of a graph that are not plain numbers.

use crate::io::memory::{self, OutOfMemory};
use std::collections::HashMap;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    by_node: Vec<Arc<str>>,
    nodes: HashMap<Arc<str>, u64>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.by_node.len()
    }

    pub fn name(&self, node: u64) -> Option<&str> {
        Some(self.by_node.get(usize::try_from(node).ok()?)?)
    }

    pub fn node(&self, name: &str) -> Option<u64> {
        self.nodes.get(name).copied()
    }

    /// The node of `name`, which gets the next number if it is new.
    pub fn node_or_add(&mut self, name: &str) -> Result<u64, OutOfMemory> {
        if let Some(node) = self.node(name) {
            return Ok(node);
        }
        let (name, node) = (Arc::<str>::from(name), self.len() as u64);
        // A block of text pays for its own names, but not for those of earlier edges.
        if self.nodes.len() == self.nodes.capacity() || node % 8192 == 0 {
            self.nodes.try_reserve(1).map_err(|_| OutOfMemory)?;
            memory::check_reserve(self.len())?;
        }
        memory::push(&mut self.by_node, name.clone())?;
        self.nodes.insert(name, node);
        Ok(node)
    }

    /// Two names that differ only in case, the width of letters, leading zeros or a final point.
    pub fn lookalikes(&self) -> Option<[&str; 2]> {
        self.by_node.iter().find_map(|name| {
            let trimmed = name.trim_start_matches('0').trim_end_matches('.');
            let narrow =
                if trimmed.is_ascii() { trimmed.into() } else { String::from_iter(trimmed.nfkc()) };
            let (lower, upper) = (narrow.to_lowercase(), narrow.to_uppercase());
            let mut letters = lower.chars();
            let capitalized = letters.next()?.to_uppercase().chain(letters).collect();
            let others =
                [narrow, lower, upper, capitalized].into_iter().filter(|it| **it != **name);
            let other =
                others.filter_map(|other| self.nodes.get_key_value(other.as_str())).next()?;
            Some([&**name, &**other.0])
        })
    }
}
