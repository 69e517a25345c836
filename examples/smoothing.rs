//! Smoothing in a hidden Markov model: each day's weather, given all five days' observations.
//!
//! `#[marginals]` runs the forward-backward algorithm, of which the query names only the model.

use ajar::{Relation, ajar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Weather {
    Sun,
    Rain,
}
use Weather::{Rain, Sun};

/// Whether a colleague brought an umbrella, from Monday to Friday.
const UMBRELLAS: [bool; 5] = [true, true, false, true, true];

fn chance_of_change(today: Weather, tomorrow: Weather) -> f64 {
    let stays = if today == Sun { 0.8 } else { 0.6 };
    if tomorrow == today { stays } else { 1.0 - stays }
}

fn chance_of_sight(weather: Weather, umbrella: bool) -> f64 {
    let brings = if weather == Rain { 0.9 } else { 0.2 };
    if umbrella { brings } else { 1.0 - brings }
}

/// The chance of the observations, and the chance of rain on each day.
fn smooth(seen: [bool; 5]) -> (f64, [f64; 5]) {
    let start = Relation::from([((Sun,), 0.5), ((Rain,), 0.5)]);
    let (mut next, mut shows) = (Relation::new(), Relation::new());
    for today in [Sun, Rain] {
        next.extend([Sun, Rain].map(|then| ((today, then), chance_of_change(today, then))));
        shows.extend([false, true].map(|sight| ((today, sight), chance_of_sight(today, sight))));
    }
    let week = ajar! {
        #[marginals]
        sum Mon, Tue, Wed, Thu, Fri :
            start(Mon), next(Mon, Tue), next(Tue, Wed), next(Wed, Thu), next(Thu, Fri),
            shows(Mon, seen[0]), shows(Tue, seen[1]), shows(Wed, seen[2]), shows(Thu, seen[3]),
            shows(Fri, seen[4])
    };
    let days = [week.Mon, week.Tue, week.Wed, week.Thu, week.Fri];
    (week.total, days.map(|day| day.get(&(Rain,)).unwrap_or(0.0) / week.total))
}

fn main() {
    let (likelihood, rain) = smooth(UMBRELLAS);
    println!("the umbrellas {UMBRELLAS:?} have the chance {likelihood:.4}");
    println!("the chance of rain on each day: {rain:.3?}");
}

#[test]
fn agrees_with_enumeration() {
    let (mut total, mut rain) = (0.0, [0.0; 5]);
    for bits in 0..32 {
        let days: [_; 5] = std::array::from_fn(|day| [Sun, Rain][bits >> day & 1]);
        let changes = days.windows(2).map(|pair| chance_of_change(pair[0], pair[1]));
        let sights = days.iter().zip(UMBRELLAS).map(|(&day, seen)| chance_of_sight(day, seen));
        let joint = 0.5 * changes.chain(sights).product::<f64>();
        total += joint;
        (0..5).filter(|&day| days[day] == Rain).for_each(|day| rain[day] += joint);
    }
    let (likelihood, found) = smooth(UMBRELLAS);
    assert!((likelihood - total).abs() < 1e-15);
    assert!(found.iter().zip(rain).all(|(found, joint)| (found - joint / total).abs() < 1e-12));
}
