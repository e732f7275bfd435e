//! The uses of a value that the flow analysis looks for.

/// A kind of place that a change can propagate to. Each is a feature, in this order.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Sink {
    /// An assertion, reached through data dependences alone.
    Assertion,
    /// An assertion, reached through data or control dependences.
    AssertionByControl,
    /// An assertion, reached in any way, even through what code that did not run might write.
    AssertionByOmission,
    /// Code that would throw.
    Throw,
    /// Code that might throw.
    PossibleThrow,
    /// The decision to throw an exception that the test expects.
    ExpectedException,
    /// The dereference of a value that the change would make null.
    NullDereference,
    /// A library's argument that the change would make null.
    NullArgument,
    /// An index, a size or a divisor.
    Index,
    /// Any other number that is passed to a library.
    Argument,
    /// A library's argument that the change would make negative.
    NegativeArgument,
    /// The mutant's own site, at a hit where it gives a smaller number than the original.
    Lower,
    /// A branch with an arm that has effects.
    Branch,
    /// A branch whose untaken arm could not be worked out.
    UnknownCode,
    /// Such a branch, where the untaken arm would go round a loop again.
    Loop,
    /// A write to a field, an array or a container.
    Store,
    /// A later read of what was stored.
    ReadBack,
    /// A value that is returned to test code.
    TestCode,
    /// A branch that decides where its method returns.
    Exit,
    /// All ways to fail together. It adds up over paths and hits, where the others take the best.
    Failure,
}

pub const SINK_COUNT: usize = Sink::Failure as usize + 1;
