package dev.witness.javac;

import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.tree.UnaryTree;
import java.util.IdentityHashMap;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;

/** Finds constant expressions (JLS 15.29), which javac's public API does not point out. */
final class Constants {
  /** The value of an expression that is not constant. */
  private static final Object VARIES = new Object();

  /** The value of a constant that is not worked out, because callers ask only for truth values. */
  private static final Object SOME_VALUE = new Object();

  private final Nodes nodes;
  private final Map<Tree, Object> known = new IdentityHashMap<>();

  Constants(Nodes nodes) {
    this.nodes = nodes;
  }

  boolean isConstant(ExpressionTree expression) {
    return value(expression) != VARIES;
  }

  /** Whether the expression is known to be the constant {@code truth}. */
  boolean is(ExpressionTree expression, boolean truth) {
    return Boolean.valueOf(truth).equals(value(expression));
  }

  private Object value(ExpressionTree expression) {
    Object value = known.get(expression);
    if (value == null) {
      value = evaluate(Nodes.withoutParentheses(expression));
      known.put(expression, value);
    }
    return value;
  }

  private Object evaluate(ExpressionTree tree) {
    if (tree instanceof LiteralTree) {
      return orVaries(((LiteralTree) tree).getValue());
    }
    if (tree instanceof IdentifierTree
        || tree instanceof MemberSelectTree
            && nodes.element(((MemberSelectTree) tree).getExpression()) instanceof TypeElement) {
      Element element = nodes.element(tree);
      return element instanceof VariableElement
          ? orVaries(((VariableElement) element).getConstantValue())
          : VARIES;
    }
    if (tree instanceof UnaryTree) {
      Object operand = value(((UnaryTree) tree).getExpression());
      return operand instanceof Boolean ? (Object) !(Boolean) operand : unknown(operand);
    }
    if (tree instanceof TypeCastTree) {
      boolean keepsConstant =
          nodes.type(tree).getKind().isPrimitive()
              || nodes.type(tree).toString().equals("java.lang.String");
      return keepsConstant ? unknown(value(((TypeCastTree) tree).getExpression())) : VARIES;
    }
    if (tree instanceof ConditionalExpressionTree) {
      ConditionalExpressionTree choice = (ConditionalExpressionTree) tree;
      return isConstant(choice.getCondition()) && isConstant(choice.getTrueExpression())
          ? unknown(value(choice.getFalseExpression()))
          : VARIES;
    }
    return tree instanceof BinaryTree ? binary((BinaryTree) tree) : VARIES;
  }

  private Object binary(BinaryTree tree) {
    Object right = value(tree.getRightOperand());
    Object left = right == VARIES ? VARIES : value(tree.getLeftOperand());
    if (left instanceof Boolean && right instanceof Boolean) {
      if (tree.getKind() == Tree.Kind.CONDITIONAL_AND) {
        return (Boolean) left && (Boolean) right;
      }
      if (tree.getKind() == Tree.Kind.CONDITIONAL_OR) {
        return (Boolean) left || (Boolean) right;
      }
    }
    return unknown(left);
  }

  private static Object unknown(Object operand) {
    return operand == VARIES ? VARIES : SOME_VALUE;
  }

  private static Object orVaries(Object value) {
    return value == null ? VARIES : value;
  }
}
