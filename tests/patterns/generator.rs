//! Writes `generated.rs`. A query must be compiled, so random ones have to be in a source file.

use fastrand::Rng;
use std::fmt::Write;

type Edge = (char, char);

/// Each is drawn this many times.
const DRAWS: usize = 3;

const PATTERNS: [&str; 18] = [
    "AB BC",
    "AB BC CD",
    "AB BC CD DE",
    "AB AC AD",
    "AB BC AC",
    "AB AC AD BC BD CD",
    "AB AC AD AE BC BD BE CD CE DE",
    "AB AC AD AE AF BC BD BE BF CD CE CF DE DF EF",
    "AB BC CD DA",
    "AB BC CD DE EA",
    "AB BC CD DE EF FA",
    // Two bicliques, a diamond and a paw.
    "AC AD BC BD",
    "AC AD AE BC BD BE",
    "AB AC BC BD CD",
    "AB BC AC CD",
    // A house, a bowtie and a barbell.
    "AB BC CD DA AE BE",
    "AB BC AC AD DE AE",
    "AB BC AC AD DE EF DF",
];

const HEADER: &str = "\
//! Random queries, written by `generator.rs`. Do not edit.

#![allow(unused_imports, reason = \"not every draw uses them all\")]

use crate::compiled::{cost, even, queries};
use ajar::MinPlus;

queries! {
    Relations { e, f, w, d, layers, p, u, label, a, b, c, .. },

";

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.u32(..choices.len() as u32) as usize]
}

fn one_in(random: &mut Rng, chances: u32) -> bool {
    random.u32(..chances) == 0
}

fn joined(parts: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    Vec::from_iter(parts.into_iter().map(|part| part.to_string())).join(separator)
}

struct Pattern {
    nodes: Vec<char>,
    edges: Vec<Edge>,
}

impl Pattern {
    fn parse(text: &str) -> Self {
        let edge = |word: &str| (word.as_bytes()[0].into(), word.as_bytes()[1].into());
        let nodes = ('A'..='H').filter(|&node| text.contains(node)).collect();
        Self { nodes, edges: text.split(' ').map(edge).collect() }
    }

    fn links(&self, a: char, b: char) -> bool {
        self.edges.contains(&(a, b)) || self.edges.contains(&(b, a))
    }

    fn pairs(&self) -> Vec<Edge> {
        let after = |a| self.nodes.iter().filter(move |&&b| a < b).map(move |&b| (a, b));
        self.nodes.iter().copied().flat_map(after).collect()
    }

    fn unlinked_pairs(&self) -> Vec<Edge> {
        self.pairs().into_iter().filter(|&(a, b)| !self.links(a, b)).collect()
    }

    /// Whether some automorphism has each of the `moves`, given as a node and its image.
    fn has_symmetry(&self, moves: &[Edge]) -> bool {
        let keeps_links = moves.iter().all(|&(a, x)| {
            moves.iter().all(|&(b, y)| (a == b) == (x == y) && self.links(a, b) == self.links(x, y))
        });
        let open = self.nodes.iter().find(|&&node| moves.iter().all(|known| known.0 != node));
        keeps_links
            && open.is_none_or(|&node| {
                self.nodes
                    .iter()
                    .any(|&image| self.has_symmetry(&[moves, &[(node, image)]].concat()))
            })
    }

    /// The pairs to order so that one match is left of those that differ by an automorphism which
    /// keeps the `outputs` in place (Grochow and Kellis).
    fn symmetry_breakers(&self, outputs: &[char]) -> Vec<Edge> {
        let can_move = |&(a, b): &Edge| {
            let fixed = outputs.iter().chain(self.nodes.iter().filter(|&&node| node < a));
            self.has_symmetry(&Vec::from_iter(fixed.map(|&node| (node, node)).chain([(a, b)])))
        };
        self.pairs().into_iter().filter(can_move).collect()
    }
}

/// None, a node, an edge, or two nodes without an edge.
fn outputs(random: &mut Rng, pattern: &Pattern) -> Vec<char> {
    let unlinked = pattern.unlinked_pairs();
    let (a, b) = match random.u32(..10) {
        0..4 => return vec![],
        4..7 => return vec![pick(random, &pattern.nodes)],
        7 if !unlinked.is_empty() => pick(random, &unlinked),
        _ => pick(random, &pattern.edges),
    };
    if random.bool() { vec![a, b] } else { vec![b, a] }
}

fn edge_atoms(random: &mut Rng, pattern: &Pattern, is_weighted: bool) -> Vec<String> {
    let choices: &[&[&str]] = match is_weighted {
        true => &[&["w("], &["w("], &["w("], &["d("], &["w(", "e("], &["d(", "e(", "w("]],
        false => &[&["e("], &["e("], &["e("], &["e("], &["e("], &["e(", "f("], &["layers(a, "]],
    };
    let (openings, flips) = (pick(random, choices), one_in(random, 3));
    let atom = |&(a, b): &Edge| {
        let (a, b) = if flips && random.bool() { (b, a) } else { (a, b) };
        format!("{}{a}, {b})", pick(random, openings))
    };
    pattern.edges.iter().map(atom).collect()
}

