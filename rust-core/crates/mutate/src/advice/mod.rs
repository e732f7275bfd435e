//! What the source says about a surviving mutant: which input tells it from the original, and what
//! a test must look at.

mod condition;
mod input;
mod scene;

pub use input::Input;
pub use scene::Scene;
