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

/** Questions about the attributed trees of one file, newer kinds than Java 11's included. */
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

  /** Once a tree is attributed javac reads only a path's leaf, so any parent will do. */
  Element element(Tree tree) {
    return trees.getElement(new TreePath(root, tree));
  }

  TypeMirror type(Tree tree) {
    return trees.getTypeMirror(new TreePath(root, tree));
  }

  /** javac walks down a whole chain for the start of each link. */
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

  /** Negative for a tree that javac made up. */
  int end(Tree tree) {
    return (int) trees.getSourcePositions().getEndPosition(unit, tree);
  }

  /** Whether a variable's type is written out, and not left to {@code var} or Lombok's like. */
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

  /** Calls a getter that Java 11's tree API lacks. Null if the running JDK lacks it too. */
  static Object newer(Tree tree, String getter) {
    try {
      return tree.getKind().asInterface().getMethod(getter).invoke(tree);
    } catch (NoSuchMethodException olderJdk) {
      return null;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
