//! Lets the caller stop a long stage, as when the user interrupts the build.

use crate::error::{Error, Result};

/// Long stages ask this a few times a second, from any of their threads.
pub trait Cancel: Sync {
    fn cancelled(&self) -> bool;

    fn check_cancelled(&self) -> Result<()> {
        if self.cancelled() {
            return Err(Error::cancelled());
        }
        Ok(())
    }
}

impl<F: Fn() -> bool + Sync> Cancel for F {
    fn cancelled(&self) -> bool {
        self()
    }
}
