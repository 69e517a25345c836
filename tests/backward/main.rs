//! `#[marginals]`, `#[gradient]` and `#[assignment]`, as loops and as tables.

mod answers;
mod assignments;
mod data;
mod limits;
mod range;
mod uai;

/// `try_ajar!` with nine values hinted for each of `A` to `G`. A bag of six then gets tables.
#[macro_export]
macro_rules! hinted {
    ($($query:tt)*) => {{
        let plan = ajar::explain! { #[values(A = 9, B = 9, C = 9, D = 9, E = 9, F = 9, G = 9)] $($query)* };
        static CHECK: std::sync::Once = std::sync::Once::new();
        CHECK.call_once(|| assert!(plan.to_string().contains("dense tables"), "{plan}"));
        ajar::try_ajar! { #[values(A = 9, B = 9, C = 9, D = 9, E = 9, F = 9, G = 9)] $($query)* }
    }};
}
