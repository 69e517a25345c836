//! The lines of DIMACS and PACE graphs: `c` starts a comment, `p` states the problem and its sizes,
//! `n` or `v` describes a node, and an edge starts with `e`, `a` or nothing.

use super::text::is_padding;

/// The `p` line.
#[derive(Clone, Copy)]
pub(super) struct Problem {
    edges: u64,
    /// Colouring and clique files list and count an edge once or twice, as they please.
    counts_loosely: bool,
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

pub(super) fn is_comment(line: &str) -> bool {
    first_word(line) == "c"
}

/// The line without the letter that marks an edge, or `None` if it holds no edge.
#[inline]
pub(super) fn edge(line: &str) -> Option<&str> {
    let mut characters = line.trim_start_matches(is_padding).chars();
    let (letter, rest) = (characters.next(), characters.as_str());
    match letter {
        _ if !rest.is_empty() && !rest.starts_with(is_padding) => Some(line),
        Some('a' | 'e') => Some(rest.trim_start_matches(is_padding)),
        Some('c' | 'n' | 'v') => None,
        _ => Some(line),
    }
}

impl Problem {
    pub fn parse(line: &str) -> Option<Self> {
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        let ["p", kind, nodes, edges] = words[..] else { return None };
        let edges = nodes.parse::<u64>().and(edges.parse()).ok()?;
        Some(Self { edges, counts_loosely: matches!(kind, "edge" | "edges" | "col") })
    }

    /// The `p` line, if it is the first of `lines` that is not a comment. Without one, `c` is an id.
    pub fn find<'l>(mut lines: impl Iterator<Item = &'l str>) -> Option<Self> {
        lines.find(|line| !is_comment(line)).and_then(Self::parse)
    }

    /// Fails if a file with `found` edges is cut short, or has more than it says.
    pub fn check_count(self, found: u64) -> Result<(), String> {
        let (least, most) = (found.min(self.edges), found.max(self.edges));
        if least == most || (self.counts_loosely && most - least == least) {
            return Ok(());
        }
        Err(format!("the `p` line promises {} edges, but the file has {found}", self.edges))
    }

    pub fn counts_loosely(self) -> bool {
        self.counts_loosely
    }
}
