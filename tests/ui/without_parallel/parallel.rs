//! `#[parallel]` without its cargo feature.

fn main() {
    let r = ajar::Relation::from([((1, 2), 3_u64)]);
    let _ = ajar::ajar! { #[parallel] sum B : r(A, B) };
}
