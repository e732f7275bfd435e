package dev.witness.runtime;

/**
 * Counts the caller's frames. A security manager's class context is several times cheaper than a
 * stack trace, and needs no manager to be installed. The hooks' own frames count too, and models
 * have learnt them: a call added between a site and this class changes predictions.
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
