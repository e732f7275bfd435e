package dev.witness.javac;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.BreakTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.ContinueTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewArrayTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import dev.witness.javac.FileFacts.Fact;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeMirror;

/**
 * Walks the typed syntax tree of one file and collects its {@link FileFacts}. The core parses Java
 * without types, and needs these facts to choose mutants that compile.
 */
final class FactScanner extends TreePathScanner<Void, Void> {
  private final FileFacts file = new FileFacts();
  private final Map<Tree, Fact> facts = new IdentityHashMap<>();

  /**
   * The trees that contain a variable's first assignment, which a mutant must not simply leave out.
   * The value says whether all such variables can be given a default value instead.
   */
  private final Map<Tree, Boolean> assigning = new IdentityHashMap<>();

  private final Map<Element, TreePath> bindings = new HashMap<>();
  private final Set<Element> defaulted = new HashSet<>();
  private final Nodes nodes;
  private final TypeCodes types;
  private final Constants constants;
  private final Inertness inertness;
  private final boolean judgeJumps;
  private Body body;
  private FileFacts.Method method;

  private FactScanner(Nodes nodes, TypeCodes types, boolean judgeJumps) {
    this.nodes = nodes;
    this.types = types;
    this.constants = new Constants(nodes);
    this.inertness = new Inertness(nodes, constants);
    this.judgeJumps = judgeJumps;
  }

  /**
   * Collects the facts of one file. {@code judgeJumps} also finds the jumps that can be deleted.
   * That analyses a body once for each jump, so it is asked for only if jumps will be mutated.
   */
  static FileFacts scan(
      CompilationUnitTree unit, Nodes nodes, TypeCodes types, boolean judgeJumps) {
    FactScanner scanner = new FactScanner(nodes, types, judgeJumps);
    for (Tree declaration : unit.getTypeDecls()) {
      scanner.scan(new TreePath(new TreePath(unit), declaration), null);
    }
    return scanner.file;
  }

  @Override
  public Void scan(Tree tree, Void unused) {
    if (tree == null || tree instanceof AnnotationTree) {
      return null;
    }
    if (Nodes.is(tree, "YIELD")) {
      switchResult((ExpressionTree) Nodes.reflect(tree, "getValue"));
    }
    super.scan(tree, null);
    if (tree instanceof ExpressionTree) {
      Fact fact = fact(tree);
      fact.type = types.code(nodes.type(tree));
      if (assigning.containsKey(tree) && (fact.type & ~TypeCodes.BOXED) == TypeCodes.BOOLEAN) {
        fact.forbidden = assigning.get(tree) ? forbiddenChanges(tree) : Body.ALL_FORBIDDEN;
      }
    }
    return null;
  }

  @Override
  public Void visitClass(ClassTree tree, Void unused) {
    Element type = nodes.element(tree);
    if (type instanceof TypeElement && nodes.end(tree) > 0) {
      Fact fact = new Fact(nodes.end(tree), nodes.end(tree));
      fact.name = types.binaryName((TypeElement) type);
      file.classes.add(fact);
    }
    FileFacts.Method outer = method;
    for (Tree member : tree.getMembers()) {
      method = null;
      if (member instanceof BlockTree) {
        within(member, null, () -> scan(member, null));
      } else if (member instanceof VariableTree) {
        within(((VariableTree) member).getInitializer(), null, () -> scan(member, null));
      } else {
        scan(member, null);
      }
    }
    method = outer;
    return null;
  }

  @Override
  public Void visitMethod(MethodTree tree, Void unused) {
    ExecutableElement element = (ExecutableElement) nodes.element(tree);
    if (element == null || nodes.end(tree) < 0) {
      return null;
    }
    method = new FileFacts.Method(nodes.end(tree), types.key(element));
    file.methods.add(method);
    return within(tree.getBody(), element.getReturnType(), () -> scan(tree.getBody(), null));
  }

  @Override
  public Void visitLambdaExpression(LambdaExpressionTree tree, Void unused) {
    TypeMirror result = types.resultOf(nodes.type(tree));
    if (tree.getBody() instanceof ExpressionTree) {
      converted((ExpressionTree) tree.getBody(), result);
    }
    return within(tree.getBody(), result, () -> scan(tree.getBody(), null));
  }

  @Override
  public Void visitVariable(VariableTree tree, Void unused) {
    VariableElement variable = (VariableElement) nodes.element(tree);
    if (Nodes.isBinding(variable)) {
      bindings.put(variable, getCurrentPath());
    }
    ExpressionTree value = tree.getInitializer();
    if (value == null || variable == null) {
      return null;
    }
    scan(value, null);
    fact(value).declared = types.category(variable.asType());
    if (variable.getConstantValue() != null) {
      fact(value).flags |= FileFacts.FROZEN;
    } else if (nodes.hasWrittenType(tree)) {
      stored(value, variable.asType());
    }
    return null;
  }

