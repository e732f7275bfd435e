package dev.witness.runtime;

/**
 * Counts the frames on the caller's stack, for a feature of the model. A security manager's class
 * context is several times cheaper than a stack trace, and needs no manager to be installed.
 *
 * <p>The hooks' own frames count too, and trained models have learnt those depths. Adding or
 * removing a call between a site and this class therefore changes predictions.
 */
final class StackDepth {
  private static final Context CONTEXT = context();

  private StackDepth() {}

  static int current() {
    return CONTEXT != null ? CONTEXT.depth() : new Throwable().getStackTrace().length;
  }

  private static Context context() {
    try {
      Context context = new Context();
      return context.depth() > 0 ? context : null;
    } catch (LinkageError | RuntimeException unavailable) {
      return null;
    }
  }

  private static final class Context extends SecurityManager {
    int depth() {
      return getClassContext().length;
    }
  }
}
