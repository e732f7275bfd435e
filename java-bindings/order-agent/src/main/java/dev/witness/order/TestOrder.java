package dev.witness.order;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Ranks classes and methods by their line in {@code test-order.txt}. A lower rank runs earlier, and
 * tests that are not listed run first.
 */
public final class TestOrder {
  /** This stands in for a method's name where the whole class, or the rest of it, is meant. */
  public static final String ANY_METHOD = "*";

  private static final int UNLISTED = -1;

  private final Map<String, Integer> classes = new HashMap<>();
  private final Map<String, Integer> methods = new HashMap<>();

  TestOrder(List<String> lines) {
    for (int rank = 0; rank < lines.size(); rank++) {
      String line = lines.get(rank).trim();
      if (line.isEmpty()) {
        continue;
      }
      int end = line.indexOf('#');
      if (end < 0) {
        end = line.length();
      } else {
        methods.putIfAbsent(line, rank);
      }
      for (; end > 0; end = line.lastIndexOf('$', end - 1)) {
        classes.putIfAbsent(line.substring(0, end), rank);
      }
    }
  }

  public boolean isEmpty() {
    return classes.isEmpty();
  }

  /** Returns the first line that names the class or anything nested in it. */
  public int classRank(String className) {
    return classes.getOrDefault(className, UNLISTED);
  }

  public int methodRank(String className, String method) {
    Integer rank = methods.get(className + "#" + method);
    return rank != null ? rank : methods.getOrDefault(className + "#" + ANY_METHOD, UNLISTED);
  }

  /** Returns a copy of the items, sorted by the rank of their class. Ties keep their order. */
  public <T> List<T> sortClasses(Iterable<? extends T> items, Function<T, String> className) {
    return sorted(items, Comparator.comparingInt(item -> classRank(className.apply(item))));
  }

  /**
   * Returns a copy of one class's tests, sorted by the rank of their method. Ties keep their order.
   */
  public <T> List<T> sortMethods(
      String className, Iterable<? extends T> items, Function<T, String> method) {
    return sorted(
        items, Comparator.comparingInt(item -> methodRank(className, method.apply(item))));
  }

  private static <T> List<T> sorted(Iterable<? extends T> items, Comparator<T> comparator) {
    List<T> copy = new ArrayList<>();
    items.forEach(copy::add);
    copy.sort(comparator);
    return copy;
  }
}
