//! What a query moved.

use std::fmt;

/// The rows that one worker sent and received. Each copy counts, also one sent to itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The rows sent.
    pub sent: u64,
    /// The rows received.
    pub received: u64,
}

/// The traffic of one query. Every worker gets the same report, and `Display` gives a table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) rounds: Vec<Vec<Traffic>>,
}

impl Report {
    /// For each round, each worker's traffic.
    pub fn rounds(&self) -> &[Vec<Traffic>] {
        &self.rounds
    }

    /// Each worker's traffic in all rounds.
    pub fn totals(&self) -> Vec<Traffic> {
        let mut totals = vec![Traffic::default(); self.rounds.first().map_or(0, Vec::len)];
        for round in &self.rounds {
            for (total, traffic) in totals.iter_mut().zip(round) {
                total.sent += traffic.sent;
                total.received += traffic.received;
            }
        }
        totals
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "round  worker  {:>12}  {:>12}", "sent", "received")?;
        for (round, workers) in (1..).zip(&self.rounds) {
            for (worker, Traffic { sent, received }) in workers.iter().enumerate() {
                write!(f, "\n{round:>5}  {worker:>6}  {sent:>12}  {received:>12}")?;
            }
        }
        Ok(())
    }
}
