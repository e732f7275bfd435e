package dev.witness.javac;

import com.sun.source.tree.AssertTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.BreakTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.CatchTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.ContinueTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.InstanceOfTree;
import com.sun.source.tree.LabeledStatementTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.tree.ThrowTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.TreeScanner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.Name;

/**
 * Checks definite assignment (JLS 16) in the body of one method, initialiser or lambda, as it is
 * written or as if some {@link Change}s were made. This finds the mutants that would not compile
 * without compiling them.
 *
 * <p>Where the check is less exact than javac's, it takes a variable to be unassigned. That loses a
 * mutant, but never causes a compile error. A pattern binding counts as assigned where its pattern
 * has matched.
 */
final class DefiniteAssignment extends TreeScanner<Void, Void> {
  /**
   * The assignments to a final variable or to one that may have no value yet, with that variable.
   */
  final Map<Tree, Element> firstAssignments = new IdentityHashMap<>();

  /**
   * The variables that must not get a default value, mostly because a lambda or inner class needs
   * them to stay effectively final.
   */
  final Set<Element> captured = new HashSet<>();

  /** The local variables that are declared without a value. */
  final Map<Element, VariableTree> blanks = new HashMap<>();

  private final Nodes nodes;
  private final Constants constants;
  private final Map<Tree, Change> changes;
  private final List<Jump> jumps = new ArrayList<>();
  private AssignmentState here = AssignmentState.START;
  private Name label;
  private boolean heedsConstants = true;
  private boolean broken;
  private boolean returnsValue;

  private DefiniteAssignment(Nodes nodes, Constants constants, Map<Tree, Change> changes) {
    this.nodes = nodes;
    this.constants = constants;
    this.changes = changes;
  }

  static DefiniteAssignment of(
      Tree body, Nodes nodes, Constants constants, Map<Tree, Change> changes) {
    DefiniteAssignment analysis = new DefiniteAssignment(nodes, constants, changes);
    analysis.scan(body, null);
    return analysis;
  }

  /**
   * Analyses the body as the instrumented copy has it. A constant condition may be a site there,
   * and then javac does not treat it as constant.
   */
  static DefiniteAssignment ofCopy(Tree body, Nodes nodes, Constants constants) {
    DefiniteAssignment analysis = new DefiniteAssignment(nodes, constants, Map.of());
    analysis.heedsConstants = false;
    analysis.scan(body, null);
    return analysis;
  }

  /**
   * Whether every variable is assigned where it is read, and every path that must return a value
   * does.
   */
  boolean isValid() {
    return !broken && !(returnsValue && here.alive);
  }

  @Override
  public Void scan(Tree tree, Void unused) {
    if (tree == null) {
      return null;
    }
    if (Nodes.is(tree, "SWITCH_EXPRESSION")) {
      scanSwitch(
          (Tree) Nodes.reflect(tree, "getExpression"),
          (List<?>) Nodes.reflect(tree, "getCases"),
          true);
    } else if (Nodes.is(tree, "YIELD")) {
      scan((Tree) Nodes.reflect(tree, "getValue"), null);
      jump(tree, "yield");
    } else if (tree instanceof ExpressionTree && (changes.containsKey(tree) || isBranching(tree))) {
      AssignmentState[] outcome = condition((ExpressionTree) tree);
      here = outcome[0].join(outcome[1]);
    } else {
      super.scan(tree, null);
    }
    return null;
  }

  @Override
  public Void visitVariable(VariableTree tree, Void unused) {
    scan(tree.getInitializer(), null);
    if (tree.getInitializer() == null) {
      blanks.put(nodes.element(tree), tree);
      here = here.unassign(nodes.element(tree));
    }
    return null;
  }

  @Override
  public Void visitIdentifier(IdentifierTree tree, Void unused) {
    broken |= here.isUnassigned(nodes.element(tree));
    return null;
  }

  @Override
  public Void visitAssignment(AssignmentTree tree, Void unused) {
    ExpressionTree target = Nodes.withoutParentheses(tree.getVariable());
    if (!(target instanceof IdentifierTree)) {
      scan(target, null);
    }
    scan(tree.getExpression(), null);
    Element variable = nodes.element(target);
    if (variable != null
        && (here.isUnassigned(variable) || variable.getModifiers().contains(Modifier.FINAL))) {
      firstAssignments.put(tree, variable);
      here = here.assign(variable);
    }
    return null;
  }

  @Override
  public Void visitLambdaExpression(LambdaExpressionTree tree, Void unused) {
    return capture(tree);
  }

  @Override
  public Void visitClass(ClassTree tree, Void unused) {
    return capture(tree);
  }

  @Override
  public Void visitIf(IfTree tree, Void unused) {
    return ifElse(tree.getCondition(), tree.getThenStatement(), tree.getElseStatement());
  }

  @Override
  public Void visitConditionalExpression(ConditionalExpressionTree tree, Void unused) {
    return ifElse(tree.getCondition(), tree.getTrueExpression(), tree.getFalseExpression());
  }

