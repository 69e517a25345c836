//! Times eight TPC-H queries with `ajar!` and by hand: `reports SCALE [FOLDER]`.
//!
//! It prints a line for each: its name, the best milliseconds by hand, with `ajar!` and with
//! `#[parallel]`, and the answer. The tables go to the folder, for `reports.py` to load.

mod by_hand;
mod generate;
mod queries;
mod tables;

use generate::{FLAGS, MODES, REGIONS, SEGMENTS, code};
use std::fmt::Debug;
use std::hint::black_box;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use tables::Tables;

/// The rivals take turns, so that a busy spell hits all alike.
fn race<R: PartialEq + Debug>(name: &str, rivals: [&dyn Fn() -> R; 3]) {
    let (answer, started, mut best) = (rivals[0](), Instant::now(), [f64::MAX; 3]);
    for round in 0.. {
        if round >= 5 && started.elapsed() > Duration::from_millis(400) {
            break;
        }
        for (rival, best) in rivals.iter().zip(&mut best) {
            let started = Instant::now();
            let own = black_box(rival());
            *best = best.min(started.elapsed().as_secs_f64() * 1e3);
            assert_eq!(own, answer, "{name}");
        }
    }
    println!("{name} {:.3} {:.3} {:.3} {answer:?}", best[0], best[1], best[2]);
}

/// With the validation parameters of the specification, hidden from the optimizer.
fn race_all(tables: &Tables) {
    macro_rules! races {
        ($($query:ident($($argument:expr),*);)*) => {$(
            race(stringify!($query), [
                &|| by_hand::$query(tables, $(black_box($argument)),*),
                &|| queries::serial::$query(tables, $(black_box($argument)),*),
                &|| queries::parallel::$query(tables, $(black_box($argument)),*),
            ]);
        )*};
    }
    let (year, quarter) = (&(19_940_101..19_950_101), &(19_931_001..19_940_101));
    races! {
        q1(19_980_902);
        q3(code(SEGMENTS, "BUILDING"), 19_950_315);
        q5(code(REGIONS, "ASIA"), year);
        q6(year, 6, 24);
        q9("green");
        q10(quarter, code(FLAGS, "R"));
        q12(["MAIL", "SHIP"].map(|mode| code(MODES, mode)), year);
        q18(300);
    }
}

/// Writes each column to `TABLE.COLUMN` as little-endian `i32`s, and the parts' names as lines.
fn export(tables: &Tables, folder: &Path) -> std::io::Result<()> {
    macro_rules! columns {
        ($($table:ident: $($column:ident)*;)*) => {$($(
            let bytes = tables.$table.iter().flat_map(|row| (row.$column as i32).to_le_bytes());
            std::fs::write(folder.join(concat!(stringify!($table), ".", stringify!($column))), Vec::from_iter(bytes))?;
        )*)*};
    }
    columns! {
        nations: key region;
        customers: key nation segment;
        suppliers: key nation;
        parts: key;
        offers: part supplier cost;
        orders: key customer placed priority ship_priority total;
        lines: order part supplier quantity price discount tax flag status mode shipped promised received;
    }
    let names = Vec::from_iter(tables.parts.iter().map(|part| &part.name[..]));
    std::fs::write(folder.join("parts.name"), names.join("\n"))
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let scale = arguments.next().and_then(|scale| scale.parse::<f64>().ok());
    let Some(scale) = scale.filter(|scale| (0.01..=100.0).contains(scale)) else {
        eprintln!("usage: reports SCALE [FOLDER], with a scale from 0.01 to 100");
        return ExitCode::FAILURE;
    };
    let tables = generate::generate(scale);
    if let Some(folder) = arguments.next()
        && let Err(error) = export(&tables, Path::new(&folder))
    {
        eprintln!("error: cannot write the tables to {folder}: {error}");
        return ExitCode::FAILURE;
    }
    race_all(&tables);
    ExitCode::SUCCESS
}
