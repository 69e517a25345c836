//! What `explain!` gives.

use ajar::Width;
use std::fmt;

/// The rounds of a cluster query. `Display` lists them.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    width: Width,
    rounds: &'static [&'static [&'static str]],
    /// The rounds and the width before Log-GTA.
    original: Option<(usize, Width)>,
}

/// Widths are a numerator and a denominator.
pub fn plan(
    width: (u64, u64),
    rounds: &'static [&'static [&'static str]],
    original: Option<(usize, (u64, u64))>,
) -> Plan {
    let fraction = |(numerator, denominator)| ajar::__private::width(numerator, denominator);
    let original = original.map(|(rounds, width)| (rounds, fraction(width)));
    Plan { width: fraction(width), rounds, original }
}

impl Plan {
    /// The greatest fractional edge cover of a bag.
    pub fn width(&self) -> Width {
        self.width
    }

    /// For each round, its steps as text. They share one shuffle, and each is then joined locally.
    pub fn rounds(&self) -> &[&[&str]] {
        self.rounds
    }

    /// Whether Log-GTA was applied to get fewer rounds.
    pub fn is_shortened(&self) -> bool {
        self.original.is_some()
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.rounds.len() == 1 { "" } else { "s" };
        write!(f, "{} round{plural}, width {}", self.rounds.len(), self.width)?;
        if let Some((rounds, width)) = self.original {
            write!(f, ", shortened by Log-GTA from {rounds} rounds and width {width}")?;
        }
        for (round, steps) in (1..).zip(self.rounds) {
            write!(f, "\nround {round}")?;
            steps.iter().try_for_each(|step| write!(f, "\n  {step}"))?;
        }
        Ok(())
    }
}
