//! Counts the triangles of an undirected graph on a cluster.
//!
//! ```sh
//! cargo run --release -p ajar-cluster --example cluster_triangles -- FILE -n 2 -p 0
//! cargo run --release -p ajar-cluster --example cluster_triangles -- FILE -n 2 -p 1
//! ```
//!
//! `FILE` is a graph in any usual form, of which every process has a copy. `--help` lists the forms.

use ajar::Set;
use ajar::io::Graph;
use ajar_cluster::{Config, Worker, execute, try_cluster};
use common::{Arguments, Outcome};
use std::process::ExitCode;

const USAGE: &str =
    "cluster_triangles FILE [-n PROCESSES -p INDEX] [-w THREADS] [-h HOSTFILE] [FLAGS]";

/// The workers take the edges in turns. An edge that two of them hold counts once.
fn count(worker: &mut Worker, graph: &Graph) -> Outcome<u64> {
    let share = graph.edges().skip(worker.index()).step_by(worker.peers());
    let e = Set::from_iter(share.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))));
    Ok(try_cluster!(worker, sum A, B, C : e(A, B), e(B, C), e(A, C))?)
}

fn run() -> Outcome {
    let arguments = Arguments::from_env(USAGE, usize::MAX)?;
    let (config, files) = Config::from_args(arguments.words.clone())?;
    let [file] = <[String; 1]>::try_from(files).map_err(|_| format!("usage: {USAGE}"))?;
    let graph = arguments.read(&file, |format, source| format.read(source))?;
    let counts = execute(config, move |worker| (worker.index(), count(worker, &graph)))?;
    for (worker, count) in counts {
        let count = count?;
        if worker == 0 {
            println!("triangles: {count}");
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    common::exit(run())
}
