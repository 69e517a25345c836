//! Reads the lists of edges that are not tables: DIMACS and PACE files, and adjacency lists.

use super::GraphReader;
use super::builder::Builder;
use super::sample::{Lines, Sample, kind_of_ids};
use crate::io::Error;
use crate::io::dimacs::{self, Problem};
use crate::io::edges::is_comment;
use crate::io::error::excerpt;
use crate::io::field::parse;
use crate::io::text::Text;

pub(super) fn read_dimacs<K>(
    problem: Problem,
    mut text: Text<'_>,
    builder: &mut Builder<K>,
) -> Result<(), Error> {
    text.skip_while(|_, line| Problem::parse(line).is_none())?;
    text.is_comment = |line| is_comment(line) || dimacs::is_comment(line);
    text.next_line()?;
    if matches!(text.current().split_whitespace().nth(1), Some("cnf" | "wcnf" | "hs")) {
        return Err(text.error("this is a formula or a hypergraph, and not a graph"));
    }
    builder.mark.comma = Some(false);
    while text.next_line()? {
        let Some(line) = dimacs::edge(text.current()).filter(|line| !is_comment(line)) else {
            continue;
        };
        let mut words = line.split_whitespace();
        let [source, target, weight, more] = [(); 4].map(|()| words.next().unwrap_or_default());
        if builder.weights.are_read && !more.is_empty() {
            return Err(text.error("the edge has several numbers, and any may be its weight"));
        }
        if !source.is_empty() {
            let weight = builder.weight(&text, 2, weight)?;
            builder.add(&text, [(0, source), (1, target)], weight)?;
        }
    }
    problem.check_count(builder.graph.edges.len() as u64).map_err(|cause| text.error(cause))
}

pub(super) fn read_adjacency<K>(
    options: &GraphReader,
    sample: &Sample,
    mut lines: Lines<'_>,
    builder: &mut Builder<K>,
) -> Result<(), Error> {
    if builder.weights.are_read {
        return Err(lines.records.error("an adjacency list has no weights"));
    }
    builder.ids =
        kind_of_ids(options, sample.rows.iter().flat_map(|row| row.iter().skip(1)).map(|it| &**it));
    for _ in [options.header, options.size_line].into_iter().filter(|&it| it == Some(true)) {
        lines.advance()?;
    }
    while lines.advance()? {
        let (records, text) = (&lines.records, &lines.records.text);
        let node = records.get(0).strip_suffix(':').unwrap_or(records.get(0));
        for (column, neighbour) in records.iter().enumerate().skip(1).filter(|it| !it.1.is_empty())
        {
            let weight = builder.weight(text, column, "")?;
            builder.add(text, [(0, node), (column, neighbour)], weight)?;
        }
    }
    Ok(())
}

/// After `nodes edges format`, line `i` lists the neighbours of node `i`. The format's three digits say
/// whether a line starts with the node's size and its weights, and whether each neighbour has a weight.
pub(super) fn read_metis<K>(mut text: Text<'_>, builder: &mut Builder<K>) -> Result<(), Error> {
    text.is_comment = is_comment;
    text.next_line()?;
    let sizes: Result<Vec<u64>, _> = text.current().split_whitespace().map(parse).collect();
    let (nodes, edges, format, node_weights) = match sizes.as_deref() {
        Ok(&[nodes, edges]) => (nodes, edges, 0, 1),
        Ok(&[nodes, edges, format]) => (nodes, edges, format, 1),
        Ok(&[nodes, edges, format, node_weights]) => (nodes, edges, format, node_weights),
        _ => {
            return Err(
                text.error(format!("expected `nodes edges`, found {}", excerpt(text.current())))
            );
        }
    };
    let leading = (format / 100 % 2).saturating_add(format / 10 % 2 * node_weights);
    let (leading, has_weights) = (usize::try_from(leading).unwrap_or(usize::MAX), format % 2 == 1);
    if builder.weights.are_read && !has_weights {
        return Err(text.error("the edges have no weights"));
    }
    let mut node = 0;
    while text.next_line()? {
        if is_comment(text.current()) {
            continue;
        }
        node += 1;
        let mut words = text.current().split_whitespace().enumerate().skip(leading);
        while let Some((column, word)) = words.next() {
            let neighbour = parse(word).ok().filter(|it| (1..=nodes).contains(it) && node <= nodes);
            let neighbour = neighbour.ok_or_else(|| {
                let cause =
                    format!("node {node} lists {}, but the nodes are 1 to {nodes}", excerpt(word));
                text.error(cause).in_column(column)
            })?;
            let weight = if has_weights { words.next().map_or("", |it| it.1) } else { "" };
            let weight = builder.weight(&text, column + 1, weight)?;
            builder.add_numbered((node, neighbour), weight)?;
        }
    }
    let found = builder.graph.edges.len() as u64;
    if edges.checked_mul(2) != Some(found) {
        let cause = format!(
            "{edges} edges are promised, each listed twice, but the lists have {found} entries"
        );
        return Err(text.error(cause));
    }
    Ok(())
}
