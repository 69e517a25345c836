//! One query on one input and its edits, with the answers to expect.

use crate::brute_force::{Groups, Tables, evaluate};
use crate::compiled::{Compiled, Outcome};
use crate::graphs::Feature::{Block, Hubs, TwoSides};
use crate::graphs::Form::{Bipartite, Directed, Symmetric, Upward};
use crate::graphs::{Feature, Form, ROUNDS, Recipe, Round, SIZES};
use crate::tables::Table;
use crate::text::{self, Item, Query};
use ajar::ErrorKind;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Every query meets each of these. The flag is for self loops.
const KINDS: [(Feature, Form, bool); 8] = [
    (Hubs, Symmetric, false),
    (Block, Symmetric, false),
    (TwoSides, Symmetric, false),
    (Block, Symmetric, true),
    (Hubs, Symmetric, true),
    (Hubs, Directed, true),
    (Block, Upward, false),
    (TwoSides, Bipartite, false),
];

pub struct Trial {
    pub query: &'static Compiled,
    recipe: Recipe,
    rounds: Vec<(Tables, Groups)>,
}

fn tables(query: &Query<'static>, recipe: Recipe, round: Round) -> Tables {
    let names = query.items.iter().filter_map(|item| match item {
        Item::Atom(name, _) | Item::Negated(name, _) if *name != "distinct" => Some(*name),
        _ => None,
    });
    names.map(|name| (name, Table::get(name, recipe, round))).collect()
}

impl Trial {
    /// A trial for each kind of input. A third of them go on with edits.
    pub fn all(query: &'static Compiled, seed: u64, most_steps: usize) -> Vec<Self> {
        // Taken from the text, so that adding a query changes nothing for the others.
        let turn = query.one_line().bytes().map(u64::from).sum::<u64>() + seed;
        let trial = |(at, (feature, form, has_loops)): (u64, _)| {
            let (is_scattered, seed) = ((at + seed) % 2 == 1, seed * 9 + at);
            let recipe = Recipe { feature, size: 0, form, has_loops, is_scattered, seed };
            Self::largest(query, recipe, (turn + at).is_multiple_of(3), most_steps)
        };
        (0_u64..).zip(KINDS).map(trial).collect()
    }

    /// Grows the recipe's feature while the evaluator keeps within `most_steps`.
    fn largest(
        query: &'static Compiled,
        mut recipe: Recipe,
        edits: bool,
        most_steps: usize,
    ) -> Self {
        let parsed = text::parse(query.text);
        let solve = |recipe, round, most_steps| {
            let tables = tables(&parsed, recipe, round);
            let (groups, steps) = evaluate(&parsed, &tables, &query.arithmetic, most_steps)?;
            Some(((tables, groups), steps))
        };
        let (mut first, mut steps) = solve(recipe, Round::Fresh, usize::MAX).unwrap();
        // The next size takes about three times the steps, or more.
        while recipe.size + 1 < SIZES && 3 * steps < most_steps {
            let larger = Recipe { size: recipe.size + 1, ..recipe };
            let Some(solved) = solve(larger, Round::Fresh, most_steps) else { break };
            // An answer that overflows has no values to compare.
            if solved.0.1.iter().any(|group| (query.arithmetic.fit)(group.1).is_none()) && !edits {
                break;
            }
            ((first, steps), recipe) = (solved, larger);
        }
        let later = ROUNDS[1..].iter().filter(|_| edits);
        let later = later.map(|&round| solve(recipe, round, usize::MAX).unwrap().0);
        Self { query, recipe, rounds: [first].into_iter().chain(later).collect() }
    }

    pub fn expects_rows(&self) -> bool {
        self.rounds.iter().any(|(_, groups)| !groups.is_empty() && self.fits(groups))
    }

    fn fits(&self, groups: &Groups) -> bool {
        groups.iter().all(|group| (self.query.arithmetic.fit)(group.1).is_some())
    }

    pub fn run(&self) -> Result<(), String> {
        let mut runner = (self.query.runner)(self.recipe);
        for (round, (tables, expected)) in ROUNDS.iter().zip(&self.rounds) {
            let found = catch_unwind(AssertUnwindSafe(|| runner(tables)));
            let verdict =
                found.map_or(Err("a panic".into()), |found| self.compare(found, expected));
            verdict.map_err(|difference| format!("{round:?}: {difference}"))?;
        }
        Ok(())
    }

    /// Queries with narrow types are chosen so that no partial count exceeds the final ones. So an
    /// overflow is right exactly if the answer does not fit.
    fn compare(&self, found: Outcome, expected: &Groups) -> Result<(), String> {
        let found = match (found, self.fits(expected)) {
            (Ok(found), true) => found,
            (Err(ErrorKind::Overflow), false) => return Ok(()),
            (Ok(_), false) => return Err("an answer, though the right one overflows".into()),
            (Err(kind), _) => return Err(format!("the error {kind:?}")),
        };
        if expected.is_empty() && found == [(vec![], (self.query.zero)())] {
            return Ok(());
        }
        let arithmetic = &self.query.arithmetic;
        let agrees = |at: usize| match (found.get(at), expected.get(at)) {
            (Some((nodes, value)), Some((right_nodes, right))) => {
                let error = (value - (arithmetic.fit)(*right).unwrap()).abs();
                nodes == right_nodes && error <= arithmetic.tolerance * right.abs()
            }
            _ => false,
        };
        match (0..found.len().max(expected.len())).find(|&at| !agrees(at)) {
            None => Ok(()),
            Some(at) => Err(format!(
                "row {at} is {:?} of {} rows, and should be {:?} of {}",
                found.get(at),
                found.len(),
                expected.get(at),
                expected.len()
            )),
        }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes = self.rounds[0].0.iter().map(|(name, table)| (name, table.rows.len()));
        write!(
            f,
            "{}\n    {:?}, rows {:?}",
            self.query.one_line(),
            self.recipe,
            Vec::from_iter(sizes)
        )
    }
}
