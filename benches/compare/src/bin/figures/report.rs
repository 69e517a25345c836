//! Times rivals in turn, and prints tables.

use crate::Named;
use compare::timing::{Start, Trial};
use std::time::{Duration, Instant};

/// Each trial's best time in milliseconds. They take turns, so that a busy spell hits all alike.
pub fn race<const N: usize>(mut trials: [Trial<'_>; N], start: Start) -> [f64; N] {
    let (started, mut best) = (Instant::now(), [Duration::MAX; N]);
    for round in 0.. {
        if round >= 3 && started.elapsed() > Duration::from_millis(800) {
            break;
        }
        let outcomes = trials.each_mut().map(|trial| trial.run(start));
        for (best, (time, answer)) in best.iter_mut().zip(outcomes) {
            assert!(answer.agrees_with(outcomes[0].1), "{answer} is not {}", outcomes[0].1);
            *best = time.min(*best);
        }
    }
    best.map(|time| time.as_secs_f64() * 1e3)
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn header<'a>(title: &str, columns: impl IntoIterator<Item = &'a str>) {
    let columns = Vec::from_iter(columns.into_iter().map(|name| name.replace('|', "\\|")));
    println!("\n| {title} | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
}

pub fn header_of_graphs(title: &str, graphs: &[Named]) {
    header(title, graphs.iter().map(|(name, _)| name.as_str()));
}

pub fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
}
