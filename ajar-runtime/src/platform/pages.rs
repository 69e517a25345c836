//! Asks for huge pages under a large buffer. The first write to each 4 KiB of fresh memory traps
//! into the system, which for a large result costs as much as computing it.

/// A smaller buffer would leave much of a huge page unused.
const LEAST_BYTES: usize = 4 << 20;

/// Changes nothing but speed.
pub(crate) fn prefer_huge_pages<T>(buffer: &mut Vec<T>) {
    let bytes = buffer.capacity() * size_of::<T>();
    if bytes >= LEAST_BYTES {
        advise(buffer.as_mut_ptr().cast(), bytes);
    }
}

#[cfg(all(target_os = "linux", target_arch = "x86_64", not(miri)))]
#[allow(unsafe_code)]
fn advise(start: *mut libc::c_void, bytes: usize) {
    // Whole pages, since advice on part of a mapping would stop the allocator from remapping it.
    let before = start.addr() % 4096;
    // SAFETY: these pages hold the buffer, so they are mapped, and this advice keeps their contents.
    // A system that has no huge pages returns an error, which is no loss.
    unsafe { libc::madvise(start.wrapping_byte_sub(before), before + bytes, libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64", not(miri))))]
fn advise(_: *mut (), _: usize) {}
