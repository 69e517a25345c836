//! `let`, `for`, `in`, unions, lookups and conditions that join, against brute force and plain loops.
//!
//! `FORMS_WRITE=1` writes `generated.rs` anew. With a number above 1, it draws other queries.

mod annotations;
mod brute_force;
mod generated;
mod generator;
mod groups;
#[cfg(debug_assertions)]
mod growth;
mod meaning;
mod tables;

#[test]
fn random_queries_agree_with_brute_force() {
    let failures: Vec<_> = generated::CASES.iter().filter_map(|case| case.check().err()).collect();
    assert!(failures.is_empty(), "{}\n{} failures", failures.join("\n"), failures.len());
}

#[test]
fn the_generated_queries_are_up_to_date() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/forms/generated.rs");
    if let Ok(seed) = std::env::var("FORMS_WRITE") {
        std::fs::write(path, generator::source(seed.parse().unwrap())).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap();
    assert!(
        written.lines().eq(generator::source(1).lines()),
        "run `FORMS_WRITE=1 cargo test --test forms up_to_date`"
    );
}
