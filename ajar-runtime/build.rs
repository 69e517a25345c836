//! Sets `cfg(optimized)`, under which the larger pieces of loops are forced inline.
//!
//! An unoptimized build obeys `#[inline(always)]` too. It gains no speed by that, and would compile
//! a copy of the function for each use in each query.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimized)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimized");
    }
}
