//! How a cluster scales: `cargo bench -p ajar-cluster`. It needs Linux and two idle cores.
//!
//! It prints the tables of `docs/cluster.md`, and fails if a target is missed. `-- time` or
//! `-- memory` runs only one of them. Every measurement is taken in processes of its own.

use ajar::{Set, ajar};
use ajar_cluster::{Config, Worker, cluster, execute};
use std::net::TcpListener;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

const RUNS: usize = 3;

/// How much faster than `ajar!` two processes must count cliques.
const LEAST_SPEEDUP: f64 = 1.3;

/// The share of `ajar!`'s memory that each of 8 processes may take.
const MOST_MEMORY_OF_EIGHT: f64 = 0.75;

/// The `#[max_memory]` of the run in passes.
const CAP: usize = 48 << 20;

type Graph = Set<(u32, u32)>;

/// One worker's share of a random graph, whose edges go from lower to higher nodes.
fn graph(nodes: u64, draws: u64, index: usize, peers: usize) -> Graph {
    let random = |state: u64| {
        let mixed = state.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ (mixed >> 27)) % nodes) as u32
    };
    let own = (0..draws).skip(index).step_by(peers);
    let ends = own.map(|edge| (random(2 * edge), random(2 * edge + 1)));
    ends.filter(|(from, to)| from != to).map(|(from, to)| (from.min(to), from.max(to))).collect()
}

/// Runs a query on the cluster if there is a worker, and otherwise with `ajar!`.
macro_rules! either {
    ($worker:ident, $($query:tt)*) => {
        match $worker {
            Some(worker) => cluster!(worker, $($query)*),
            None => ajar!($($query)*),
        }
    };
}

fn count(query: &str, worker: Option<&mut Worker>, e: &Graph) -> u64 {
    match query {
        "5-cliques" => either!(worker, sum A, B, C, D, E : e(A, B), e(A, C), e(A, D), e(A, E),
            e(B, C), e(B, D), e(B, E), e(C, D), e(C, E), e(D, E)),
        "Triangles" => either!(worker, sum A, B, C : e(A, B), e(B, C), e(A, C)),
        _ => either!(worker, #[max_memory(CAP)] sum A, B, C : e(A, B), e(B, C), e(A, C)),
    }
}

/// Prints the answer, the least time in microseconds, the rows received and the peak memory in KiB.
fn measure(query: &str, runs: usize, mut worker: Option<&mut Worker>) {
    let (index, peers) = worker.as_ref().map_or((0, 1), |it| (it.index(), it.peers()));
    let (nodes, draws) = if query == "5-cliques" { (1500, 350_000) } else { (500_000, 8_000_000) };
    let e = graph(nodes, draws, index, peers);
    let timed = (0..runs).map(|_| {
        let start = Instant::now();
        let answer = count(query, worker.as_deref_mut(), &e);
        (start.elapsed().as_micros(), answer)
    });
    let (time, answer) = timed.min().expect("there is a run");
    let rows = worker.map_or(0, |worker| worker.report().totals()[index].received);
    let status = std::fs::read_to_string("/proc/self/status").expect("this is Linux");
    let peak = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
    println!("{answer} {time} {rows} {}", peak.expect("the status has the peak"));
}

/// The worst of each figure over the processes.
struct Figures {
    answer: u64,
    time: Duration,
    rows: u64,
    mebibytes: u64,
}

/// Measures in so many processes, or with none under `ajar!`.
fn run(query: &str, runs: usize, processes: usize) -> Figures {
    let free = (0..processes).map(|_| TcpListener::bind("127.0.0.1:0").expect("a port is free"));
    let addresses = Vec::from_iter(free).into_iter().flat_map(|port| port.local_addr());
    let addresses = Vec::from_iter(addresses.map(|address| address.to_string()));
    let start = |process: usize| {
        let mut member = Command::new(std::env::current_exe()?);
        member.args(["--member", query, &runs.to_string(), &process.to_string()]);
        member.args(&addresses).stdout(Stdio::piped()).spawn()
    };
    let mut worst = [0; 4];
    for member in Vec::from_iter((0..processes.max(1)).map(start)) {
        let output = member.and_then(|member| member.wait_with_output()).expect("it starts");
        assert!(output.status.success());
        let text = String::from_utf8_lossy(&output.stdout);
        for (worst, word) in worst.iter_mut().zip(text.split_whitespace()) {
            *worst = word.parse::<u64>().expect("a figure").max(*worst);
        }
    }
    let [answer, time, rows, peak] = worst;
    Figures { answer, time: Duration::from_micros(time), rows, mebibytes: peak >> 10 }
}

fn times() -> bool {
    println!("\n| Query | `ajar!` | 1 process | 2 processes | Speed-up over `ajar!` |");
    println!("|---|---|---|---|---|");
    let [cliques, _] = ["5-cliques", "Triangles"].map(|query| {
        let all = [0, 1, 2].map(|processes| run(query, RUNS, processes));
        assert!(all.iter().all(|it| it.answer == all[0].answer));
        let [plain, one, two] = all.map(|it| it.time);
        let speedup = plain.div_duration_f64(two);
        println!("| {query} | {plain:.2?} | {one:.2?} | {two:.2?} | {speedup:.2}× |");
        speedup
    });
    cliques >= LEAST_SPEEDUP
}

fn memory() -> bool {
    println!(
        "\n| Triangles on | Peak memory of a process | Rows that it receives |\n|---|---|---|"
    );
    let plain = run("Triangles", 1, 0);
    println!("| `ajar!` | {} MiB | |", plain.mebibytes);
    let peak = |query, processes, remark: &str| {
        let Figures { answer, rows, mebibytes, .. } = run(query, 1, processes);
        assert_eq!(answer, plain.answer);
        println!("| {processes} processes{remark} | {mebibytes} MiB | {rows} |");
        mebibytes
    };
    let peaks = [2, 8, 27].map(|processes| peak("Triangles", processes, ""));
    peak("Capped", 8, &format!(", `#[max_memory({} << 20)]`", CAP >> 20));
    [plain.mebibytes].iter().chain(&peaks).is_sorted_by(|more, less| more > less)
        && peaks[1] as f64 <= MOST_MEMORY_OF_EIGHT * plain.mebibytes as f64
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, query, runs, process, addresses @ ..] = &arguments[..]
        && flag == "--member"
    {
        let (query, [runs, process]) =
            (query.clone(), [runs, process].map(|it| it.parse().unwrap()));
        if addresses.is_empty() {
            measure(&query, runs, None);
        } else {
            let work = move |worker: &mut Worker| measure(&query, runs, Some(worker));
            execute(Config::processes(addresses.to_vec(), process, 1), work)
                .expect("the cluster runs");
        }
        return ExitCode::SUCCESS;
    }
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let is_met = (has("memory") || times()) & (has("time") || memory());
    if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