  @Override
  public Void visitAssert(AssertTree tree, Void unused) {
    AssignmentState before = here;
    here = condition(tree.getCondition())[1];
    scan(tree.getDetail(), null);
    here = before;
    return null;
  }

  @Override
  public Void visitWhileLoop(WhileLoopTree tree, Void unused) {
    return loop(takeLabel(), tree.getCondition(), tree.getStatement(), List.of());
  }

  @Override
  public Void visitForLoop(ForLoopTree tree, Void unused) {
    Name name = takeLabel();
    scan(tree.getInitializer(), null);
    return loop(name, tree.getCondition(), tree.getStatement(), tree.getUpdate());
  }

  @Override
  public Void visitEnhancedForLoop(EnhancedForLoopTree tree, Void unused) {
    Name name = takeLabel();
    scan(tree.getExpression(), null);
    AssignmentState before = here;
    int mark = jumps.size();
    loopBody(name, tree.getStatement());
    here = before;
    joinJumps(mark, "break");
    return null;
  }

  @Override
  public Void visitDoWhileLoop(DoWhileLoopTree tree, Void unused) {
    int mark = jumps.size();
    loopBody(takeLabel(), tree.getStatement());
    AssignmentState exit = condition(tree.getCondition())[1];
    here = constants.is(tree.getCondition(), true) ? AssignmentState.DEAD : exit;
    joinJumps(mark, "break");
    return null;
  }

  @Override
  public Void visitLabeledStatement(LabeledStatementTree tree, Void unused) {
    int mark = jumps.size();
    label = tree.getStatement().getKind().name().endsWith("_LOOP") ? tree.getLabel() : null;
    scan(tree.getStatement(), null);
    joinJumps(mark, "break " + tree.getLabel());
    return null;
  }

  @Override
  public Void visitSwitch(SwitchTree tree, Void unused) {
    scanSwitch(tree.getExpression(), tree.getCases(), false);
    return null;
  }

  @Override
  public Void visitBreak(BreakTree tree, Void unused) {
    return jump(tree, tree.getLabel() == null ? "break" : "break " + tree.getLabel());
  }

  @Override
  public Void visitContinue(ContinueTree tree, Void unused) {
    return jump(tree, tree.getLabel() == null ? "continue" : "continue " + tree.getLabel());
  }

  @Override
  public Void visitReturn(ReturnTree tree, Void unused) {
    returnsValue |= tree.getExpression() != null;
    AssignmentState before = here;
    scan(tree.getExpression(), null);
    here = changes.containsKey(tree) ? before : AssignmentState.DEAD;
    return null;
  }

  @Override
  public Void visitThrow(ThrowTree tree, Void unused) {
    scan(tree.getExpression(), null);
    here = AssignmentState.DEAD;
    return null;
  }

  @Override
  public Void visitTry(TryTree tree, Void unused) {
    AssignmentState before = here;
    int mark = jumps.size();
    for (Tree resource : tree.getResources()) {
      if (resource instanceof VariableTree) {
        scan(resource, null);
      } else {
        capture(resource);
      }
    }
    scan(tree.getBlock(), null);
    AssignmentState after = here;
    for (CatchTree handler : tree.getCatches()) {
      here = before;
      scan(handler.getBlock(), null);
      after = after.join(here);
    }
    if (tree.getFinallyBlock() != null) {
      List<Jump> passing = new ArrayList<>(jumps.subList(mark, jumps.size()));
      here = before;
      scan(tree.getFinallyBlock(), null);
      passing.forEach(jump -> jump.from = jump.from.throughFinally(here));
      after = after.throughFinally(here);
    }
    here = after;
    return null;
  }

  private static boolean isBranching(Tree tree) {
    return Nodes.isShortCircuit(tree) || tree instanceof InstanceOfTree;
  }

  /**
   * Returns two states after the expression: first for when it is true, then for when it is false.
   */
  private AssignmentState[] condition(ExpressionTree tree) {
    Change change = changes.get(tree);
    boolean asWritten = change == null && heedsConstants;
    if (change == Change.TRUE || asWritten && constants.is(tree, true)) {
      return new AssignmentState[] {here, here.vacuous()};
    }
    if (change == Change.FALSE || asWritten && constants.is(tree, false)) {
      return new AssignmentState[] {here.vacuous(), here};
    }
    if (change == Change.LEFT || change == Change.RIGHT) {
      BinaryTree binary = (BinaryTree) tree;
      return condition(change == Change.LEFT ? binary.getLeftOperand() : binary.getRightOperand());
    }
    if (tree instanceof ParenthesizedTree) {
      return condition(((ParenthesizedTree) tree).getExpression());
    }
    if (tree.getKind() == Tree.Kind.LOGICAL_COMPLEMENT) {
      AssignmentState[] operand = condition(((UnaryTree) tree).getExpression());
      return new AssignmentState[] {operand[1], operand[0]};
    }
    if (tree instanceof InstanceOfTree) {
      scan(((InstanceOfTree) tree).getExpression(), null);
      AssignmentState matched = here;
      scan((Tree) Nodes.reflect(tree, "getPattern"), null);
      return new AssignmentState[] {matched, here};
    }
    if (change == null && isBranching(tree)) {
      int goesOn = tree.getKind() == Tree.Kind.CONDITIONAL_AND ? 0 : 1;
      AssignmentState[] left = condition(((BinaryTree) tree).getLeftOperand());
      here = left[goesOn];
      AssignmentState[] right = condition(((BinaryTree) tree).getRightOperand());
      right[1 - goesOn] = right[1 - goesOn].join(left[1 - goesOn]);
      return right;
    }
    if (Nodes.is(tree, "SWITCH_EXPRESSION")) {
      scan(tree, null);
    } else {
      super.scan(tree, null);
    }
    return new AssignmentState[] {here, here};
  }

