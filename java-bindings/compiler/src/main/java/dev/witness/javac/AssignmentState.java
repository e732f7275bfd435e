package dev.witness.javac;

import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import javax.lang.model.element.Element;

/** What flow analysis knows at one point of a body. Immutable. */
final class AssignmentState {
  static final AssignmentState DEAD = new AssignmentState(false, Collections.emptySet());

  final boolean alive;
  private final Set<Element> unassigned;

  private AssignmentState(boolean alive, Set<Element> unassigned) {
    this.alive = alive;
    this.unassigned = unassigned;
  }

  static AssignmentState reachable() {
    return new AssignmentState(true, Collections.emptySet());
  }

  boolean lacks(Element variable) {
    return unassigned.contains(variable);
  }

  AssignmentState with(Element variable) {
    Set<Element> rest = new HashSet<>(unassigned);
    rest.remove(variable);
    return new AssignmentState(alive, rest);
  }

  AssignmentState without(Element variable) {
    return join(new AssignmentState(alive, Collections.singleton(variable)));
  }

  /** The branch of a constant condition that is never taken: reachable, with all assigned. */
  AssignmentState vacuous() {
    return new AssignmentState(alive, Collections.emptySet());
  }

  /** Where this path meets another. */
  AssignmentState join(AssignmentState other) {
    if (unassigned.containsAll(other.unassigned)) {
      return new AssignmentState(alive || other.alive, unassigned);
    }
    Set<Element> either = new HashSet<>(unassigned);
    either.addAll(other.unassigned);
    return new AssignmentState(alive || other.alive, either);
  }

  /** This path, continued through a {@code finally} block that ends at {@code end}. */
  AssignmentState then(AssignmentState end) {
    Set<Element> both = new HashSet<>(unassigned);
    both.retainAll(end.unassigned);
    return new AssignmentState(alive && end.alive, both);
  }
}
