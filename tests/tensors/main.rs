//! The kernels of linear algebra against brute force, on dense, nearly dense and sparse inputs.

mod accuracy;
mod operands;
mod queries;

#[allow(dead_code, reason = "only some annotation types are used")]
#[path = "../answers/algebra.rs"]
mod algebra;
#[allow(dead_code, reason = "only the model is used")]
#[path = "../answers/data.rs"]
mod data;
#[path = "../answers/naive.rs"]
mod naive;
#[allow(dead_code, reason = "no query here has a comparison")]
#[path = "../answers/text.rs"]
mod text;

/// One test, because the record of paths belongs to the whole process.
#[test]
fn every_path_agrees_with_brute_force() {
    queries::check_all();
    if cfg!(debug_assertions) {
        let missed = ajar::__private::paths_not_taken().into_iter().filter(|it| it.is_algebra());
        assert_eq!(Vec::from_iter(missed), [], "no query and input took these paths");
    }
}