  @Override
  public Void visitAssignment(AssignmentTree tree, Void unused) {
    super.visitAssignment(tree, null);
    stored(tree.getExpression(), nodes.type(tree.getVariable()));
    Element variable = body.assignments.firstAssignments.get(tree);
    if (variable == null) {
      return null;
    }
    boolean canDefault = body.canDefault(variable);
    boolean nested = false;
    for (Tree above : getCurrentPath()) {
      assigning.merge(above, canDefault, Boolean::logicalAnd);
      nested |= above != tree && above instanceof ExpressionTree;
      if (above == body.root) {
        break;
      }
    }
    if (nested && canDefault && defaulted.add(variable)) {
      // A declarator's range ends with its comma or semicolon.
      int end = nodes.end(body.assignments.blanks.get(variable)) - 1;
      Fact fact = new Fact(end, end);
      fact.type = types.code(variable.asType());
      file.defaults.add(fact);
    }
    return null;
  }

  /**
   * If the name is a pattern binding, marks the expressions that declare it and end before this
   * use.
   */
  @Override
  public Void visitIdentifier(IdentifierTree tree, Void unused) {
    TreePath declaration = bindings.isEmpty() ? null : bindings.get(nodes.element(tree));
    for (TreePath at = declaration;
        at != null && nodes.end(at.getLeaf()) <= nodes.start(tree);
        at = at.getParentPath()) {
      if (at.getLeaf() instanceof ExpressionTree) {
        fact(at.getLeaf()).flags |= FileFacts.BINDS_PATTERN;
      }
    }
    return null;
  }

  @Override
  public Void visitLiteral(LiteralTree tree, Void unused) {
    Fact fact = fact(tree);
    fact.flags |= FileFacts.LITERAL;
    Object value = tree.getValue();
    if (value instanceof Integer || value instanceof Long) {
      fact.value = ((Number) value).longValue();
    } else if (value instanceof Number) {
      fact.value = (long) Math.signum(((Number) value).doubleValue());
    }
    return null;
  }

  @Override
  public Void visitMethodInvocation(MethodInvocationTree tree, Void unused) {
    Element callee = nodes.element(tree.getMethodSelect());
    called(tree, callee);
    if (callee != null && callee.getSimpleName().contentEquals("requireNonNull")) {
      tree.getArguments().forEach(this::markIfInert);
    }
    return super.visitMethodInvocation(tree, null);
  }

  @Override
  public Void visitBinary(BinaryTree tree, Void unused) {
    if (Nodes.isShortCircuit(tree)) {
      markIfInert(tree.getRightOperand());
    }
    return super.visitBinary(tree, null);
  }

  @Override
  public Void visitNewClass(NewClassTree tree, Void unused) {
    called(tree, nodes.element(tree));
    return super.visitNewClass(tree, null);
  }

  @Override
  public Void visitNewArray(NewArrayTree tree, Void unused) {
    if (tree.getInitializers() != null && nodes.type(tree) instanceof ArrayType) {
      TypeMirror component = ((ArrayType) nodes.type(tree)).getComponentType();
      tree.getInitializers().forEach(element -> converted(element, component));
    }
    return super.visitNewArray(tree, null);
  }

  @Override
  public Void visitConditionalExpression(ConditionalExpressionTree tree, Void unused) {
    converted(tree.getTrueExpression(), nodes.type(tree));
    converted(tree.getFalseExpression(), nodes.type(tree));
    if (constants.is(tree.getCondition(), true)) {
      fact(tree.getFalseExpression()).flags |= FileFacts.FROZEN;
    } else if (constants.is(tree.getCondition(), false)) {
      fact(tree.getTrueExpression()).flags |= FileFacts.FROZEN;
    }
    return super.visitConditionalExpression(tree, null);
  }

  @Override
  public Void visitCase(CaseTree tree, Void unused) {
    Object arm = Nodes.reflect(tree, "getBody");
    if (arm instanceof ExpressionTree) {
      switchResult((ExpressionTree) arm);
    }
    return super.visitCase(tree, null);
  }

  @Override
  public Void visitWhileLoop(WhileLoopTree tree, Void unused) {
    loopCondition(tree.getCondition());
    return super.visitWhileLoop(tree, null);
  }

  @Override
  public Void visitForLoop(ForLoopTree tree, Void unused) {
    loopCondition(tree.getCondition());
    return super.visitForLoop(tree, null);
  }

