//! Counts the triangles of an undirected graph: `triangles [FILE]`.
//!
//! The file may be in any usual form; `--help` lists them. It may list each edge in one direction or
//! in both, and self-loops are ignored.

use ajar::{Set, ajar, explain};
use common::{Arguments, Outcome, exit, read_graph};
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

fn run(arguments: &Arguments) -> Outcome {
    let plan = explain! { sum A, B, C : edge(A, B), edge(B, C), edge(A, C), if A < B && B < C };
    println!("{plan}\n");
    let graph = timed("read", || read_graph(arguments))?;
    let edges = timed("build", || graph.undirected())?;
    timed("first query", || triangles(&edges));
    let count = timed("warm query", || triangles(&edges));
    println!("\nedges: {}\ntriangles: {count}", edges.len() / 2);
    Ok(())
}

fn main() -> ExitCode {
    exit(Arguments::from_env("triangles [FILE] [FLAGS]", 1).and_then(|arguments| run(&arguments)))
}

#[test]
fn agrees_with_trying_every_triple() {
    let pairs = common::skewed_graph(40, 300);
    let joined = |a, b| pairs.contains(&(a, b)) || pairs.contains(&(b, a));
    let triples = (0..40).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| (a, b, c))));
    let expected =
        triples.filter(|&(a, b, c)| joined(a, b) && joined(b, c) && joined(a, c)).count();
    assert_eq!(triangles(&common::undirected(&pairs)), expected as u64);
}

#[test]
fn a_bad_line_is_named() {
    let path = std::env::temp_dir().join(format!("ajar-edges-{}.txt", std::process::id()));
    std::fs::write(&path, "# comment\r\n1\t2\r\n2 x\r\n").unwrap();
    let error = run(&Arguments::parse(path.to_str()).unwrap()).unwrap_err().to_string();
    std::fs::remove_file(&path).unwrap();
    assert!(error.starts_with(&format!("{}, line 3", path.display())), "{error}");
}
