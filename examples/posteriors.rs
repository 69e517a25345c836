//! All posteriors and the most probable explanation of a Bayesian network in a UAI file.
//!
//! `uai!` writes both queries from the file's structure, so no factor's columns are retyped.

use ajar::io::{Source, UaiModel};
use ajar::{LogProb, uai};
use std::collections::BTreeMap;
use std::error::Error;

const NAMES: [&str; 6] = ["season", "clouds", "rain", "sprinkler", "wet lawn", "wet street"];

/// The lawn is wet, and the street is dry.
const EVIDENCE: [(usize, u32); 2] = [(4, 1), (5, 0)];

fn model() -> Result<UaiModel, ajar::io::Error> {
    UaiModel::read(Source::reader("garden.uai", &include_bytes!("garden.uai")[..]))
}

/// For each variable, the chance of each value that agrees with the evidence.
fn posteriors(model: &UaiModel) -> Result<Vec<BTreeMap<u32, f64>>, ajar::Error> {
    let tables = model.tables(&EVIDENCE.into(), |probability| probability)?;
    let found = uai! { #[marginals] sum "examples/garden.uai" : tables }?;
    let chance = |((value,), joint)| (value, joint / found.total);
    Ok(found.variables.iter().map(|marginal| marginal.iter().map(chance).collect()).collect())
}

/// Logarithms keep the products of a large model in range.
fn explanation(model: &UaiModel) -> Result<Vec<u32>, Box<dyn Error>> {
    let tables = model.tables(&EVIDENCE.into(), LogProb::from_probability)?;
    let best = uai! { #[assignment] argmax "examples/garden.uai" : tables }?;
    Ok(best.ok_or("nothing agrees with the evidence")?.variables)
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = model()?;
    let answers = posteriors(&model)?.into_iter().zip(explanation(&model)?);
    for (name, (chances, best)) in NAMES.iter().zip(answers) {
        println!("{name:>10} is {best} in the best explanation, with the chances {chances:.3?}");
    }
    Ok(())
}

#[test]
fn agrees_with_enumeration() {
    let model = model().unwrap();
    let sizes = model.domain_sizes();
    let joint = |world: &Vec<u32>| -> f64 {
        let index =
            |scope: &[usize]| scope.iter().fold(0, |index, &it| index * sizes[it] + world[it]);
        model
            .factors()
            .iter()
            .map(|factor| factor.table()[index(factor.scope()) as usize])
            .product()
    };
    let worlds = Vec::from_iter((0..24).map(|n| vec![n / 8, n / 4 % 2, n / 2 % 2, n % 2, 1, 0]));
    let total: f64 = worlds.iter().map(joint).sum();
    for (variable, chances) in posteriors(&model).unwrap().iter().enumerate() {
        for value in 0..sizes[variable] {
            let expected: f64 =
                worlds.iter().filter(|world| world[variable] == value).map(joint).sum();
            assert!((chances.get(&value).unwrap_or(&0.0) - expected / total).abs() < 1e-12);
        }
    }
    let best = worlds.into_iter().max_by(|left, right| joint(left).total_cmp(&joint(right)));
    assert_eq!(explanation(&model).ok(), best);
}
