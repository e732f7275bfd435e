package dev.witness.javac;

import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.type.TypeMirror;

/**
 * Answers questions about the typed syntax trees of one file. This module is compiled for Java 11,
 * so kinds of tree that came later are recognised by name and read by reflection.
 */
final class Nodes {
  private static final Pattern INFERRED = Pattern.compile("(lombok\\.)?va[lr]");

  private final Trees trees;
  private final CompilationUnitTree unit;
  private final TreePath root;
  private final String text;
  private final Map<Tree, Integer> starts = new IdentityHashMap<>();

  Nodes(Trees trees, CompilationUnitTree unit, String text) {
    this.text = text;
    this.trees = trees;
    this.unit = unit;
    this.root = new TreePath(unit);
  }

  /**
   * Returns the element that a tree names or declares. Once a tree is typed, javac reads only the
   * last node of a path, so the tree's real parents need not be found.
   */
  Element element(Tree tree) {
    return trees.getElement(new TreePath(root, tree));
  }

  TypeMirror type(Tree tree) {
    return trees.getTypeMirror(new TreePath(root, tree));
  }

  /**
   * Returns the position at which a tree starts. Those of chained calls and operators are cached,
   * because javac would walk down the whole chain again for each link.
   */
  int start(Tree tree) {
    Tree left = null;
    if (tree instanceof BinaryTree) {
      left = ((BinaryTree) tree).getLeftOperand();
    } else if (tree instanceof MemberSelectTree) {
      left = ((MemberSelectTree) tree).getExpression();
    } else if (tree instanceof MethodInvocationTree) {
      left = ((MethodInvocationTree) tree).getMethodSelect();
    }
    if (!(left instanceof BinaryTree
        || left instanceof MemberSelectTree
        || left instanceof MethodInvocationTree)) {
      return (int) trees.getSourcePositions().getStartPosition(unit, tree);
    }
    if (!starts.containsKey(tree)) {
      starts.put(tree, start(left));
    }
    return starts.get(tree);
  }

  /** Returns the position at which a tree ends, which is negative if javac generated the tree. */
  int end(Tree tree) {
    return (int) trees.getSourcePositions().getEndPosition(unit, tree);
  }

  /**
   * Whether a variable's type is written out, and not inferred by {@code var} or Lombok's {@code
   * val}.
   */
  boolean hasWrittenType(VariableTree variable) {
    Tree type = variable.getType();
    if (type == null || end(type) < 0) {
      return false;
    }
    return start(type) < 0
        || start(type) > end(type)
        || !INFERRED.matcher(text).region(start(type), end(type)).matches();
  }

  static boolean is(Tree tree, String kind) {
    return tree != null && tree.getKind().name().equals(kind);
  }

  static boolean isShortCircuit(Tree tree) {
    return tree.getKind() == Tree.Kind.CONDITIONAL_AND
        || tree.getKind() == Tree.Kind.CONDITIONAL_OR;
  }

  static boolean isBinding(Element element) {
    return element != null && element.getKind().name().equals("BINDING_VARIABLE");
  }

  static ExpressionTree withoutParentheses(ExpressionTree expression) {
    ExpressionTree inner = expression;
    while (inner instanceof ParenthesizedTree) {
      inner = ((ParenthesizedTree) inner).getExpression();
    }
    return inner;
  }

  /** Calls a getter that Java 11's tree API lacks. Returns null if the running JDK lacks it too. */
  static Object reflect(Tree tree, String getter) {
    try {
      return tree.getKind().asInterface().getMethod(getter).invoke(tree);
    } catch (NoSuchMethodException olderJdk) {
      return null;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
