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
import java.util.function.Consumer;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.Name;

/**
 * Definite assignment (JLS 16) of one method, initialiser or lambda body, as it stands or under
 * supposed changes. Where it is less exact than javac it takes a variable to be unassigned, which
 * costs a mutant and never a compile error. A pattern binding is assigned where it matched.
 */
final class DefiniteAssignment extends TreeScanner<Void, Void> {
  /** Assignments to a final, or to a variable that may have no value yet. */
  final Map<Tree, Element> firstAssignments = new IdentityHashMap<>();

  /** Variables that must stay effectively final. */
  final Set<Element> captured = new HashSet<>();

  /** Local variables declared without a value. */
  final Map<Element, VariableTree> blanks = new HashMap<>();

  private final Nodes nodes;
  private final Constants constants;
  private final Map<Tree, Change> changes;
  private final List<Jump> jumps = new ArrayList<>();
  private AssignmentState here = AssignmentState.reachable();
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
    DefiniteAssignment flow = new DefiniteAssignment(nodes, constants, changes);
    flow.scan(body, null);
    return flow;
  }

  /** The body as the instrumented copy has it, where a constant condition may be a site. */
  static DefiniteAssignment ofCopy(Tree body, Nodes nodes, Constants constants) {
    DefiniteAssignment flow = new DefiniteAssignment(nodes, constants, Map.of());
    flow.heedsConstants = false;
    flow.scan(body, null);
    return flow;
  }

  /** Whether every variable is assigned where it is read, and every path gives its value. */
  boolean isValid() {
    return !broken && !(returnsValue && here.alive);
  }

  @Override
  public Void scan(Tree tree, Void unused) {
    if (tree == null) {
      return null;
    }
    if (Nodes.is(tree, "SWITCH_EXPRESSION")) {
      branch(
          (Tree) Nodes.newer(tree, "getExpression"), (List<?>) Nodes.newer(tree, "getCases"), true);
    } else if (Nodes.is(tree, "YIELD")) {
      scan((Tree) Nodes.newer(tree, "getValue"), null);
      jump(tree, "yield");
    } else if (tree instanceof ExpressionTree && (changes.containsKey(tree) || forks(tree))) {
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
      here = here.without(nodes.element(tree));
    }
    return null;
  }

  @Override
  public Void visitIdentifier(IdentifierTree tree, Void unused) {
    broken |= here.lacks(nodes.element(tree));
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
        && (here.lacks(variable) || variable.getModifiers().contains(Modifier.FINAL))) {
      firstAssignments.put(tree, variable);
      here = here.with(variable);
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
    return either(tree.getCondition(), tree.getThenStatement(), tree.getElseStatement());
  }

  @Override
  public Void visitConditionalExpression(ConditionalExpressionTree tree, Void unused) {
    return either(tree.getCondition(), tree.getTrueExpression(), tree.getFalseExpression());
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
    turn(name, tree.getStatement());
    here = before;
    land(mark, "break");
    return null;
  }

  @Override
  public Void visitDoWhileLoop(DoWhileLoopTree tree, Void unused) {
    int mark = jumps.size();
    turn(takeLabel(), tree.getStatement());
    AssignmentState exit = condition(tree.getCondition())[1];
    here = constants.is(tree.getCondition(), true) ? AssignmentState.DEAD : exit;
    land(mark, "break");
    return null;
  }

  @Override
  public Void visitLabeledStatement(LabeledStatementTree tree, Void unused) {
    int mark = jumps.size();
    label = tree.getStatement().getKind().name().endsWith("_LOOP") ? tree.getLabel() : null;
    scan(tree.getStatement(), null);
    land(mark, "break " + tree.getLabel());
    return null;
  }

  @Override
  public Void visitSwitch(SwitchTree tree, Void unused) {
    branch(tree.getExpression(), tree.getCases(), false);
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
      passing.forEach(jump -> jump.from = jump.from.then(here));
      after = after.then(here);
    }
    here = after;
    return null;
  }

  private static boolean forks(Tree tree) {
    return tree.getKind() == Tree.Kind.CONDITIONAL_AND
        || tree.getKind() == Tree.Kind.CONDITIONAL_OR
        || tree instanceof InstanceOfTree;
  }

  /** Gives the points after the expression when it is true, and when it is false. */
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
      scan((Tree) Nodes.newer(tree, "getPattern"), null);
      return new AssignmentState[] {matched, here};
    }
    if (change == null && forks(tree)) {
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

  private Void either(ExpressionTree condition, Tree whenTrue, Tree whenFalse) {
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
    turn(name, body);
    scan(update, null);
    here = condition == null || constants.is(condition, true) ? AssignmentState.DEAD : outcome[1];
    land(mark, "break");
    return null;
  }

  private void turn(Name name, Tree body) {
    int mark = jumps.size();
    scan(body, null);
    land(mark, "continue");
    land(mark, "continue " + name);
  }

  private void branch(Tree selector, List<?> cases, boolean isExpression) {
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
      capture((Tree) Nodes.newer(arm, "getGuard"));
      if (arm.getStatements() == null) {
        Tree body = (Tree) Nodes.newer(arm, "getBody");
        scan(body, null);
        exit = exit.join(here);
        here = AssignmentState.DEAD;
        continue;
      }
      scan(arm.getStatements(), null);
      for (Tree statement : arm.getStatements()) {
        if (statement instanceof VariableTree) {
          // Later cases see the variable but not its initialiser, so it can get no default.
          entry = entry.without(nodes.element(statement));
          captured.add(nodes.element(statement));
        }
      }
    }
    here = here.join(exit).join(exhaustive ? AssignmentState.DEAD : entry);
    land(mark, isExpression ? "yield" : "break");
  }

  private static boolean isDefaultOrPattern(CaseTree arm) {
    List<?> labels = (List<?>) Nodes.newer(arm, "getExpressions");
    if (labels == null) {
      return Nodes.newer(arm, "getExpression") == null;
    }
    return labels.isEmpty() || ((Tree) labels.get(0)).getKind() == Tree.Kind.NULL_LITERAL;
  }

  private Void jump(Tree tree, String target) {
    jumps.add(new Jump(target, here));
    here = changes.containsKey(tree) ? here : AssignmentState.DEAD;
    return null;
  }

  /** Joins in the jumps to {@code target} that were made since there were {@code mark}. */
  private void land(int mark, String target) {
    for (Iterator<Jump> open = jumps.listIterator(mark); open.hasNext(); ) {
      Jump jump = open.next();
      if (jump.target.equals(target)) {
        here = here.join(jump.from);
        open.remove();
      }
    }
  }

  private Name takeLabel() {
    Name name = label;
    label = null;
    return name;
  }

  private Void capture(Tree tree) {
    forEachName(
        tree,
        variable -> {
          captured.add(variable);
          broken |= here.lacks(variable);
        });
    return null;
  }

  private void forEachName(Tree tree, Consumer<Element> action) {
    new TreeScanner<Void, Void>() {
      @Override
      public Void visitIdentifier(IdentifierTree name, Void unused) {
        action.accept(nodes.element(name));
        return null;
      }
    }.scan(tree, null);
  }

  private static final class Jump {
    final String target;
    AssignmentState from;

    Jump(String target, AssignmentState from) {
      this.target = target;
      this.from = from;
    }
  }
}
