//! What the tests read besides code.

use witness_base::error::Result;
use witness_jvm::project::Project;

#[derive(Default)]
pub struct Reads;

impl Reads {
    /// Readies the work directory, and gives the arguments that make a probed JVM note its reads.
    pub(crate) fn prepare(_project: &Project) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Gathers what all the probed JVMs since [`Self::prepare`] have noted.
    pub(crate) fn collect(_project: &Project) -> Result<Self> {
        Ok(Self)
    }
}
