package dev.witness.runtime;

import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * A hash of all that can be reached from one value. It reads fields by reflection, and so calls
 * none of the project's code. The objects nearest to the value come first, and the rest of a huge
 * graph is left out.
 */
public final class Fingerprint {
  private static final int MAX_OBJECTS = 20_000;

  /**
   * Instances of these classes count by their identity. They are values that fill caches of their
   * own, parts of the JVM, or loggers, and each would change without any test's noticing.
   */
  private static final Pattern OPAQUE =
      Pattern.compile(
          "(sun|jdk|com\\.sun|java\\.(time|security|nio\\.(charset|file)|lang\\.(invoke|reflect))"
              + "|java\\.util\\.(logging|regex|concurrent\\.locks)"
              + "|org\\.slf4j|ch\\.qos|org\\.(apache|jboss)(\\.commons)?\\.log(4j|ging|manager))\\..*"
              + "|java\\.lang\\.(Class|ClassLoader|Module|Package|Thread|ThreadGroup|ref\\.ReferenceQueue)"
              + "|java\\.(util\\.(Locale|concurrent\\.AbstractExecutorService)|io\\.(File|PrintStream)|net\\.UR[IL])");

  /** The JDK's classes fill or count up these fields while their contents stay the same. */
  private static final List<String> INCIDENTAL =
      Arrays.asList("keySet", "entrySet", "values", "modCount", "hash", "hashCode");

  /** The instance fields of each class, or null for an opaque one. */
  private static final ClassValue<Field[]> FIELDS =
      new ClassValue<Field[]>() {
        @Override
        protected Field[] computeValue(Class<?> type) {
          return fieldsOf(type);
        }
      };

  private static Consumer<Class<?>> opener = type -> {};

  long hash;
  boolean isMutable;
  private final List<Object> objects = new ArrayList<>();
  private final Map<Object, Object> seen = new IdentityHashMap<>(4);

  Fingerprint(Object value) {
    add(value);
    for (int next = 0; next < objects.size(); next++) {
      try {
        expand(objects.get(next));
      } catch (ReflectiveOperationException | RuntimeException unreadable) {
        mix(System.identityHashCode(objects.get(next)));
      }
    }
  }

  /** Sets what opens the package of a class in a named module to this class. */
  public static void openPackagesWith(Consumer<Class<?>> value) {
    opener = value;
  }

  private void add(Object value) {
    if (value == null) {
      mix(0);
    } else if (value instanceof String || value instanceof Boolean) {
      mix(value.hashCode() + 1L);
    } else if (value instanceof Character) {
      mix((Character) value + 1L);
    } else if (value instanceof Double || value instanceof Float) {
      mix(Double.doubleToRawLongBits(((Number) value).doubleValue()) + 1);
    } else if (value instanceof Number && value.getClass().getName().startsWith("java.lang.")) {
      mix(((Number) value).longValue() + 1);
    } else if (value instanceof Number && value.getClass().getName().startsWith("java.math.")) {
      mix(value.hashCode());
    } else {
      mix(value.getClass().getName().hashCode());
      if (objects.size() < MAX_OBJECTS && seen.put(value, value) == null) {
        objects.add(value);
      }
    }
  }

  private void expand(Object object) throws ReflectiveOperationException {
    if (object instanceof Object[]) {
      isMutable |= ((Object[]) object).length > 0;
      for (Object element : (Object[]) object) {
        add(element);
      }
      return;
    }
    if (object.getClass().isArray()) {
      isMutable = true;
      mix(Arrays.deepHashCode(new Object[] {object}));
      return;
    }
    Field[] fields = FIELDS.get(object.getClass());
    if (fields == null) {
      mix(System.identityHashCode(object));
      return;
    }
    if (object instanceof ThreadLocal || object instanceof Reference) {
      isMutable = true;
      add(object instanceof Reference ? ((Reference<?>) object).get() : ThreadLocals.peek(object));
    }
    for (Field field : fields) {
      isMutable |= !Modifier.isFinal(field.getModifiers());
      add(field.get(object));
    }
  }

  private void mix(long value) {
    hash = Long.rotateLeft((hash + value + 1) * 0x9E3779B97F4A7C15L, 29);
  }

  private static Field[] fieldsOf(Class<?> type) {
    for (Class<?> at = type; at != null; at = at.getSuperclass()) {
      if (OPAQUE.matcher(at.getName()).matches()) {
        return null;
      }
    }
    List<Field> fields = new ArrayList<>();
    try {
      for (Class<?> at = type; at != null; at = at.getSuperclass()) {
        // An enum's name never changes, and the fields of a reference are the collector's.
        boolean isPassedOver = at == Enum.class || at.getName().startsWith("java.lang.ref.");
        for (Field field : isPassedOver ? new Field[0] : at.getDeclaredFields()) {
          if (!Modifier.isStatic(field.getModifiers())
              && !(at.getClassLoader() == null && INCIDENTAL.contains(field.getName()))) {
            opener.accept(at);
            field.setAccessible(true);
            fields.add(field);
          }
        }
      }
    } catch (LinkageError | RuntimeException unreadable) {
      return null;
    }
    // The constants of an enum without fields differ only in their identity.
    return fields.isEmpty() && Enum.class.isAssignableFrom(type)
        ? null
        : fields.toArray(new Field[0]);
  }

  /** Reads a thread-local variable without running the code that gives its initial value. */
  private static final class ThreadLocals {
    private static Method getMap;
    private static Method getEntry;

    static Object peek(Object local) throws ReflectiveOperationException {
      if (getEntry == null) {
        opener.accept(ThreadLocal.class);
        getMap = ThreadLocal.class.getDeclaredMethod("getMap", Thread.class);
        getMap.setAccessible(true);
        Method found = getMap.getReturnType().getDeclaredMethod("getEntry", ThreadLocal.class);
        found.setAccessible(true);
        getEntry = found;
      }
      Object map = getMap.invoke(local, Thread.currentThread());
      Object entry = map == null ? null : getEntry.invoke(map, local);
      for (Field field : entry == null ? new Field[0] : FIELDS.get(entry.getClass())) {
        if (field.getName().equals("value")) {
          return field.get(entry);
        }
      }
      return null;
    }
  }
}
