//! Runs the examples in the manual. `closure.md` and `files.md` are their modules' own docs.

macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident = $file:literal;)*) => {$(
        $(#[$condition])*
        #[doc = include_str!(concat!("../docs/", $file))]
        mod $name {}
    )*};
}

pages! {
    architecture = "architecture.md";
    coming_from = "coming-from.md";
    #[cfg(all(
        feature = "arrow",
        feature = "chrono",
        feature = "io",
        feature = "ndarray",
        feature = "num-bigint",
        feature = "petgraph",
        feature = "rust_decimal",
        feature = "serde",
        feature = "sprs"
    ))]
    ecosystem = "ecosystem.md";
    errors = "errors.md";
    examples = "examples.md";
    execution = "execution.md";
    fast = "fast.md";
    #[cfg(feature = "io")]
    inference = "inference.md";
    language = "language.md";
    planner = "planner.md";
    readme = "../README.md";
    rewrites = "rewrites.md";
    surprises = "surprises.md";
    #[cfg(all(feature = "io", feature = "parallel"))]
    tutorial = "tutorial.md";
    types = "types.md";
}
