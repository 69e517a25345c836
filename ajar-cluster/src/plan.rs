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
    /// What each worker derives from its shares first.
    prepared: &'static [&'static str],
    /// The rewritten forms that may run instead.
    alternatives: &'static [&'static str],
}

/// Widths are a numerator and a denominator.
pub fn plan(
    width: (u64, u64),
    rounds: &'static [&'static [&'static str]],
    original: Option<(usize, (u64, u64))>,
    [prepared, alternatives]: [&'static [&'static str]; 2],
) -> Plan {
    let fraction = |(numerator, denominator)| ajar::__private::width(numerator, denominator);
    let original = original.map(|(rounds, width)| (rounds, fraction(width)));
    Plan { width: fraction(width), rounds, original, prepared, alternatives }
}

impl Plan {
    /// The greatest fractional edge cover of a bag.
    pub fn width(&self) -> Width {
        self.width
    }

    /// For each round, its steps as text. None of them reads another's result.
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
        if !self.prepared.is_empty() {
            write!(f, "\non each worker's own rows")?;
        }
        self.prepared.iter().try_for_each(|table| write!(f, "\n  {table}"))?;
        for (round, steps) in (1..).zip(self.rounds) {
            write!(f, "\nround {round}")?;
            steps.iter().try_for_each(|step| write!(f, "\n  {step}"))?;
        }
        self.alternatives.iter().try_for_each(|text| write!(f, "\nalternative {text}"))
    }
}