/// Comparisons, `distinct` and negated atoms.
fn conditions(random: &mut Rng, pattern: &Pattern, outputs: &[char]) -> Vec<String> {
    let compare = |(a, b): Edge, sign| format!("if {a} {sign} {b}");
    let (mut items, unlinked) = (Vec::new(), pattern.unlinked_pairs());
    let mut breakers = pattern.symmetry_breakers(outputs);
    // Users leave out a comparison that follows from two others.
    let all = breakers.clone();
    breakers.retain(|&(a, c)| !all.iter().any(|&(from, b)| from == a && all.contains(&(b, c))));
    match random.u32(..8) {
        0..4 => {
            let sign = pick(random, &["<", "<", "<", ">", "<="]);
            items.extend(breakers.iter().map(|&pair| compare(pair, sign)));
        }
        4 => {
            items.extend(breakers.iter().filter(|_| random.bool()).map(|&pair| compare(pair, "<")))
        }
        5 => items.push(compare(pick(random, &pattern.pairs()), pick(random, &["<", "<=", "!="]))),
        _ => {}
    }
    if let &[a, b] = outputs
        && items.iter().all(|item| !item.contains([a, b]))
        && random.bool()
    {
        items.push(compare((a, b), "<"));
    }
    match random.u32(..6) {
        0..3 => items.push(format!("distinct {}", joined(&pattern.nodes, " "))),
        3 => {
            items.extend(unlinked.iter().filter(|_| random.bool()).map(|&pair| compare(pair, "!=")))
        }
        _ => {}
    }
    match random.u32(..6) {
        0 => items.extend(unlinked.iter().map(|(a, b)| format!("!e({a}, {b})"))),
        1 if !unlinked.is_empty() => {
            let (a, b) = pick(random, &unlinked);
            items.push(format!("!{}({b}, {a})", pick(random, &["e", "f"])));
        }
        _ => {}
    }
    items
}

/// One kind of item on all nodes, which keeps the symmetries, or on some, which breaks them.
fn node_items(random: &mut Rng, pattern: &Pattern, is_weighted: bool) -> Vec<String> {
    let kinds =
        ["p(X)", "label(X, a)", "if even(&X, b)", "!label(X, c)", "u(X)", "weight cost(&X, &X)"];
    let kind = pick(random, if is_weighted { &kinds } else { &kinds[..4] });
    let nodes = match random.u32(..8) {
        0 if pattern.nodes.len() < 5 => pattern.nodes.clone(),
        1 => vec![pick(random, &pattern.nodes)],
        2 => <[char; 2]>::from(pick(random, &pattern.pairs())).into(),
        _ => vec![],
    };
    nodes.iter().map(|node| kind.replace('X', &node.to_string())).collect()
}

fn query(random: &mut Rng, pattern: &Pattern) -> String {
    let is_weighted = one_in(random, 3);
    let (key, value) = match is_weighted {
        true => ("u32", pick(random, &["u64", "f64", "f64", "MinPlus<i64>"])),
        false if one_in(random, 12) => ("u32", "bool"),
        false => (pick(random, &["u32", "u32", "u32", "String"]), "u64"),
    };
    let outputs = outputs(random, pattern);
    let mut items = edge_atoms(random, pattern, is_weighted);
    items.extend(conditions(random, pattern, &outputs));
    items.extend(node_items(random, pattern, is_weighted));

    let operators: &[&str] = match value {
        "u64" | "f64" if is_weighted => &["sum", "sum", "max", "min"],
        "u64" => &["sum", "sum", "sum", "sum", "sum", "max"],
        _ => &["sum"],
    };
    let inner = if is_weighted { pick(random, operators) } else { "sum" };
    let outer = if one_in(random, 3) { pick(random, operators) } else { inner };
    let aggregated = pattern.nodes.iter().filter(|node| !outputs.contains(node));
    let step = |(at, node)| match at {
        0 => format!("{outer} {node}"),
        1 if inner != outer => format!("{inner} {node}"),
        _ => format!("{node}"),
    };
    let (steps, items) = (joined(aggregated.enumerate().map(step), ", "), items.join(", "));
    let option = if one_in(random, 4) { "#[parallel] " } else { "" };
    let head =
        if outputs.len() == 2 { format!("({}) = ", joined(&outputs, ", ")) } else { String::new() };
    format!("[{key}, {value}] {{ {option}{head}{steps} : {items} }}")
}

pub fn source(seed: u64) -> String {
    let (random, mut source) = (&mut Rng::with_seed(seed), HEADER.to_owned());
    for pattern in PATTERNS.map(Pattern::parse) {
        for _ in 0..DRAWS {
            writeln!(source, "    {}", query(random, &pattern)).unwrap();
        }
    }
    source + "}\n"
}
