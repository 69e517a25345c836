//! Calls that a hot loop seldom makes.
//!
//! On x86-64 outside Windows, a call may change every vector register. A loop with a call in it, however
//! rare, then keeps its floats in memory, which makes a running sum several times slower. Under
//! Windows' convention the callee saves most of those registers instead.

/// Defines a function that is out of line and spares its caller's floats. A panic in it would abort,
/// so it must run no code of the user's.
macro_rules! rarely_called {
    ($(#[$doc:meta])* $visibility:vis fn $($rest:tt)*) => {
        $(#[$doc])*
        #[cfg(target_arch = "x86_64")]
        #[cold]
        #[inline(never)]
        #[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
        $visibility extern "win64" fn $($rest)*

        $(#[$doc])*
        #[cfg(not(target_arch = "x86_64"))]
        #[cold]
        #[inline(never)]
        $visibility fn $($rest)*
    };
}
pub(crate) use rarely_called;
