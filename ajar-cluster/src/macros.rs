//! Wrappers that hand `$crate` to the compiler, so that the crate may be renamed or re-exported.

/// Evaluates a query over all workers' shares: `cluster!(worker, query)`.
///
/// The language is that of [`ajar!`](ajar::ajar), with the further option `#[max_rounds(n)]`, and
/// without arrays, `#[into]` and the backward pass.
/// Every worker must make the call, with equal terms and domains. A scalar reaches all of them.
/// A relation comes back partitioned, each row on one worker, and can be a share in the next query.
///
/// ```
/// use ajar::Relation;
/// use ajar_cluster::{Config, cluster, execute};
///
/// let results = execute(Config::threads(2), |worker| {
///     let r = Relation::from([((1, worker.index()), 3), ((2, 0), 1)]);
///     let part = cluster!(worker, max B : r(A, B));
///     worker.gather(&part)
/// })?;
/// assert_eq!(results[0].as_ref().unwrap().to_vec(), [((1,), 3), ((2,), 2)]);
/// # Ok::<(), ajar_cluster::Error>(())
/// ```
///
/// An array has every index, so it cannot be a share:
///
/// ```compile_fail,E0277
/// fn total(worker: &mut ajar_cluster::Worker, x: Vec<f64>) -> f64 {
///     ajar_cluster::cluster!(worker, sum I : x(I))
/// }
/// ```
///
/// # Panics
/// On any [`Error`](crate::Error). [`try_cluster!`](crate::try_cluster) returns it.
#[macro_export]
macro_rules! cluster {
    ($worker:expr, $($query:tt)*) => {
        $crate::__private::or_panic($crate::try_cluster!($worker, $($query)*))
    };
}

/// As [`cluster!`], but gives a `Result`. A fault in one worker's data is the same
/// [`Error`](crate::Error) on all, and they can go on to the next query.
#[macro_export]
macro_rules! try_cluster {
    ($worker:expr, $($query:tt)*) => {
        $crate::__private::evaluate_on_cluster!($crate ($worker) $($query)*)
    };
}

/// Gives the [`Plan`](crate::Plan) of a cluster query. The relations need not exist.
///
/// ```
/// let plan = ajar_cluster::explain! { sum A, B, C : e(A, B), e(B, C), e(A, C) };
/// assert_eq!(plan.rounds().len(), 2);
/// println!("{plan}");
/// ```
#[macro_export]
macro_rules! explain {
    ($($query:tt)*) => {
        $crate::__private::explain_on_cluster!($crate $($query)*)
    };
}
