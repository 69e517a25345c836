//! The child process in which `run` times ajar, the hand-written loops or a Rust peer.

mod with_ascent;
mod with_datafrog;
mod with_sprs;

use compare::by_hand;
use compare::graph::{DEFAULT_EDGES, Edge, Graph};
use compare::motifs::{self, Motif};
use compare::queries::{self, Mode};
use compare::timing::Trial;
use compare::workload::Workload;
use std::error::Error;
use std::io::{BufWriter, Write, stdin, stdout};
use std::process::ExitCode;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: contestant [motifs] (export | NAME WORKLOAD THREADS) [FILE]";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    act(&arguments).map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn act(arguments: &[String]) -> Outcome {
    match arguments {
        [contest, arguments @ ..] if contest == "motifs" => act_on_motifs(arguments),
        [command, file @ ..] if command == "export" => export(load(file)?.weighted),
        [name, workload, threads, file @ ..] => {
            serve(trial(name, workload.parse()?, &load(file)?, threads.parse()?)?)
        }
        _ => Err(USAGE.into()),
    }
}

fn act_on_motifs(arguments: &[String]) -> Outcome {
    match arguments {
        [command, file @ ..] if command == "export" => {
            let edges = load(file)?.edges_with_own_ids().into_iter();
            export(edges.flat_map(|(a, b)| [((a, b), 1.0), ((b, a), 1.0)]))
        }
        [name, motif, threads, file @ ..] if threads == "1" => {
            let (motif, graph): (Motif, _) = (motif.parse()?, load(file)?);
            serve(Some(match name.as_str() {
                "ajar" => motifs::queries::trial(motif, &graph),
                "by hand" => motifs::by_hand::trial(motif, &graph),
                _ => return Err(format!("no contestant for motifs is called {name}").into()),
            }))
        }
        [_, _, _, ..] => Err("motifs run on one thread".into()),
        _ => Err(USAGE.into()),
    }
}

fn load(file: &[String]) -> Outcome<Graph> {
    match file {
        [] => Ok(Graph::generated(DEFAULT_EDGES)),
        [path] => Ok(Graph::read(path.as_ref())?),
        _ => Err(USAGE.into()),
    }
}

/// Writes a matrix's entries for peers/graph.py, so that the Python peers get the same rows.
fn export(entries: impl IntoIterator<Item = (Edge, f64)>) -> Outcome {
    let mut out = BufWriter::new(stdout().lock());
    for ((row, column), value) in entries {
        out.write_all(&row.to_ne_bytes())?;
        out.write_all(&column.to_ne_bytes())?;
        out.write_all(&value.to_ne_bytes())?;
    }
    Ok(out.flush()?)
}

fn trial<'a>(
    name: &str,
    workload: Workload,
    graph: &'a Graph,
    threads: usize,
) -> Outcome<Option<Trial<'a>>> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    let mode = if threads > 1 { Mode::Parallel } else { Mode::Serial };
    Ok(match name {
        "ajar" => Some(queries::trial(workload, graph, mode)),
        "by hand" => Some(by_hand::trial(workload, graph)),
        "ascent" => with_ascent::trial(workload, graph, mode),
        "datafrog" => with_datafrog::trial(workload, graph),
        "sprs" => with_sprs::trial(workload, graph, threads),
        _ => return Err(format!("no contestant is called {name}").into()),
    })
}

/// Speaks the protocol that child.py describes.
fn serve(trial: Option<Trial>) -> Outcome {
    let Some(mut trial) = trial else {
        println!("inexpressible");
        return Ok(());
    };
    println!("ready");
    for request in stdin().lines() {
        if request? == "build" {
            println!("{}", trial.rebuild().as_secs_f64());
        } else {
            let (time, answer) = trial.query();
            println!("{}\n{answer}", time.as_secs_f64());
        }
    }
    Ok(())
}
