//! The compile errors, word for word. `TRYBUILD=overwrite` records them anew.

#[test]
fn mistakes_get_the_recorded_errors() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    if !cfg!(feature = "parallel") {
        cases.compile_fail("tests/ui/without_parallel/*.rs");
    }
}
