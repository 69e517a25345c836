//! A sum of patterns with coefficients, in which like terms are collected.

use super::isomorphism::isomorphism;
use super::pattern::Pattern;
use super::ratio::Ratio;

/// A rule gives up on a sum of more terms than this, which would take too long to compile.
const MOST_TERMS: usize = 48;

#[derive(Default)]
pub struct Terms(Vec<(Pattern, Ratio)>);

impl Terms {
    /// Adds a term, unless it is known to be empty. Gives `None` if there are then too many.
    pub fn add(&mut self, pattern: Option<Pattern>, coefficient: Ratio) -> Option<()> {
        let Some(pattern) = pattern else { return Some(()) };
        match self.0.iter_mut().find(|(known, _)| isomorphism(&pattern, known).is_some()) {
            Some((_, total)) => *total = *total + coefficient,
            None => self.0.push((pattern, coefficient)),
        }
        (self.0.len() <= MOST_TERMS).then_some(())
    }

    /// The terms that have not cancelled.
    pub fn iter(&self) -> impl Iterator<Item = (&Pattern, Ratio)> {
        self.0.iter().filter(|term| term.1 != Ratio::ZERO).map(|term| (&term.0, term.1))
    }
}
