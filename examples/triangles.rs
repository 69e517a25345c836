//! Counts the triangles of an undirected graph: `triangles [FILE]`.
//!
//! The file is an edge list or a Matrix Market file, plain or gzipped. It may list each edge in one
//! direction or in both, and self-loops are ignored.

mod common;

use ajar::{Set, ajar, explain};
use common::{Outcome, exit, read_pairs, undirected};
use std::process::ExitCode;
use std::time::Instant;

/// The comparisons pick one of the six ways in which a triangle matches.
fn triangles(edge: &Set<(u64, u64)>) -> u64 {
    ajar! { sum A, B, C : edge(A, B), edge(B, C), edge(A, C), if A < B && B < C }
}

fn timed<T>(task: &str, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let outcome = work();
    println!("{task:<12}{:>10.2} ms", started.elapsed().as_secs_f64() * 1e3);
    outcome
}

fn run(path: Option<&str>) -> Outcome {
    let plan = explain! { sum A, B, C : edge(A, B), edge(B, C), edge(A, C), if A < B && B < C };
    println!("{plan}\n");
    let pairs = timed("read", || read_pairs(path))?;
    let edges = timed("build", || undirected(&pairs));
    timed("first query", || triangles(&edges));
    let count = timed("warm query", || triangles(&edges));
    println!("\nedges: {}\ntriangles: {count}", edges.len() / 2);
    Ok(())
}

fn main() -> ExitCode {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => exit(run(None)),
        [path] if !path.starts_with('-') => exit(run(Some(path))),
        _ => exit(Err("usage: triangles [FILE]".into())),
    }
}

#[test]
fn agrees_with_trying_every_triple() {
    let pairs = common::skewed_graph(40, 300);
    let joined = |a, b| pairs.contains(&(a, b)) || pairs.contains(&(b, a));
    let triples = (0..40).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| (a, b, c))));
    let expected =
        triples.filter(|&(a, b, c)| joined(a, b) && joined(b, c) && joined(a, c)).count();
    assert_eq!(triangles(&undirected(&pairs)), expected as u64);
}

#[test]
fn a_bad_line_is_named() {
    let path = std::env::temp_dir().join(format!("ajar-edges-{}.txt", std::process::id()));
    std::fs::write(&path, "# comment\r\n1\t2\r\n2 x\r\n").unwrap();
    let error = run(path.to_str()).unwrap_err().to_string();
    std::fs::remove_file(&path).unwrap();
    assert!(error.starts_with(&format!("{}, line 3", path.display())), "{error}");
}
