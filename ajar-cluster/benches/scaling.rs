//! How a cluster scales: `cargo bench -p ajar-cluster`. It needs two idle cores.
//!
//! It times a count of 5-cliques in one process and in two, and counts the rows that the triangle
//! query brings to the busiest of 1, 8 and 27 workers. It prints the table of `docs/cluster.md`,
//! and fails if a target is missed.

use ajar::{Set, ajar};
use ajar_cluster::{Config, Worker, cluster, execute};
use std::net::TcpListener;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

const RUNS: usize = 5;
const LEAST_SPEEDUP: f64 = 1.4;
/// How far the busiest worker may be above p^(-2/3).
const MOST_IMBALANCE: f64 = 1.15;

type Graph = Set<(u32, u32)>;

/// One worker's share of a random graph, whose edges go from lower to higher nodes.
fn graph(nodes: u64, edges: u64, index: usize, peers: usize) -> Graph {
    let random = |state: u64| {
        let mixed = state.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ (mixed >> 27)) % nodes) as u32
    };
    let own = (0..edges).skip(index).step_by(peers);
    let ends = own.map(|edge| (random(2 * edge), random(2 * edge + 1)));
    ends.filter(|(from, to)| from != to).map(|(from, to)| (from.min(to), from.max(to))).collect()
}

fn dense(index: usize, peers: usize) -> Graph {
    graph(1200, 200_000, index, peers)
}

macro_rules! cliques {
    ($run:ident!($($worker:tt)*), $e:ident) => {
        $run!($($worker)* sum A, B, C, D, E : $e(A, B), $e(A, C), $e(A, D), $e(A, E), $e(B, C),
            $e(B, D), $e(B, E), $e(C, D), $e(C, E), $e(D, E))
    };
}

/// The least time of several runs, and their answer.
fn best(mut run: impl FnMut() -> u64) -> (Duration, u64) {
    let timed = (0..RUNS).map(|_| {
        let start = Instant::now();
        let answer = run();
        (start.elapsed(), answer)
    });
    timed.min().expect("there is a run")
}

fn time_cliques(config: Config) -> (Duration, u64) {
    let work = |worker: &mut Worker| {
        let e = dense(worker.index(), worker.peers());
        // A first run lines the workers up.
        let mut run = || cliques!(cluster!(worker,), e);
        run();
        best(run)
    };
    execute(config, work).expect("the cluster runs")[0]
}

fn time_two_processes() -> std::io::Result<(Duration, u64)> {
    let free = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
    let addresses = vec![free[0].local_addr()?.to_string(), free[1].local_addr()?.to_string()];
    drop(free);
    let mut second = Command::new(std::env::current_exe()?);
    let mut second = second.arg("--second").args(&addresses).stdout(Stdio::null()).spawn()?;
    let outcome = time_cliques(Config::processes(addresses, 0, 1));
    second.wait()?;
    Ok(outcome)
}

/// The most rows that a worker receives for the triangle query.
fn busiest(peers: usize) -> u64 {
    let work = |worker: &mut Worker| {
        let e = graph(50_000, 500_000, worker.index(), worker.peers());
        let _: u64 = cluster!(worker, sum A, B, C : e(A, B), e(B, C), e(A, C));
        worker.report().totals()[worker.index()].received
    };
    execute(Config::threads(peers), work).expect("the cluster runs").into_iter().fold(0, u64::max)
}

fn main() -> std::io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, addresses @ ..] = &arguments[..]
        && flag == "--second"
    {
        time_cliques(Config::processes(addresses.to_vec(), 1, 1));
        return Ok(ExitCode::SUCCESS);
    }
    let e = dense(0, 1);
    let (alone, expected) = best(|| cliques!(ajar!(), e));
    let (one, two) = (time_cliques(Config::threads(1)), time_two_processes()?);
    assert_eq!([one.1, two.1], [expected; 2]);
    let speedup = one.0.div_duration_f64(two.0);
    let mut is_met = speedup >= LEAST_SPEEDUP;

    println!("\n| Query | Run on | Measured | Ratio | Target |\n|---|---|---|---|---|");
    println!("| 5-cliques | `ajar!` | {alone:.2?} | | |");
    println!("| 5-cliques | 1 process | {:.2?} | 1 | |", one.0);
    println!(
        "| 5-cliques | 2 processes | {:.2?} | {speedup:.2}× faster | {LEAST_SPEEDUP}× |",
        two.0
    );
    let whole = busiest(1);
    println!("| Triangles | 1 worker | {whole} rows | 1 | |");
    for peers in [8, 27] {
        let (rows, ideal) = (busiest(peers), (peers as f64).powf(-2.0 / 3.0));
        let share = rows as f64 / whole as f64;
        println!(
            "| Triangles | {peers} workers | {rows} rows | {share:.3} | p^(-2/3) = {ideal:.3} |"
        );
        is_met &= share <= ideal * MOST_IMBALANCE;
    }
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
