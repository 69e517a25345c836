//! Wrappers that hand `$crate` to the compiler, so that the crate may be renamed or re-exported.

/// Evaluates an aggregate-join query, with loops that were planned at compile time.
///
/// ```
/// use ajar::{Relation, ajar};
///
/// let r = Relation::from([((1, 3), 3), ((1, 2), 1), ((1, 1), 2)]);
/// let s = Relation::from([((1, 1), 4), ((3, 3), 6)]);
/// let best = ajar! { sum B, max C : r(A, B), s(B, C) };
/// assert_eq!(best.to_vec(), [((1,), 26)]);
/// ```
///
/// The result is a [`Relation`](crate::Relation) over the attributes that are not aggregated, or a
/// bare annotation if there are none. The [crate's guide](crate#queries) lists the steps and items.
///
/// # Panics
/// On a fault in the data, such as an integer overflow. [`try_ajar!`](crate::try_ajar) returns it.
#[macro_export]
macro_rules! ajar {
    ($($query:tt)*) => {
        $crate::__private::or_panic($crate::__private::evaluate!($crate $($query)*))
    };
}

/// As [`ajar!`], but gives a `Result` with an [`Error`](crate::Error) for a fault in the data.
///
/// ```
/// use ajar::{ErrorKind, Relation, try_ajar};
///
/// let r = Relation::from([((1,), 200_u8), ((2,), 100)]);
/// let total = try_ajar! { sum A : r(A) };
/// assert_eq!(total.unwrap_err().kind(), ErrorKind::Overflow);
/// ```
#[macro_export]
macro_rules! try_ajar {
    ($($query:tt)*) => {
        $crate::__private::evaluate!($crate $($query)*)
    };
}

/// As [`ajar!`], but gives a value that displays the result below the names of its attributes.
///
/// ```
/// let fare = ajar::Relation::from([(("Oslo", "Rome"), 90), (("Rome", "Bari"), 25)]);
/// let table = ajar::table! { (To, From) = fare(From, To) };
/// let lines = [r#"    To   From |"#, r#""Bari" "Rome" | 25"#, r#""Rome" "Oslo" | 90"#];
/// assert_eq!(table.to_string(), lines.join("\n"));
/// ```
///
/// For a relation that you have already, use [`with_header`](crate::Relation::with_header).
#[macro_export]
macro_rules! table {
    ($($query:tt)*) => {{
        let result = $crate::ajar!($($query)*);
        $crate::__private::with_column_names!(result $($query)*)
    }};
}

/// Gives the [`Plan`](crate::Plan) of a query without running it. The relations need not exist.
///
/// It shows the width, the bags and the loops that [`ajar!`] generates for the same query.
///
/// ```
/// let plan = ajar::explain! { sum A, B, C : e(A, B), e(B, C), e(A, C) };
/// assert_eq!(plan.width().to_string(), "3/2");
/// println!("{plan}");
/// ```
#[macro_export]
macro_rules! explain {
    ($($query:tt)*) => {
        $crate::__private::explain!($crate $($query)*)
    };
}
