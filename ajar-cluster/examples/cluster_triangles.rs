//! Counts the triangles of an undirected graph on a cluster.
//!
//! ```sh
//! cargo run --release -p ajar-cluster --example cluster_triangles -- FILE -n 2 -p 0
//! cargo run --release -p ajar-cluster --example cluster_triangles -- FILE -n 2 -p 1
//! ```
//!
//! `FILE` is an edge list with integer ids, plain or gzipped, of which every process has a copy.

use ajar::Set;
use ajar::io::EdgeList;
use ajar_cluster::{Config, Worker, execute, try_cluster};
use std::error::Error;
use std::process::ExitCode;

type Failure = Box<dyn Error + Send + Sync>;

const USAGE: &str =
    "usage: cluster_triangles FILE [-n PROCESSES -p INDEX] [-w THREADS] [-h HOSTFILE]";

/// The workers take the edges in turns. An edge that two of them hold counts once.
fn count(worker: &mut Worker, file: &str) -> Result<u64, Failure> {
    let mut share = Vec::new();
    for (number, edge) in EdgeList::new().read::<u64>(file)?.enumerate() {
        let (from, to) = edge?;
        if number % worker.peers() == worker.index() && from != to {
            share.push((from.min(to), from.max(to)));
        }
    }
    let e = Set::from_iter(share);
    Ok(try_cluster!(worker, sum A, B, C : e(A, B), e(B, C), e(A, C))?)
}

fn run(arguments: impl Iterator<Item = String>) -> Result<(), Failure> {
    let (config, files) = Config::from_args(arguments)?;
    let [file] = <[String; 1]>::try_from(files).map_err(|_| USAGE)?;
    let counts = execute(config, move |worker| (worker.index(), count(worker, &file)))?;
    for (worker, count) in counts {
        let count = count?;
        if worker == 0 {
            println!("triangles: {count}");
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(std::env::args().skip(1)) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
