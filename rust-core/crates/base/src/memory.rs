//! Giving memory back to the system.

/// glibc keeps freed memory for the threads that used it, where it is of no use to the next step.
pub fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and locks each heap while it works on it.
    unsafe {
        libc::malloc_trim(0);
    }
}
