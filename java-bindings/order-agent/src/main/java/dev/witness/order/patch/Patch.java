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
    /** Before the body. */
    ENTRY,
    /** Before the body of a void method, which returns at once if the hook answers true. */
    GUARD,
    /** After the body of a void method or a constructor. */
    EXIT,
    /** On the value that the method returns, which the hook's answer replaces. */
    RESULT,
    /** On the value that the method gets from {@code callee}, which the hook's answer replaces. */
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

  /** The method is given by the start of its name and descriptor, the hook as Class.method. */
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
