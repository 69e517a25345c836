//! Tells a first line that gives a graph's sizes, such as `nodes edges`, from an edge.
//!
//! Where it is as wide as the edges, only the whole file can tell. So it is read as an edge, and
//! taken out again at the end if it has counted the others.

use super::builder::{Builder, is_numeric_id};
use super::doubts::FORMS;
use super::sample::{Lines, Row, mostly};
use super::{Graph, GraphReader};
use crate::io::Error;

pub(super) enum Sizes {
    None,
    /// These numbers, on this line, are not an edge: nodes; nodes and edges; or rows, columns and edges.
    Stated(Vec<u64>, u64),
    /// The first edge's numbers, which may turn out to be such sizes.
    Possible(Vec<u64>),
}

/// The one to three whole numbers that are all of `row`, whatever separates them.
fn numbers(row: &Row) -> Option<Vec<u64>> {
    let words = row.iter().flat_map(|field| field.split_whitespace());
    let numbers: Vec<u64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    (1..=3).contains(&numbers.len()).then_some(numbers)
}

/// Whether `edges` has so many edges, listed once or in both directions.
fn has_count<K>(edges: &[((u64, u64), K)], count: u64) -> bool {
    let upward = edges.iter().filter(|((source, target), _)| source < target).count() as u64;
    edges.len() as u64 == count || (upward == count && edges.len() as u64 == 2 * upward)
}

/// Whether the ids of `edges` are below so many sources and targets, or run from 1 to them.
fn has_ids_within<K>(edges: &[((u64, u64), K)], [sources, targets]: [u64; 2]) -> bool {
    let ends = || edges.iter().map(|&(ends, _)| ends);
    ends().all(|(source, target)| source < sources && target < targets)
        || ends().all(|(a, b)| (1..=sources).contains(&a) && (1..=targets).contains(&b))
}

impl Sizes {
    /// Passes over the first of `rows` if it is known to give sizes, and returns the rest.
    pub fn read<'r, K>(
        options: &GraphReader,
        rows: &'r [Row],
        lines: &mut Lines<'_>,
        builder: &mut Builder<K>,
    ) -> Result<(Self, &'r [Row]), Error> {
        let first = rows.first().and_then(numbers).filter(|_| options.size_line != Some(false));
        let Some(mut sizes) = first.filter(|_| rows.len() > 1 || options.size_line.is_some())
        else {
            if options.size_line == Some(true) && lines.advance()? {
                return Err(lines.records.error("expected one to three whole numbers as sizes"));
            }
            return Ok((Self::None, rows));
        };
        let mut body = &rows[1..];
        let ids = body.iter().flat_map(|row| row.iter().take(2)).map(String::as_str);
        let has_text = mostly(ids, |id| !is_numeric_id(id));
        let is_unlike =
            has_text || body.iter().all(|row| row.len() != rows[0].len()) || rows[0].len() == 1;
        if options.size_line.is_none() && !is_unlike {
            return Ok((Self::Possible(sizes), rows));
        }
        lines.advance()?;
        let line = lines.records.line();
        // Some files have the nodes on one line and the edges on the next.
        if let ([_], Some(&[edges])) = (&sizes[..], body.first().and_then(numbers).as_deref()) {
            sizes.push(edges);
            body = &body[1..];
            lines.advance()?;
        }
        if let [rows, columns, _] = sizes[..]
            && rows != columns
            && options.bipartite.is_none()
        {
            builder.separate_sides(["row", "column"], "the first line gives two sizes");
        }
        builder.note(format!("line {line} gives the graph's size, and is not an edge"));
        Ok((Self::Stated(sizes, line), body))
    }

    /// Checks the sizes against the edges. An error has the line of sizes that are not an edge.
    pub fn settle<K>(self, builder: &mut Builder<K>) -> Result<(), (Option<u64>, String)> {
        match self {
            Self::None => Ok(()),
            Self::Stated(sizes, line) => {
                check(&sizes, &builder.graph).map_err(|it| (Some(line), it))
            }
            Self::Possible(sizes) => {
                if counts_the_rest(&sizes, &builder.graph).map_err(|it| (None, it))? {
                    builder.graph.edges.remove(0);
                    builder.note("the first row gives the graph's size, and is not an edge");
                }
                Ok(())
            }
        }
    }
}

fn check<K>(sizes: &[u64], graph: &Graph<K>) -> Result<(), String> {
    let (edges, last) = (&graph.edges, sizes[sizes.len() - 1]);
    let counts_nodes = || match &graph.names {
        Some(names) => names.len() as u64 <= last,
        None => has_ids_within(edges, [last, last]),
    };
    if has_count(edges, last) || (sizes.len() == 1 && counts_nodes()) {
        return Ok(());
    }
    Err(format!(
        "this row is unlike the edges below it, but its {last} is not their number, {}; if it is an \
         edge, set `GraphReader::size_line(false)`, and otherwise `GraphReader::skip_lines` or {FORMS}",
        edges.len()
    ))
}

/// Whether the first edge's `sizes` are those of the other edges. It fails if they could also be an edge.
fn counts_the_rest<K>(sizes: &[u64], graph: &Graph<K>) -> Result<bool, String> {
    let Some((_, rest)) = graph.edges.split_first() else { return Ok(false) };
    let (extents, count) = match *sizes {
        [nodes, edges] => ([nodes, nodes], edges),
        [rows, columns, entries] => ([rows, columns], entries),
        _ => return Ok(false),
    };
    // A name is the id itself, or the id after the name of its side.
    let is_within = |node: u64, extent: u64| {
        let name = graph.name(node);
        name.rsplit(' ').next().and_then(|id| id.parse().ok()).is_some_and(|id: u64| id <= extent)
    };
    let has_room = || match graph.names {
        Some(_) => {
            rest.iter().all(|&((a, b), _)| is_within(a, extents[0]) && is_within(b, extents[1]))
        }
        None => has_ids_within(rest, extents),
    };
    if !(has_count(rest, count) && has_room()) {
        return Ok(false);
    }
    // As an edge, it would end far beyond all other ids, or be a self-loop that weighs the file's length.
    let is_no_edge = if sizes.len() == 2 {
        count > extents[0].saturating_add(1)
    } else {
        extents[0] == extents[1]
    };
    (is_no_edge && graph.names.is_none()).then_some(true).ok_or_else(|| {
        "this row may be an edge, or the numbers of nodes and edges, since it fits the rows below it; \
         say whether it gives sizes with `GraphReader::size_line(true)` or `GraphReader::size_line(false)`"
            .into()
    })
}
