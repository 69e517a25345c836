//! Records, in debug builds only, which of the paths that depend on the data have run. The tests
//! fail if their inputs miss one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

macro_rules! paths {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// A way of working that only some data chooses.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Path { $($(#[$doc])* $name,)* }

        const ALL: &[Path] = &[$(Path::$name,)*];
    };
}

paths! {
    /// A column was translated into another relation's codes.
    Recoding,
    /// Constants or a small input limited a loop to a few candidate keys.
    Narrowing,
    /// Statistics chose another tree than the usual one.
    OtherTree,
    /// A cycle was split by the degrees of its keys.
    DegreeSplit,
    /// A loop was shared out among threads.
    Threads,
    /// A loop walked another row than the plan's, as that one was far shorter.
    ShorterRowWalked,
    /// A rewritten form of a query ran in its place.
    Rewritten,
    /// Its terms for self loops ran too.
    SelfLoops,
    /// A group's terms added up to nothing.
    CancelledGroup,
    /// A vector was renumbered by degree.
    RankedVector,
    CreditsByNode,
    CreditsByEdge,
    TrianglesByNode,
    TrianglesByEdge,
    CliquesByNode,
    CliquesByEdge,
    OneBitMatrix,
    SeveralBitMatrices,
    CountAgainstMarks,
    CountAgainstBits,
    CountByFrequency,
    UnionOfBits,
    UnionOfKeys,
    /// A row got prefixes and suffixes.
    RangeFolds,
    /// The pairs of a row's keys were totalled in one pass.
    Pairs,
    /// A loop skipped keys by the extremes of their children.
    Lookahead,
    /// A vector picked the rows of a matrix, in place of a pass over all of them.
    Push,
    /// The keys of those rows were only united, in a bitmap.
    PushedBits,
    /// A vector's gaps were filled with zeros.
    GapsFilled,
    /// Rows of complete levels were added by a vector loop.
    ScaledRows,
    /// The same with witnesses.
    BestRows,
    DotRows,
    MatrixProduct,
}

impl Path {
    /// Whether it belongs to the kernels of linear algebra, which have tests of their own.
    pub fn is_algebra(self) -> bool {
        self as u32 >= Self::Push as u32
    }
}

static TAKEN: AtomicU64 = AtomicU64::new(0);

#[cfg_attr(optimized, inline(always))]
pub(crate) fn took(path: Path) {
    if cfg!(debug_assertions) && TAKEN.load(Relaxed) >> path as u32 & 1 == 0 {
        TAKEN.fetch_or(1 << path as u32, Relaxed);
    }
}

/// The paths that no query of this process has taken so far.
pub fn paths_not_taken() -> Vec<Path> {
    ALL.iter().copied().filter(|&path| TAKEN.load(Relaxed) >> path as u32 & 1 == 0).collect()
}
