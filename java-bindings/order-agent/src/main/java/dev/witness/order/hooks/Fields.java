package dev.witness.order.hooks;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;

/** Reads private fields of JUnit 4 and TestNG. Their jars allow that even on the module path. */
final class Fields {
  private Fields() {}

  /**
   * Returns the value of the field that has one of the names, since names differ between versions.
   */
  static <T> T read(Class<?> owner, Object instance, String... names)
      throws ReflectiveOperationException {
    List<String> wanted = Arrays.asList(names);
    for (Field field : owner.getDeclaredFields()) {
      if (wanted.contains(field.getName())) {
        field.setAccessible(true);
        @SuppressWarnings("unchecked")
        T value = (T) field.get(instance);
        return value;
      }
    }
    throw new NoSuchFieldException(owner.getName() + wanted);
  }
}
