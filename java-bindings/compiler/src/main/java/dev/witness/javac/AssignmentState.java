package dev.witness.javac;

import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import javax.lang.model.element.Element;

/**
 * What {@link DefiniteAssignment} knows at one point of a body: whether the point can be reached,
 * and which variables may have no value there. Instances are immutable.
 */
final class AssignmentState {
  static final AssignmentState START = new AssignmentState(true, Collections.emptySet());
  static final AssignmentState DEAD = new AssignmentState(false, Collections.emptySet());

  final boolean alive;
  private final Set<Element> unassigned;

  private AssignmentState(boolean alive, Set<Element> unassigned) {
    this.alive = alive;
    this.unassigned = unassigned;
  }

  boolean isUnassigned(Element variable) {
    return unassigned.contains(variable);
  }

  AssignmentState assign(Element variable) {
    Set<Element> rest = new HashSet<>(unassigned);
    rest.remove(variable);
    return new AssignmentState(alive, rest);
  }

  AssignmentState unassign(Element variable) {
    return join(new AssignmentState(alive, Collections.singleton(variable)));
  }

  /**
   * The state in the branch that a constant condition never takes. The JLS treats that branch as
   * reachable, with every variable assigned.
   */
  AssignmentState vacuous() {
    return new AssignmentState(alive, Collections.emptySet());
  }

  /** The state where this path meets another. */
  AssignmentState join(AssignmentState other) {
    if (unassigned.containsAll(other.unassigned)) {
      return new AssignmentState(alive || other.alive, unassigned);
    }
    Set<Element> either = new HashSet<>(unassigned);
    either.addAll(other.unassigned);
    return new AssignmentState(alive || other.alive, either);
  }

  /**
   * The state after this path has gone through a {@code finally} block that ends in {@code end}.
   */
  AssignmentState throughFinally(AssignmentState end) {
    Set<Element> both = new HashSet<>(unassigned);
    both.retainAll(end.unassigned);
    return new AssignmentState(alive && end.alive, both);
  }
}