  private Void ifElse(ExpressionTree condition, Tree whenTrue, Tree whenFalse) {
    AssignmentState[] outcome = condition(condition);
    here = outcome[0];
    scan(whenTrue, null);
    AssignmentState first = here;
    here = outcome[1];
    scan(whenFalse, null);
    here = here.join(first);
    return null;
  }

  private Void loop(Name name, ExpressionTree condition, Tree body, List<? extends Tree> update) {
    int mark = jumps.size();
    AssignmentState[] outcome =
        condition == null ? new AssignmentState[] {here, here} : condition(condition);
    here = outcome[0];
    loopBody(name, body);
    scan(update, null);
    here = condition == null || constants.is(condition, true) ? AssignmentState.DEAD : outcome[1];
    joinJumps(mark, "break");
    return null;
  }

  private void loopBody(Name name, Tree body) {
    int mark = jumps.size();
    scan(body, null);
    joinJumps(mark, "continue");
    joinJumps(mark, "continue " + name);
  }

  private void scanSwitch(Tree selector, List<?> cases, boolean isExpression) {
    scan(selector, null);
    int mark = jumps.size();
    AssignmentState entry = here;
    AssignmentState exit = AssignmentState.DEAD;
    boolean exhaustive = isExpression;
    here = AssignmentState.DEAD;
    for (Object each : cases) {
      CaseTree arm = (CaseTree) each;
      exhaustive |= isDefaultOrPattern(arm);
      here = here.join(entry);
      capture((Tree) Nodes.reflect(arm, "getGuard"));
      if (arm.getStatements() == null) {
        Tree body = (Tree) Nodes.reflect(arm, "getBody");
        scan(body, null);
        exit = exit.join(here);
        here = AssignmentState.DEAD;
        continue;
      }
      scan(arm.getStatements(), null);
      for (Tree statement : arm.getStatements()) {
        if (statement instanceof VariableTree) {
          // Later cases see the variable but not its initialiser, so it can get no default.
          entry = entry.unassign(nodes.element(statement));
          captured.add(nodes.element(statement));
        }
      }
    }
    here = here.join(exit).join(exhaustive ? AssignmentState.DEAD : entry);
    joinJumps(mark, isExpression ? "yield" : "break");
  }

  private static boolean isDefaultOrPattern(CaseTree arm) {
    List<?> labels = (List<?>) Nodes.reflect(arm, "getExpressions");
    if (labels == null) {
      return Nodes.reflect(arm, "getExpression") == null;
    }
    return labels.isEmpty() || ((Tree) labels.get(0)).getKind() == Tree.Kind.NULL_LITERAL;
  }

  private Void jump(Tree tree, String target) {
    jumps.add(new Jump(target, here));
    here = changes.containsKey(tree) ? here : AssignmentState.DEAD;
    return null;
  }

  /**
   * Ends the jumps to {@code target} at the current point. Only those from index {@code mark} on
   * count, since earlier ones lead to an enclosing statement.
   */
  private void joinJumps(int mark, String target) {
    for (Iterator<Jump> recent = jumps.listIterator(mark); recent.hasNext(); ) {
      Jump jump = recent.next();
      if (jump.target.equals(target)) {
        here = here.join(jump.from);
        recent.remove();
      }
    }
  }

  private Name takeLabel() {
    Name name = label;
    label = null;
    return name;
  }

  /**
   * Notes that every variable named in the tree must be assigned here and stay effectively final.
   */
  private Void capture(Tree tree) {
    return new TreeScanner<Void, Void>() {
      @Override
      public Void visitIdentifier(IdentifierTree name, Void unused) {
        captured.add(nodes.element(name));
        broken |= here.isUnassigned(nodes.element(name));
        return null;
      }
    }.scan(tree, null);
  }

  /**
   * A {@code break}, {@code continue} or {@code yield} whose target the scan has not come to yet.
   */
  private static final class Jump {
    final String target;
    AssignmentState from;

    Jump(String target, AssignmentState from) {
      this.target = target;
      this.from = from;
    }
  }
}
