//! The kinds of built-in arithmetic that the dense kernels have special methods for.

/// What a semiring's operations are made of.
#[derive(Clone, Copy, Debug)]
pub enum Arithmetic {
    /// Nothing is known but `plus` and `times`.
    General,
    /// Integers, or integer costs, whose overflow a bound on the inputs can rule out.
    Checked,
    /// `f32`.
    Single,
    /// `f64`.
    Double,
    /// `LogProb`.
    Logarithmic,
}
