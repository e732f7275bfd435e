package dev.witness.worker;

import java.lang.annotation.Annotation;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.BaseStream;
import java.util.stream.IntStream;

/**
 * Supplies the arguments of a parameterized Jupiter test to its shortcut. It handles only arguments
 * that need no conversion and come from one {@code @ValueSource}, or from one static factory of the
 * test's class.
 */
final class ParameterSets {
  private static final String PARAMS = "org.junit.jupiter.params.";

  private final Class<?>[] types;
  private InvocationName name = InvocationName.DEFAULT;
  private Method factory;
  private Object values;

  private ParameterSets(Method test) {
    types = test.getParameterTypes();
  }

  /** Whether the annotation is one that this class interprets. */
  static boolean isRead(Annotation annotation) {
    String name = annotation.annotationType().getName();
    return name.equals(PARAMS + "ParameterizedTest")
        || name.equals(PARAMS + "provider.MethodSource")
        || name.equals(PARAMS + "provider.ValueSource");
  }

  /** Returns the test's parameter sets, or null if only Jupiter can supply them. */
  static ParameterSets of(Class<?> type, Method test) throws ReflectiveOperationException {
    if (Arrays.stream(test.getParameterAnnotations()).anyMatch(on -> on.length > 0)) {
      return null;
    }
    ParameterSets sets = new ParameterSets(test);
    int sources = 0;
    for (Annotation annotation : test.getDeclaredAnnotations()) {
      Class<?> kind = annotation.annotationType();
      for (Method element : isRead(annotation) ? kind.getDeclaredMethods() : new Method[0]) {
        Object value = element.invoke(annotation);
        if (kind.getSimpleName().equals("ParameterizedTest")) {
          if (!value.equals(element.getDefaultValue())) {
            sets.name = element.getName().equals("name") ? InvocationName.of((String) value) : null;
          }
          if (sets.name == null) {
            return null;
          }
        } else if (kind.getSimpleName().equals("MethodSource")) {
          String[] names = (String[]) value;
          boolean unnamed = names.length == 0 || names[0].isEmpty();
          sets.factory = type.getDeclaredMethod(unnamed ? test.getName() : names[0]);
          sets.factory.setAccessible(true);
          sources += Modifier.isStatic(sets.factory.getModifiers()) ? Math.max(1, names.length) : 2;
        } else if (Array.getLength(value) > 0) {
          sets.values = value;
          sources++;
        }
      }
    }
    return sources == 1 ? sets : null;
  }

  /**
   * Returns the source's items, after running the factory if there is one. A stream is read only as
   * its items are used, as Jupiter reads it.
   */
  Iterator<?> open() throws InvocationTargetException, IllegalAccessException {
    Object source = factory == null ? values : factory.invoke(null);
    if (source instanceof BaseStream) {
      return ((BaseStream<?, ?>) source).iterator();
    } else if (source instanceof Iterable) {
      return ((Iterable<?>) source).iterator();
    } else if (source == null || !source.getClass().isArray()) {
      throw new Shortcuts.NotPlain();
    }
    return IntStream.range(0, Array.getLength(source))
        .mapToObj(at -> Array.get(source, at))
        .iterator();
  }

  /** Returns the arguments that one item of the source stands for. */
  Object[] arguments(Object item) throws ReflectiveOperationException {
    Class<?> holder = item == null ? null : jupiterType(item.getClass());
    Object[] all = {item};
    if (holder != null && holder.getName().equals(PARAMS + "provider.Arguments")) {
      all = (Object[]) holder.getMethod("get").invoke(item);
    } else if (item instanceof Object[] && !item.getClass().getComponentType().isArray()) {
      all = (Object[]) item;
    }
    if (all.length != types.length) {
      throw new Shortcuts.NotPlain();
    }
    for (int i = 0; i < all.length; i++) {
      requirePlain(all[i], types[i]);
    }
    if (!name.render(all)) {
      throw new Shortcuts.NotPlain();
    }
    return all;
  }

  private static void requirePlain(Object argument, Class<?> type) {
    boolean fits =
        argument == null
            ? !type.isPrimitive()
            : MethodType.methodType(type).wrap().returnType().isInstance(argument)
                && !(argument instanceof AutoCloseable)
                && jupiterType(argument.getClass()) == null;
    if (!fits) {
      throw new Shortcuts.NotPlain();
    }
  }

  /**
   * Returns the Jupiter interface, such as {@code Arguments} or {@code Named}, that the type
   * implements, or null.
   */
  private static Class<?> jupiterType(Class<?> type) {
    for (Class<?> implemented : type.getInterfaces()) {
      if (implemented.getName().startsWith("org.junit.jupiter.")) {
        return implemented;
      }
    }
    return null;
  }
}
