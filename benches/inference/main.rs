//! Prints, a line each: the model's total, all its chances, and the least times of the two queries.

use ajar::{io::UaiModel, uai};
use std::{hint::black_box, time::Instant};

fn least_time<T>(runs: u32, work: impl Fn() -> T) -> f64 {
    let once = |_| {
        let started = Instant::now();
        black_box(work());
        started.elapsed().as_secs_f64()
    };
    (0..runs).map(once).fold(f64::INFINITY, f64::min)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let runs = std::env::args().nth(1).ok_or("expected the number of runs")?.parse()?;
    let model = UaiModel::read("model.uai")?;
    let tables = model.tables(&model.read_evidence("model.uai.evid")?, |entry| entry)?;
    let total = || uai! { sum "model.uai" : tables };
    let marginals = || uai! { #[marginals] sum "model.uai" : tables };

    println!("{:e}", total()?);
    let found = marginals()?;
    for (marginal, &size) in found.variables.iter().zip(model.domain_sizes()) {
        for value in 0..size {
            print!("{:e} ", marginal.get(&(value,)).unwrap_or(0.0) / found.total);
        }
    }
    println!("\n{:e} {:e}", least_time(runs, total), least_time(runs, marginals));
    Ok(())
}
