//! The workloads as Datalog. A program indexes its input whenever it runs, so warm runs do too.
#![allow(clippy::just_underscores_and_digits, reason = "ascent names wildcards so")]

use ascent::aggregators::{count, max};
use ascent::{ascent_run, ascent_run_par};
use compare::answer::Answer;
use compare::graph::{Edge, Graph};
use compare::queries::Mode;
use compare::timing::Trial;
use compare::workload::{POWER_STEPS, Workload};
use std::iter::once;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A column must be `Eq` and `Hash`, so an `f64` is stored as its bits.
type Bits = u64;
type Entry = (u32, u32, Bits);
type Vector = Vec<(u32, Bits)>;

pub fn trial(workload: Workload, graph: &Graph, mode: Mode) -> Option<Trial<'_>> {
    let matrix = || -> Vec<Entry> {
        graph.weighted.iter().map(|&((a, b), value)| (a, b, value.to_bits())).collect()
    };
    let vector_answer =
        |x: Vector| Answer::of_vector(x.into_iter().map(|(at, value)| (at, f64::from_bits(value))));
    Some(match workload {
        Workload::Triangles => Trial::counting(|| &graph.upward, move |e| triangles(e, mode)),
        Workload::Cliques4 => Trial::counting(|| &graph.upward, move |e| cliques4(e, mode)),
        Workload::Cycles4 => Trial::counting(|| &graph.both_ways, move |e| cycles4(e, mode)),
        Workload::SumMax => Trial::new(matrix, move |m| sum_max(m, mode), vector_answer),
        Workload::PowerIteration => {
            Trial::new(matrix, move |m| power_iteration(m, graph.nodes, mode), vector_answer)
        }
        Workload::MatrixSquare => Trial::new(
            matrix,
            move |m| square(m, mode),
            |m| Answer::of_matrix(m.into_iter().map(|(a, c, sum)| ((a, c), f64::from_bits(sum)))),
        ),
        _ => return None,
    })
}

/// Runs a program and gives the rows of its relation `$output`.
macro_rules! datalog {
    ($mode:expr => $output:ident; $($program:tt)+) => {
        match $mode {
            Mode::Serial => ascent_run! { $($program)+ }.$output,
            Mode::Parallel => ascent_run_par! { $($program)+ }.$output.into_iter().collect(),
        }
    };
}

/// A last condition that counts each match and rejects it, so that none is stored.
struct Tally(Vec<ThreadCount>);

/// On a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct ThreadCount(AtomicU64);

impl Tally {
    fn of(program: impl FnOnce(&Self) -> Vec<(u32,)>) -> u64 {
        // The last is for the thread outside the pool.
        let tally = Self((0..=rayon::current_num_threads()).map(|_| <_>::default()).collect());
        program(&tally);
        tally.0.into_iter().map(|count| count.0.into_inner()).sum()
    }

    fn add(&self, matches: u64) -> bool {
        let count = &self.0[rayon::current_thread_index().unwrap_or(self.0.len() - 1)].0;
        count.store(count.load(Relaxed) + matches, Relaxed);
        false
    }
}

fn triangles(edges: &[Edge], mode: Mode) -> u64 {
    Tally::of(|tally| {
        datalog! { mode => never;
            relation e(u32, u32) = edges.iter().copied().collect();
            relation never(u32);
            never(a) <-- e(a, b), e(b, c), e(a, c), if tally.add(1);
        }
    })
}

fn cliques4(edges: &[Edge], mode: Mode) -> u64 {
    Tally::of(|tally| {
        datalog! { mode => never;
            relation e(u32, u32) = edges.iter().copied().collect();
            relation apex(u32, u32, u32);
            relation never(u32);
            apex(a, b, c) <-- e(a, b), e(b, c), e(a, c);
            never(a) <-- apex(a, b, c), apex(a, b, d), if c < d, e(c, d), if tally.add(1);
        }
    })
}

/// Squares the number of two-step walks between two nodes.
fn cycles4(edges: &[Edge], mode: Mode) -> u64 {
    Tally::of(|tally| {
        datalog! { mode => never;
            relation e(u32, u32) = edges.iter().copied().collect();
            relation walk(u32, u32, u32);
            relation ends(u32, u32);
            relation never(u32);
            walk(a, c, b), ends(a, c) <-- e(a, b), e(b, c);
            never(a) <-- ends(a, c), agg ways = count() in walk(a, c, _),
                if tally.add((ways as u64).pow(2));
        }
    })
}

fn times(left: &Bits, right: &Bits) -> Bits {
    (f64::from_bits(*left) * f64::from_bits(*right)).to_bits()
}

fn total<'a>(terms: impl Iterator<Item = (&'a Bits,)>) -> impl Iterator<Item = Bits> {
    once(terms.map(|(&term,)| f64::from_bits(term)).sum::<f64>().to_bits())
}

fn times_vector(entries: &[Entry], vector: &Vector, mode: Mode) -> Vector {
    datalog! { mode => y;
        relation x(u32, Bits) = vector.iter().copied().collect();
        relation term(u32, u32, Bits);
        relation y(u32, Bits);
        term(a, b, times(left, right)) <-- for (a, b, left) in entries, x(b, right);
        y(a, sum) <-- x(a, _), agg sum = total(value) in term(a, _, value);
    }
}

fn sum_max(entries: &[Entry], mode: Mode) -> Vector {
    // Positive floats are ordered as their bits are.
    let maxima = datalog! { mode => largest;
        relation m(u32, u32, Bits) = entries.iter().copied().collect();
        relation node(u32);
        relation largest(u32, Bits);
        node(b) <-- m(b, _, _);
        largest(b, top) <-- node(b), agg top = max(value) in m(b, _, value);
    };
    times_vector(entries, &maxima, mode)
}

fn power_iteration(entries: &[Entry], nodes: usize, mode: Mode) -> Vector {
    let ones = (0..nodes as u32).map(|node| (node, 1f64.to_bits())).collect();
    (0..POWER_STEPS).fold(ones, |vector, _| times_vector(entries, &vector, mode))
}

fn square(entries: &[Entry], mode: Mode) -> Vec<Entry> {
    datalog! { mode => product;
        relation m(u32, u32, Bits) = entries.iter().copied().collect();
        relation term(u32, u32, u32, Bits);
        relation cell(u32, u32);
        relation product(u32, u32, Bits);
        term(a, c, b, times(left, right)), cell(a, c) <-- m(a, b, left), m(b, c, right);
        product(a, c, sum) <-- cell(a, c), agg sum = total(value) in term(a, c, _, value);
    }
}
