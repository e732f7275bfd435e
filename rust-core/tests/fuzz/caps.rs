//! Caps the memory and the time of a fuzz case. Memory is counted over all threads, so the tests
//! take turns.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Beyond this, an allocation fails and the process aborts, which spares the machine.
const MAX_BYTES: usize = 2 << 30;
/// A case that takes longer than this counts as hanging.
const PATIENCE: Duration = Duration::from_secs(120);

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
static TURN: Mutex<()> = Mutex::new(());

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Counting;

impl Counting {
    fn resize(old: usize, new: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        let held = (HELD.load(Relaxed) - old).saturating_add(new);
        if held > MAX_BYTES {
            return std::ptr::null_mut();
        }
        PEAK.fetch_max(held, Relaxed);
        HELD.fetch_add(new.wrapping_sub(old), Relaxed);
        allocate()
    }
}

// SAFETY: each call either fails, or goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        Self::resize(0, layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        Self::resize(layout.size(), size, || unsafe {
            System.realloc(old, layout, size)
        })
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(old, layout) }
    }
}

/// A test's turn to run alone. It must take the turn before it allocates anything.
pub(crate) struct Caps {
    _turn: MutexGuard<'static, ()>,
}

impl Caps {
    pub(crate) fn take() -> Self {
        Self {
            _turn: TURN.lock().unwrap_or_else(PoisonError::into_inner),
        }
    }

    /// Runs `work`, and fails if it allocates more than `megabytes` at once or hangs.
    #[track_caller]
    pub(crate) fn within<T>(&self, megabytes: usize, work: impl FnOnce() -> T) -> T {
        let (_running, ended) = channel::<()>();
        let test = std::thread::current();
        std::thread::spawn(move || {
            if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                // `eprintln` would be captured, and lost with the process.
                let _ = writeln!(std::io::stderr(), "{:?} hangs", test.name());
                std::process::abort();
            }
        });
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        let value = work();
        let used = PEAK.load(Relaxed).saturating_sub(before);
        assert!(used <= megabytes << 20, "it took {used} bytes");
        value
    }
}
