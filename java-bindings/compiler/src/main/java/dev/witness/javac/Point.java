package dev.witness.javac;

import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import javax.lang.model.element.Element;

/** What flow analysis knows at one point of a body. Immutable. */
final class Point {
  static final Point DEAD = new Point(false, Collections.emptySet());

  final boolean alive;
  private final Set<Element> unassigned;

  private Point(boolean alive, Set<Element> unassigned) {
    this.alive = alive;
    this.unassigned = unassigned;
  }

  static Point reachable() {
    return new Point(true, Collections.emptySet());
  }

  boolean lacks(Element variable) {
    return unassigned.contains(variable);
  }

  Point with(Element variable) {
    Set<Element> rest = new HashSet<>(unassigned);
    rest.remove(variable);
    return new Point(alive, rest);
  }

  Point without(Element variable) {
    return join(new Point(alive, Collections.singleton(variable)));
  }

  /** The branch of a constant condition that is never taken: reachable, with all assigned. */
  Point vacuous() {
    return new Point(alive, Collections.emptySet());
  }

  /** Where this path meets another. */
  Point join(Point other) {
    if (unassigned.containsAll(other.unassigned)) {
      return new Point(alive || other.alive, unassigned);
    }
    Set<Element> either = new HashSet<>(unassigned);
    either.addAll(other.unassigned);
    return new Point(alive || other.alive, either);
  }

  /** This path, continued through a {@code finally} block that ends at {@code end}. */
  Point then(Point end) {
    Set<Element> both = new HashSet<>(unassigned);
    both.retainAll(end.unassigned);
    return new Point(alive && end.alive, both);
  }
}
