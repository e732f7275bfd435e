package dev.witness.javac;

import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.Tree;
import java.util.IdentityHashMap;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeMirror;

/**
 * The body of a method, initialiser or lambda. It says which mutations would still compile, given
 * Java's rules for definite assignment and for paths that must return a value.
 */
final class Body {
  /** A mask that forbids every {@link Change} to a condition. */
  static final int ALL_FORBIDDEN = (1 << Change.OPTIONAL.ordinal()) - 1;

  final Tree root;

  /** The type that the body returns, or null for an initialiser or if it is not known. */
  final TypeMirror result;

  final DefiniteAssignment assignments;
  private final Nodes nodes;
  private final Constants constants;
  private final Map<Tree, Change> optionalJumps = new IdentityHashMap<>();

  Body(Tree root, TypeMirror result, Nodes nodes, Constants constants) {
    this.root = root;
    this.result = result;
    this.nodes = nodes;
    this.constants = constants;
    this.assignments = DefiniteAssignment.ofCopy(root, nodes, constants);
  }

  /** Whether the instrumented copy may give the variable a value where it is declared. */
  boolean canDefault(Element variable) {
    return assignments.blanks.containsKey(variable)
        && !assignments.captured.contains(variable)
        && !variable.getModifiers().contains(Modifier.FINAL);
  }

  /** Returns a mask with a bit for each {@link Change} to the condition that would not compile. */
  int forbiddenChanges(Tree condition) {
    int forbidden = 0;
    for (Change change : Change.values()) {
      boolean applies =
          change == Change.FALSE
              || change == Change.TRUE
              || change != Change.OPTIONAL && condition instanceof BinaryTree;
      if (applies
          && !DefiniteAssignment.of(root, nodes, constants, Map.of(condition, change)).isValid()) {
        forbidden |= 1 << change.ordinal();
      }
    }
    return forbidden;
  }

  /**
   * Lets a mutant skip this jump if the body still compiles, and returns whether it does. The
   * instrumented copy guards all such jumps at once, so each is judged together with those already
   * accepted.
   */
  boolean makeOptional(Tree jump) {
    optionalJumps.put(jump, Change.OPTIONAL);
    if (DefiniteAssignment.of(root, nodes, constants, optionalJumps).isValid()) {
      return true;
    }
    optionalJumps.remove(jump);
    return false;
  }
}
