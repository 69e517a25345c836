//! Starts loading what a later turn of a loop will read. In a large sparse relation each row is a
//! cache miss, and the processor cannot look past the unpredictable end of the row before.

/// Changes nothing but speed. `index` may be out of bounds.
#[cfg_attr(optimized, inline(always))]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if size_of::<T>() > 0 {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 has the instruction, and it is a hint that no address can make fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) };
    }
    let _ = (items, index);
}
