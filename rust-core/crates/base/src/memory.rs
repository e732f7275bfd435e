//! Gives freed memory back to the system.

/// Left alone, glibc keeps freed memory for the threads that used it, where the next stage cannot
/// use it.
pub fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and locks each heap while it works on it.
    unsafe {
        libc::malloc_trim(0);
    }
}
