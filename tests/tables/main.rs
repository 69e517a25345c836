//! Queries whose hints send them to the table kernels.

mod answers;
mod limits;
mod oracle;

/// `try_ajar!` with two values hinted for each of `A` to `G`, after checking that it uses tables.
#[macro_export]
macro_rules! hinted {
    ($($query:tt)*) => {{
        let plan = ajar::explain! { #[values(A = 2, B = 2, C = 2, D = 2, E = 2, F = 2, G = 2)] $($query)* };
        // Once, since the text allocates.
        static CHECK: std::sync::Once = std::sync::Once::new();
        CHECK.call_once(|| assert!(plan.to_string().contains("dense tables"), "{plan}"));
        ajar::try_ajar! { #[values(A = 2, B = 2, C = 2, D = 2, E = 2, F = 2, G = 2)] $($query)* }
    }};
}
