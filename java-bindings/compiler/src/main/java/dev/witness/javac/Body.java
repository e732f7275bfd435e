package dev.witness.javac;

import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.Tree;
import java.util.IdentityHashMap;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeMirror;

/** A method, initialiser or lambda body, and which changes its flow of control allows. */
final class Body {
  static final int ALL_FORBIDDEN = (1 << Change.OPTIONAL.ordinal()) - 1;

  final Tree root;
  final TypeMirror result;
  final DefiniteAssignment flow;
  private final Nodes nodes;
  private final Constants constants;
  private final Map<Tree, Change> optionalJumps = new IdentityHashMap<>();

  Body(Tree root, TypeMirror result, Nodes nodes, Constants constants) {
    this.root = root;
    this.result = result;
    this.nodes = nodes;
    this.constants = constants;
    this.flow = DefiniteAssignment.ofCopy(root, nodes, constants);
  }

  /** Whether the instrumented copy may give the variable a value where it is declared. */
  boolean canDefault(Element variable) {
    return flow.blanks.containsKey(variable)
        && !flow.captured.contains(variable)
        && !variable.getModifiers().contains(Modifier.FINAL);
  }

  /** A bit for each change to the condition that would make the body invalid. */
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
   * The instrumented copy makes all such jumps optional at once, so each is judged with the rest.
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
