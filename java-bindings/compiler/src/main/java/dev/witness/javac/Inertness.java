package dev.witness.javac;

import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.UnaryTree;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;

/**
 * Finds inert expressions: those that can be evaluated without any effect, whichever of their
 * mutants is on. The reduced copy may evaluate such an operand even where the original
 * short-circuits.
 *
 * <p>An inert expression writes nothing, calls nothing, initialises no class and cannot throw. That
 * rules out unboxing, and arithmetic too, which a mutant may turn into a division by zero.
 */
final class Inertness {
  private static final Set<Tree.Kind> OPERATORS =
      EnumSet.of(
          Tree.Kind.LOGICAL_COMPLEMENT,
          Tree.Kind.UNARY_MINUS,
          Tree.Kind.CONDITIONAL_AND,
          Tree.Kind.CONDITIONAL_OR,
          Tree.Kind.LESS_THAN,
          Tree.Kind.LESS_THAN_EQUAL,
          Tree.Kind.GREATER_THAN,
          Tree.Kind.GREATER_THAN_EQUAL,
          Tree.Kind.EQUAL_TO,
          Tree.Kind.NOT_EQUAL_TO);

  private final Nodes nodes;
  private final Constants constants;
  private final Map<Tree, Boolean> known = new IdentityHashMap<>();

  Inertness(Nodes nodes, Constants constants) {
    this.nodes = nodes;
    this.constants = constants;
  }

  boolean isInert(ExpressionTree expression) {
    if (!known.containsKey(expression)) {
      known.put(expression, judge(Nodes.withoutParentheses(expression)));
    }
    return known.get(expression);
  }

  private boolean judge(ExpressionTree tree) {
    if (tree instanceof IdentifierTree || tree instanceof MemberSelectTree) {
      return constants.isConstant(tree) || isOwnVariable(tree);
    } else if (!OPERATORS.contains(tree.getKind())) {
      return tree instanceof LiteralTree;
    } else if (tree instanceof UnaryTree) {
      ExpressionTree operand = ((UnaryTree) tree).getExpression();
      return isPrimitive(operand) && isInert(operand);
    }
    ExpressionTree left = ((BinaryTree) tree).getLeftOperand();
    ExpressionTree right = ((BinaryTree) tree).getRightOperand();
    boolean byIdentity =
        tree.getKind() == Tree.Kind.EQUAL_TO || tree.getKind() == Tree.Kind.NOT_EQUAL_TO;
    return isPrimitive(left) == isPrimitive(right)
        && (byIdentity || isPrimitive(left))
        && isInert(right)
        && isInert(left);
  }

  /** Whether the name is a local variable or an instance field of {@code this}. */
  private boolean isOwnVariable(ExpressionTree name) {
    if (name instanceof MemberSelectTree) {
      Tree owner = ((MemberSelectTree) name).getExpression();
      if (!(owner instanceof IdentifierTree)
          || !((IdentifierTree) owner).getName().contentEquals("this")) {
        return false;
      }
    }
    Element element = nodes.element(name);
    return element instanceof VariableElement && !element.getModifiers().contains(Modifier.STATIC);
  }

  private boolean isPrimitive(ExpressionTree expression) {
    return nodes.type(expression).getKind().isPrimitive();
  }
}
