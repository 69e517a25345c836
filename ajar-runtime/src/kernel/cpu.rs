//! Chooses the instruction set at run time, once a bag, since users build without `target-cpu`.

/// Proof of what the processor can do. Only `with_cpu` and tests make one that claims AVX2.
#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    avx2: bool,
}

impl Cpu {
    pub const PORTABLE: Self = Self { avx2: false };

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn has_avx2(self) -> bool {
        self.avx2
    }
}

/// Runs `work`, which should be `#[inline(always)]`, compiled for the best instruction set here
/// if that is `wanted`.
/// Both copies come from the same source, with no fused multiply-add, so they give the same bits.
#[inline(always)]
#[allow(unsafe_code)]
pub fn with_cpu<R>(wanted: bool, work: impl FnOnce(Cpu) -> R) -> R {
    // An unoptimized second copy would only slow the build.
    #[cfg(all(target_arch = "x86_64", any(test, not(debug_assertions))))]
    if wanted && x86::available() {
        // SAFETY: `available` has detected every feature that `run` enables.
        return unsafe { x86::run(work) };
    }
    let _ = wanted;
    portable(work)
}

#[inline(never)]
fn portable<R>(work: impl FnOnce(Cpu) -> R) -> R {
    work(Cpu::PORTABLE)
}

#[cfg(all(target_arch = "x86_64", any(test, not(debug_assertions))))]
mod x86 {
    use super::Cpu;
    use std::arch::is_x86_feature_detected as detected;
    use std::sync::LazyLock;

    #[inline(always)]
    pub fn available() -> bool {
        static AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
            detected!("avx2") && detected!("bmi1") && detected!("bmi2") && detected!("popcnt")
        });
        *AVAILABLE
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn run<R>(work: impl FnOnce(Cpu) -> R) -> R {
        work(Cpu { avx2: true })
    }
}
