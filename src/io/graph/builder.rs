//! Turns the ids and weights of a file's edges into a `Graph`.

use super::Graph;
use super::names::Names;
use crate::io::Error;
use crate::io::decimal_mark::DecimalMark;
use crate::io::error::excerpt;
use crate::io::field::{is_digits, is_missing, normalize, parse, short_number};
use crate::io::memory::{self, OutOfMemory};
use crate::io::spreadsheet::error_value;
use crate::io::text::Text;
use std::borrow::Cow;

/// How to make an edge's weight from its text.
pub(super) struct Weights<K> {
    /// If not, `parse` ignores its text, and the file need not have weights.
    pub are_read: bool,
    pub parse: fn(&mut DecimalMark, &str) -> Result<K, String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ids {
    /// Whole numbers of any length. Other text is an error.
    Numbers,
    /// Text that does not look like a slip.
    Words,
    AnyText,
}

pub(super) struct Builder<K> {
    pub graph: Graph<K>,
    pub weights: Weights<K>,
    pub mark: DecimalMark,
    pub ids: Ids,
    /// What to call the sources and the targets, if they are numbered apart.
    sides: Option<[String; 2]>,
}

/// The number that `id` is the usual spelling of. `007` is not, and so stays text.
#[inline(always)]
fn plain_number(id: &str) -> Option<u64> {
    match id.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] => short_number(id).or_else(|| id.parse().ok()),
        _ => None,
    }
}

/// Whether `id` is a whole number, also as a float or a spreadsheet's rounded `1.2E+11`.
pub(super) fn is_numeric_id(id: &str) -> bool {
    let is_rounded = || id.contains("E+") || id.contains("e+");
    is_digits(id.strip_prefix('-').unwrap_or(id))
        || parse::<i128>(id).is_ok()
        || (is_rounded() && id.parse::<f64>().is_ok())
}

/// Why `id` is more likely a fault of the file, or of the way it was cut, than a name.
fn slip(id: &str) -> Option<&'static str> {
    let is_torn = |[open, close]: [char; 2]| {
        (id.starts_with(open) && !id.contains(close)) || (id.ends_with(close) && !id.contains(open))
    };
    if is_missing(id) || error_value(id).is_some() {
        Some("stands for a missing value")
    } else if id.contains(['\n', '\r']) {
        Some("holds a line break")
    } else if id.ends_with(':') || [['(', ')'], ['[', ']'], ['{', '}']].into_iter().any(is_torn) {
        Some("looks like a part of something else")
    } else {
        None
    }
}

impl<K> Builder<K> {
    pub fn new(file: &str, weights: Weights<K>, decimal_comma: Option<bool>) -> Self {
        let graph =
            Graph { file: file.to_owned(), edges: Vec::new(), names: None, notes: Vec::new() };
        let mark = DecimalMark::new("GraphReader", decimal_comma, false);
        Self { graph, weights, mark, ids: Ids::Numbers, sides: None }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.graph.notes.push(note.into());
    }

    /// Keeps the ids of sources apart from those of targets. `reason` completes the note.
    pub fn separate_sides(&mut self, sides: [&str; 2], reason: &str) {
        let [left, right] = sides;
        self.note(format!("{left} 1 and {right} 1 are different nodes, since {reason}"));
        self.sides = Some(sides.map(str::to_owned));
    }

    /// Parses the weight in `column` of `text`'s current line.
    #[inline]
    pub fn weight(&mut self, text: &Text<'_>, column: usize, field: &str) -> Result<K, Error> {
        (self.weights.parse)(&mut self.mark, field).map_err(|it| text.error(it).in_column(column))
    }

    /// Adds an edge of `text`'s current line. Each end is its column and its id.
    #[inline(always)]
    pub fn add(
        &mut self,
        text: &Text<'_>,
        ends: [(usize, &str); 2],
        weight: K,
    ) -> Result<(), Error> {
        if self.keeps_numbers()
            && let Some(source) = plain_number(ends[0].1)
            && let Some(target) = plain_number(ends[1].1)
        {
            let added = memory::push(&mut self.graph.edges, ((source, target), weight));
            return added.map_err(|full| full.in_file(&self.graph.file));
        }
        self.add_with_care(text, ends, weight)
    }

