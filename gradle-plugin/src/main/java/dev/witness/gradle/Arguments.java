package dev.witness.gradle;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.gradle.api.Task;
import org.gradle.process.CommandLineArgumentProvider;

/**
 * Holds a tool's arguments as the build gave them. They become text only when a task runs, because
 * a Groovy string or a provider may read what another task writes.
 */
public final class Arguments {
  private final List<Object> values;
  private final List<CommandLineArgumentProvider> providers;

  Arguments(Collection<?> values, Collection<CommandLineArgumentProvider> providers) {
    this.values = new ArrayList<>(values);
    this.providers = new ArrayList<>(providers);
  }

  List<String> get() {
    List<Object> all = new ArrayList<>(values);
    for (CommandLineArgumentProvider provider : providers) {
      Iterable<?> provided = provider.asArguments();
      provided.forEach(all::add);
    }
    return texts(all);
  }

  /**
   * Tells whether a provider refers to a task, as a lambda in a Kotlin script may. The
   * configuration cache can store such a provider only as a part of that very task.
   */
  boolean referToTask() {
    for (Object provider : providers) {
      for (Class<?> type = provider.getClass(); type != null; type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
          if (Task.class.isAssignableFrom(field.getType())) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** Turns values into text. A Groovy script can put any object into a collection of strings. */
  static List<String> texts(Collection<?> values) {
    return values.stream().map(String::valueOf).collect(Collectors.toCollection(ArrayList::new));
  }
}
