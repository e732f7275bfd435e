package dev.witness.runtime;

import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Hooks at the uses of the project's static fields, which tell whether a run met state that an
 * earlier run left. A field has changed if all that can be reached from it is no longer as its
 * class's initialiser left it. Each class loader that defines the project's classes has an
 * instance.
 *
 * <p>The hooks take no lock, so racing threads may examine a field twice.
 */
public final class WitnessState {
  private static final Queue<Field> USED = new ConcurrentLinkedQueue<>();
  private static WitnessState current = new WitnessState();
  private static int run;
  private static boolean stale;

  private Field[] fields = new Field[0];

  /** Starts with every field as its initialiser leaves it. */
  public WitnessState() {}

  /** Begins a run on this instance's classes. */
  public void beginRun() {
    USED.clear();
    current = this;
    stale = false;
    run++;
  }

  /** Whether the run has read a field that was already changed when the run began. */
  public static boolean isStale() {
    return stale;
  }

  /**
   * Ends the run. Returns the numbers, each followed by a space, of the fields that it found
   * changed or has left changed.
   */
  public static String endRun() {
    StringBuilder numbers = new StringBuilder();
    for (Field field = USED.poll(); field != null; field = USED.poll()) {
      if (current.get(field.number) == field && (field.examine() || field.wasStale)) {
        numbers.append(field.number).append(' ');
      }
    }
    return numbers.toString();
  }

  public static void read(Object value, int number) {
    if (isFirstUse(number)) {
      use(value, number, true);
    }
  }

  public static void read(long value, int number) {
    if (isFirstUse(number)) {
      use(value, number, true);
    }
  }

  public static void read(double value, int number) {
    if (isFirstUse(number)) {
      use(value, number, true);
    }
  }

  /** Runs just before {@code value} replaces {@code old}. Primitive values come boxed. */
  public static void write(Object value, Object old, int number) {
    Field field = current.get(number);
    (field != null && field.run == run ? field : use(old, number, false)).value = value;
  }

  /** Ends a class's initialiser, whose own writes to the class's fields are no change. */
  public static void initialised(int first, int count) {
    Field[] known = current.fields;
    Arrays.fill(known, Math.min(first, known.length), Math.min(first + count, known.length), null);
  }

  private static boolean isFirstUse(int number) {
    Field field = current.get(number);
    return field == null || field.run != run;
  }

  private static Field use(Object value, int number, boolean isRead) {
    Field field = current.get(number);
    if (field == null) {
      field = current.put(new Field(number, value));
    } else if (field.value != value) {
      field.value = value;
      field.examine();
    }
    field.run = run;
    field.wasStale = isRead && field.hasChanged;
    stale |= field.wasStale;
    USED.add(field);
    return field;
  }

  private Field get(int number) {
    Field[] known = fields;
    return number < known.length ? known[number] : null;
  }

  private synchronized Field put(Field field) {
    if (field.number >= fields.length) {
      fields = Arrays.copyOf(fields, 2 * field.number + 1);
    }
    fields[field.number] = field;
    return field;
  }

  /** What is known of one static field. */
  private static final class Field {
    final int number;
    private final long original;

    /** The first value if nothing in it can change, and otherwise this object itself. */
    private final Object immutable;

    Object value;
    boolean hasChanged;
    boolean wasStale;
    int run;

    Field(int number, Object value) {
      Fingerprint first = new Fingerprint(value);
      this.number = number;
      this.value = value;
      this.original = first.hash;
      this.immutable = first.isMutable ? this : value;
    }

    boolean examine() {
      hasChanged = value != immutable && new Fingerprint(value).hash != original;
      return hasChanged;
    }
  }
}