  @Override
  public Void visitDoWhileLoop(DoWhileLoopTree tree, Void unused) {
    if (!constants.is(tree.getCondition(), false)) {
      loopCondition(tree.getCondition());
    }
    return super.visitDoWhileLoop(tree, null);
  }

  @Override
  public Void visitExpressionStatement(ExpressionStatementTree tree, Void unused) {
    super.visitExpressionStatement(tree, null);
    if (!assigning.containsKey(tree)) {
      fact(tree).flags |= FileFacts.DELETABLE;
    }
    return null;
  }

  @Override
  public Void visitReturn(ReturnTree tree, Void unused) {
    super.visitReturn(tree, null);
    if (tree.getExpression() != null) {
      stored(tree.getExpression(), body.result);
    }
    return jump(tree);
  }

  @Override
  public Void visitBreak(BreakTree tree, Void unused) {
    return jump(tree);
  }

  @Override
  public Void visitContinue(ContinueTree tree, Void unused) {
    return jump(tree);
  }

  private Void within(Tree root, TypeMirror result, Supplier<Void> scan) {
    Body outer = body;
    body = new Body(root, result, nodes, constants);
    scan.get();
    body = outer;
    return null;
  }

  private Void jump(Tree tree) {
    if (judgeJumps && !assigning.containsKey(tree) && body.makeOptional(tree)) {
      fact(tree).flags |= FileFacts.DELETABLE;
    }
    return null;
  }

  /**
   * Returns the changes to a condition that are ruled out. Like Major's, our COR operator never
   * leaves out an operand that holds a variable's first assignment.
   */
  private int forbiddenChanges(Tree condition) {
    int forbidden = body.forbiddenChanges(condition);
    if (Nodes.isShortCircuit(condition)) {
      BinaryTree binary = (BinaryTree) condition;
      forbidden |= 1 << Change.FALSE.ordinal() | 1 << Change.TRUE.ordinal();
      forbidden |= assigning.containsKey(binary.getLeftOperand()) ? 1 << Change.RIGHT.ordinal() : 0;
      forbidden |= assigning.containsKey(binary.getRightOperand()) ? 1 << Change.LEFT.ordinal() : 0;
    }
    return forbidden;
  }

  private void called(Tree call, Element callee) {
    if (callee instanceof ExecutableElement && nodes.end(call) >= 0) {
      fact(call).name = types.key((ExecutableElement) callee);
      if (method != null) {
        method.callees.add(fact(call).name);
      }
    }
  }

  private void markIfInert(ExpressionTree expression) {
    if (inertness.isInert(expression)) {
      fact(expression).flags |= FileFacts.INERT;
    }
  }

  /**
   * Keeps a constant loop condition constant, since it decides whether the code after the loop is
   * reachable.
   */
  private void loopCondition(ExpressionTree condition) {
    if (condition != null && constants.isConstant(condition)) {
      fact(condition).flags |= FileFacts.FROZEN;
    }
  }

  private void switchResult(ExpressionTree value) {
    for (Tree above : getCurrentPath()) {
      if (Nodes.is(above, "SWITCH_EXPRESSION")) {
        converted(value, nodes.type(above));
        return;
      }
    }
  }

  /**
   * Notes that a value goes into a variable or back to the caller. The value must have been scanned
   * already.
   */
  private void stored(ExpressionTree value, TypeMirror target) {
    converted(value, target);
    if (target != null && !assigning.containsKey(value)) {
      fact(value).flags |= FileFacts.REPLACEABLE;
      fact(value).target = types.code(target);
    }
  }

  /**
   * Handles a constant that is narrowed to {@code byte}, {@code short} or {@code char} without a
   * cast. Java allows that only for constants, so a literal is marked as needing a cast once it is
   * instrumented, and any other constant is frozen.
   */
  private void converted(ExpressionTree value, TypeMirror target) {
    int narrow = types.code(target) & ~TypeCodes.BOXED;
    if (narrow < TypeCodes.BYTE
        || narrow > TypeCodes.CHAR
        || narrow == types.code(nodes.type(value))
        || !constants.isConstant(value)) {
      return;
    }
    ExpressionTree inner = Nodes.withoutParentheses(value);
    if (inner instanceof LiteralTree) {
      fact(inner).flags |= FileFacts.NARROWED;
      fact(inner).target = types.code(target);
    } else {
      fact(value).flags |= FileFacts.FROZEN;
    }
  }

  private Fact fact(Tree tree) {
    Fact fact = facts.get(tree);
    if (fact == null) {
      fact = new Fact(nodes.start(tree), nodes.end(tree));
      facts.put(tree, fact);
      if (fact.start >= 0 && fact.end > fact.start) {
        file.facts.add(fact);
      }
    }
    return fact;
  }
}
