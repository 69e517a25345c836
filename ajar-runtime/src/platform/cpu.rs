//! Chooses the instruction set at run time, since users build without `target-cpu`.
//!
//! A kernel is one `#[inline(always)]` source compiled twice. Neither copy fuses multiplications
//! with additions, so both give the same bits.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static ONLY_PORTABLE: AtomicBool = AtomicBool::new(false);

/// For tests: makes a debug build behave, in the whole process, as on a processor without AVX2.
pub fn use_portable_kernels(wanted: bool) {
    ONLY_PORTABLE.store(wanted, Relaxed);
}

/// Proof of what the processor can do: only `detect` makes one that claims AVX2.
#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    avx2: bool,
}

impl Cpu {
    pub const PORTABLE: Self = Self { avx2: false };

    #[cfg_attr(optimized, inline(always))]
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as detected;
            static AVX2: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
                detected!("avx2") && detected!("bmi1") && detected!("bmi2") && detected!("popcnt")
            });
            Self { avx2: *AVX2 && !(cfg!(debug_assertions) && ONLY_PORTABLE.load(Relaxed)) }
        }
        #[cfg(not(target_arch = "x86_64"))]
        Self::PORTABLE
    }

    #[inline(always)]
    pub(crate) fn has_avx2(self) -> bool {
        self.avx2
    }

    /// Lets the compiler drop the other branches inside the copy for AVX2.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn with_avx2() -> Self {
        Self { avx2: true }
    }
}

/// Defines a function that takes a `Cpu` and calls the matching copy of `$source`, out of line. A
/// small function of its own gets the registers that it would have to share inside a bag's loops.
/// Those for short rows take only scalars and slices: a struct goes through memory, and the stall on
/// reading it back costs more than their work.
macro_rules! dispatched {
    ($(#[$doc:meta])* pub fn $name:ident($($argument:ident: $type:ty),* $(,)?) -> $output:ty = $source:expr;) => {
        $(#[$doc])*
        #[cfg_attr(optimized, inline(always))]
        #[allow(unsafe_code)]
        pub fn $name(cpu: Cpu, $($argument: $type),*) -> $output {
            #[inline(never)]
            fn portable($($argument: $type),*) -> $output {
                $source(Cpu::PORTABLE, $($argument),*)
            }
            #[cfg(target_arch = "x86_64")]
            if cpu.has_avx2() {
                #[inline(never)]
                #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
                fn wide($($argument: $type),*) -> $output {
                    $source(Cpu::with_avx2(), $($argument),*)
                }
                // SAFETY: a `Cpu` claims AVX2 only after all four features were detected.
                return unsafe { wide($($argument),*) };
            }
            let _ = cpu;
            portable($($argument),*)
        }
    };
}
pub(crate) use dispatched;

/// The same for a generic kernel: runs `work`, an `#[inline(always)]` closure, out of line and, if
/// that is `wanted`, compiled for the best instruction set here.
#[cfg_attr(optimized, inline(always))]
#[allow(unsafe_code)]
pub fn with_cpu<R>(wanted: bool, work: impl FnOnce(Cpu) -> R) -> R {
    #[inline(never)]
    fn portable<R>(work: impl FnOnce(Cpu) -> R) -> R {
        work(Cpu::PORTABLE)
    }
    // An unoptimized second copy would only slow the caller's build.
    #[cfg(all(target_arch = "x86_64", any(test, optimized)))]
    if wanted && Cpu::detect().has_avx2() {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn wide<R>(work: impl FnOnce(Cpu) -> R) -> R {
            work(Cpu::with_avx2())
        }
        // SAFETY: `detect` has found all four features.
        return unsafe { wide(work) };
    }
    let _ = wanted;
    portable(work)
}