    fn add_with_care(
        &mut self,
        text: &Text<'_>,
        ends: [(usize, &str); 2],
        weight: K,
    ) -> Result<(), Error> {
        let [source, target] = ends.map(|(column, id)| {
            self.spelling(id).map_err(|cause| text.error(cause).in_column(column))
        });
        self.add_spelled([&source?, &target?], weight)
            .map_err(|full| full.in_file(&self.graph.file))
    }

    /// Adds an edge whose ids are known to be numbers.
    pub fn add_numbered(&mut self, (source, target): (u64, u64), weight: K) -> Result<(), Error> {
        let added = if self.keeps_numbers() {
            memory::push(&mut self.graph.edges, ((source, target), weight))
        } else {
            self.add_spelled([&source.to_string(), &target.to_string()], weight)
        };
        added.map_err(|full| full.in_file(&self.graph.file))
    }

    #[inline]
    fn keeps_numbers(&self) -> bool {
        self.graph.names.is_none() && self.sides.is_none()
    }

    /// The one spelling of `id`: `12` for `12.0`, and accents in their composed form.
    fn spelling<'i>(&self, id: &'i str) -> Result<Cow<'i, str>, String> {
        const FIX: &str = "if it is an id as it stands, set `GraphReader::text_ids(true)`";
        match self.ids {
            _ if id.is_empty() => Err("an id is missing".into()),
            Ids::Numbers if is_digits(id.strip_prefix('-').unwrap_or(id)) => Ok(id.into()),
            Ids::Numbers => {
                parse::<i128>(id).map(|number| number.to_string().into()).map_err(|_| {
                    let fault = match is_numeric_id(id) {
                        true => "may have been rounded, so save it as plain digits",
                        false if self.graph.edges.is_empty() => {
                            "is not a whole number, as the other ids are; pass over a title with \
                         `GraphReader::skip_lines`"
                        }
                        false => "is not a whole number, as the other ids are",
                    };
                    format!("{} {fault}; {FIX}", excerpt(id))
                })
            }
            Ids::Words if let Some(fault) = slip(id) => {
                Err(format!("{} {fault}; {FIX}", excerpt(id)))
            }
            Ids::Words | Ids::AnyText => Ok(normalize(id)),
        }
    }

    fn add_spelled(&mut self, ids: [&str; 2], weight: K) -> Result<(), OutOfMemory> {
        let ends = match ids.map(plain_number) {
            [Some(source), Some(target)] if self.keeps_numbers() => (source, target),
            _ => {
                let names = match &mut self.graph.names {
                    Some(names) => names,
                    none => none.insert(renumber(&mut self.graph.edges)?),
                };
                let mut node = |end: usize| match &self.sides {
                    Some(sides) => names.node_or_add(&[&sides[end], ids[end]].join(" ")),
                    None => names.node_or_add(ids[end]),
                };
                (node(0)?, node(1)?)
            }
        };
        memory::push(&mut self.graph.edges, (ends, weight))
    }

    pub fn finish(mut self) -> Graph<K> {
        if let Some(pair) = self.graph.names.as_ref().and_then(Names::lookalikes) {
            let [one, other] = pair.map(excerpt);
            self.note(format!("{one} and {other} look alike, but are different nodes"));
        }
        self.graph.edges.shrink_to_fit();
        self.graph
    }
}

/// Names the nodes of the `edges` so far, once an id has come that is no `u64`.
fn renumber<K>(edges: &mut [((u64, u64), K)]) -> Result<Names, OutOfMemory> {
    let mut names = Names::default();
    for node in edges.iter_mut().flat_map(|((source, target), _)| [source, target]) {
        *node = names.node_or_add(&node.to_string())?;
    }
    Ok(names)
}
