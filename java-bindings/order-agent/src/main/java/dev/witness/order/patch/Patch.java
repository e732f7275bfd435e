package dev.witness.order.patch;

/**
 * One call to a hook, to be inserted into an instance method of a framework or build tool.
 *
 * <p>A hook is a public static method in the {@code hooks} package. It is passed {@code this}, then
 * the value if its kind has one, then as many of the method's object arguments as it declares.
 */
final class Patch {
  /** Where the call goes, and what its result means. */
  enum Kind {
    /** The hook is called before the method's body. */
    ENTRY,
    /**
     * The hook is called before the body of a void method, which is skipped if the hook returns
     * true.
     */
    GUARD,
    /** The hook is called after the body of a void method or a constructor. */
    EXIT,
    /** The hook is given the value that the method returns, and its result replaces that value. */
    RESULT,
    /**
     * The hook is given the value that the method gets from {@code callee}, and its result replaces
     * that value.
     */
    CALL_RESULT
  }

  final Kind kind;
  final String method;
  final String callee;
  final String hook;

  private Patch(Kind kind, String method, String callee, String hook) {
    this.kind = kind;
    this.method = method;
    this.callee = callee;
    this.hook = hook;
  }

  /**
   * Makes a patch. {@code method} is a prefix of the patched method's name and descriptor, and
   * {@code hook} has the form {@code Class.method}.
   */
  static Patch of(Kind kind, String method, String hook) {
    return new Patch(kind, method, null, hook);
  }

  static Patch onCall(String method, String callee, String hook) {
    return new Patch(Kind.CALL_RESULT, method, callee, hook);
  }

  boolean replacesValue() {
    return kind == Kind.RESULT || kind == Kind.CALL_RESULT;
  }
}
