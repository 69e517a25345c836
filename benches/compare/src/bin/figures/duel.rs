//! Times a query and its rival in turn, on a generated input that both already hold.

use crate::report::{geometric_mean, header, row};
use compare::algebra::generate::Random;
use compare::timing::timed;
use std::time::{Duration, Instant};

/// A name, and a function that makes its input and compares both sides under that name.
pub type Workload = (&'static str, fn(&mut Duels, &str, &mut Random));

pub struct Duels {
    ratios: Vec<f64>,
}

impl Duels {
    pub fn print(title: &str, workloads: &[Workload]) {
        let mut duels = Self { ratios: Vec::new() };
        header(title, ["Rival, ms", "ajar, ms", "ajar's time over the rival's"]);
        workloads.iter().for_each(|(name, run)| run(&mut duels, name, &mut Random::new(1)));
        println!("\nGeometric mean: {:.2}", geometric_mean(&duels.ratios));
    }

    /// Keeps each side's best time. `digest` gives a number for each answer, off the clock.
    pub fn compare<R, Q>(
        &mut self,
        name: &str,
        mut rival: impl FnMut() -> R,
        mut query: impl FnMut() -> Q,
        digest: impl Fn(R, Q) -> (f64, f64),
    ) {
        let (started, mut best, mut rounds) = (Instant::now(), [Duration::MAX; 2], 0);
        while rounds < 3 || started.elapsed() < Duration::from_millis(500) {
            let ((theirs, expected), (ours, found)) = (timed(&mut rival), timed(&mut query));
            let (expected, found) = digest(expected, found);
            assert!(
                (expected - found).abs() <= 1e-11 * expected.abs(),
                "{name}: {found} is not {expected}"
            );
            (best, rounds) = ([best[0].min(theirs), best[1].min(ours)], rounds + 1);
        }
        let [theirs, ours] = best.map(|time| time.as_secs_f64() * 1e3);
        row(name, [format!("{theirs:.3}"), format!("{ours:.3}"), format!("{:.2}", ours / theirs)]);
        self.ratios.push(ours / theirs);
    }

    pub fn count(&mut self, name: &str, rival: impl FnMut() -> u64, query: impl FnMut() -> u64) {
        self.compare(name, rival, query, |expected, found| (expected as f64, found as f64));
    }
}
