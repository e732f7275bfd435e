package dev.witness.runtime;

/**
 * What the JDK's own methods call in the probed JVM, so that the worker learns what tests read. The
 * hooks run while classes load, so they pass on only what may matter, and load nothing themselves.
 */
public final class ReadHooks {
  /** Receives the calls. It must not throw. */
  public interface Listener {
    /** Takes the number of a hook, and the first two objects that its method was given. */
    void called(int hook, Object first, Object second);
  }

  private static volatile Listener listener;
  private static Object firstProperties;
  private static volatile Object properties;

  private ReadHooks() {}

  /** Sends all later calls to {@code target}, or to nobody if that is null. */
  public static void listen(Listener target) {
    firstProperties = System.getProperties();
    properties = firstProperties;
    listener = target;
  }

  /** Passes on any call. */
  public static void any(int hook, Object first, Object second) {
    Listener target = listener;
    if (target != null) {
      target.called(hook, first, second);
    }
  }

  /** Passes on a call of a table's method, if that table holds the system properties. */
  public static void table(int hook, Object table, Object key) {
    if (table == properties || table == firstProperties) {
      any(hook, key, null);
    }
  }

  /** Follows a test that replaces the system properties. */
  public static void replaced(int hook, Object table, Object unused) {
    properties = table;
  }

  /** Passes on the search for a jar's entry, unless that is a class. */
  public static void entry(int hook, Object jar, Object name) {
    if (name instanceof String && !((String) name).endsWith(".class")) {
      any(hook, name, null);
    }
  }
}
