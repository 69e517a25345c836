//! The likeliest causes in a Bayesian network, with the other variables summed out.
//!
//! A flat battery or an empty tank may stop an engine. The gauge needs the battery too.

use ajar::ajar;

fn chance(of_true: f64, value: bool) -> f64 {
    if value { of_true } else { 1.0 - of_true }
}

fn gauge((charged, fuelled, shows): (bool, bool, bool)) -> f64 {
    chance(if charged && fuelled { 0.95 } else { 0.1 }, shows)
}

fn cranks((charged, cranks): (bool, bool)) -> f64 {
    chance(if charged { 0.97 } else { 0.2 }, cranks)
}

fn starts((cranks, fuelled, starts): (bool, bool, bool)) -> f64 {
    chance(if cranks && fuelled { 0.99 } else { 0.0 }, starts)
}

/// Whether the battery is charged and the tank has fuel, when the gauge is down and nothing starts.
fn diagnose() -> ((bool, bool), f64) {
    let either = [false, true];
    ajar! {
        argmax Charged in either, Fuelled in either, sum Cranks in either :
            weight chance(0.9, Charged), weight chance(0.85, Fuelled), weight gauge((Charged, Fuelled, false)),
            weight cranks((Charged, Cranks)), weight starts((Cranks, Fuelled, false))
    }
    .to_vec()[0]
}

fn main() {
    let ((charged, fuelled), joint) = diagnose();
    println!(
        "charged: {charged}, fuelled: {fuelled}, joint probability with the evidence: {joint:.4}"
    );
}

#[test]
fn agrees_with_enumeration() {
    let joint = |(charged, fuelled)| {
        let engine =
            [false, true].map(|turns| cranks((charged, turns)) * starts((turns, fuelled, false)));
        chance(0.9, charged)
            * chance(0.85, fuelled)
            * gauge((charged, fuelled, false))
            * (engine[0] + engine[1])
    };
    let all = [(false, false), (false, true), (true, false), (true, true)];
    let expected = all.into_iter().max_by(|&a, &b| joint(a).total_cmp(&joint(b))).unwrap();
    let (causes, found) = diagnose();
    assert!(causes == expected && (found - joint(expected)).abs() < 1e-15);
}
