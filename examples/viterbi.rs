//! The likeliest states of a hidden Markov model, given what was seen.

use ajar::{LogProb, Relation, ajar};

type Table = Relation<(&'static str, &'static str), LogProb>;

const STATES: [&str; 2] = ["fair", "loaded"];
const THROWS: [&str; 9] =
    ["tails", "heads", "tails", "tails", "heads", "heads", "heads", "heads", "heads"];

fn table(columns: [&'static str; 2], chances: [[f64; 2]; 2]) -> Table {
    let row = |(state, chances): (_, [f64; 2])| {
        [0, 1].map(|at| ((state, columns[at]), LogProb::from_probability(chances[at])))
    };
    STATES.into_iter().zip(chances).flat_map(row).collect()
}

/// How the coin changes, and how each coin falls.
fn model() -> (Table, Table) {
    (table(STATES, [[0.8, 0.2], [0.1, 0.9]]), table(["heads", "tails"], [[0.5, 0.5], [0.9, 0.1]]))
}

fn likeliest(seen: &[&str]) -> (Vec<&'static str>, LogProb) {
    let (step, emit) = model();
    let mut best = ajar! { emit(State, seen[0]) };
    let mut pointers = Vec::new();
    for symbol in &seen[1..] {
        let chosen = ajar! { (State, Before) = argmax Before : best(Before), step(Before, State), emit(State, symbol) };
        best = ajar! { max Before : chosen(State, Before) };
        pointers.push(chosen.keys());
    }
    let ((last,), chance) = ajar! { argmax State : best(State) }.to_vec()[0];
    let mut path = vec![last];
    for pointer in pointers.iter().rev() {
        path.extend(
            pointer
                .iter()
                .find(|(state, _)| *state == path[path.len() - 1])
                .map(|(_, before)| before),
        );
    }
    path.reverse();
    (path, chance)
}

fn main() {
    let (path, chance) = likeliest(&THROWS);
    println!("seen:  {THROWS:?}\ncoins: {path:?}\nlog-probability: {chance:.3}");
}

#[test]
fn no_path_is_likelier() {
    let (step, emit) = model();
    let score = |path: &[&'static str]| {
        let steps = path.windows(2).map(|pair| step.get(&(pair[0], pair[1])));
        steps
            .chain(path.iter().zip(THROWS).map(|(&state, seen)| emit.get(&(state, seen))))
            .map(|p| p.unwrap().0)
            .sum::<f64>()
    };
    let all = (0..1 << THROWS.len())
        .map(|bits: usize| Vec::from_iter((0..THROWS.len()).map(|at| STATES[bits >> at & 1])));
    let expected = all.max_by(|a, b| score(a).total_cmp(&score(b))).unwrap();
    let (path, chance) = likeliest(&THROWS);
    assert_eq!(path, expected);
    assert!((chance.0 - score(&expected)).abs() < 1e-12);
}
