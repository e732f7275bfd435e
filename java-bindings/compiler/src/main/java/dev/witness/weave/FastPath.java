package dev.witness.weave;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * The fast path of a probed method: a second body that has no {@link FlowHooks} and may run its
 * {@link Block}s unprobed. It takes over once a test has filled its flow log, either on entry to
 * the method or at the next turn of an outermost loop, so that long tests do not pay for logging.
 */
final class FastPath {
  private static final int MAX_METHOD_BYTES = 65_000;

  private final String owner;
  private final MethodNode method;
  private final MethodNode copy;
  private final Map<LabelNode, LabelNode> copiedLabels = new IdentityHashMap<>();
  private final List<LabelNode> loops;

  /** The call of {@code WitnessTrace.enter} at the start of the method, which both bodies share. */
  private final AbstractInsnNode entry;

  /**
   * Copies the method, which must have its {@link TraceHooks} and no flow hooks yet. Only the
   * blocks that {@code admits} accepts get an unprobed copy.
   */
  FastPath(String owner, MethodNode method, Predicate<Block> admits) {
    this.owner = owner;
    this.method = method;
    entry = method.instructions.get(1);
    copy = new MethodNode(method.access, method.name, method.desc, null, null);
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LabelNode) {
        copiedLabels.put((LabelNode) instruction, new LabelNode());
      }
    }
    for (AbstractInsnNode at = entry.getNext(); at != null; at = at.getNext()) {
      copy.instructions.add(at.clone(copiedLabels));
    }
    method.tryCatchBlocks.forEach(block -> copy.tryCatchBlocks.add(copyOf(block)));
    method.localVariables.forEach(local -> copy.localVariables.add(copyOf(local)));
    loops =
        any(method, FastPath::forbidsSwitching) ? List.of() : outermostLoops(method.instructions);
    BlockFinder.of(owner, copy).stream()
        .filter(admits)
        .forEach(one -> one.install(copy.instructions));
  }

  /**
   * Whether a method should get a fast path. An initialiser runs once, and so does most test code
   * without a loop, so they would gain nothing. A method with a lambda cannot have one, because the
   * two bodies would make two objects of two classes.
   */
  static boolean suits(MethodNode method, boolean test) {
    return !method.name.equals("<clinit>")
        && !(test && outermostLoops(method.instructions).isEmpty())
        && !any(method, FastPath::cannotBeCopied);
  }

  /** Inserts the fast path before the body that logs, if the method has room for both. */
  void install() {
    InsnList start = jumpOnLog(Opcodes.IFNE, new LabelNode());
    if (size(method.instructions) + size(copy.instructions) + (loops.size() + 1) * size(start)
        > MAX_METHOD_BYTES) {
      return;
    }
    for (LabelNode head : loops) {
      AbstractInsnNode last = head;
      while (last.getNext().getOpcode() < 0) {
        last = last.getNext();
      }
      method.instructions.insert(last, jumpOnLog(Opcodes.IFEQ, copiedLabels.get(head)));
    }
    LabelNode logging = ((JumpInsnNode) start.getLast()).label;
    start.add(copy.instructions);
    start.add(logging);
    start.add(Frames.onEntry(owner, method));
    method.instructions.insert(entry, start);
    method.tryCatchBlocks.addAll(copy.tryCatchBlocks);
    method.localVariables.addAll(copy.localVariables);
  }

  private TryCatchBlockNode copyOf(TryCatchBlockNode block) {
    return new TryCatchBlockNode(
        copiedLabels.get(block.start),
        copiedLabels.get(block.end),
        copiedLabels.get(block.handler),
        block.type);
  }

  private LocalVariableNode copyOf(LocalVariableNode local) {
    LabelNode start = copiedLabels.get(local.start);
    return new LocalVariableNode(
        local.name, local.desc, local.signature, start, copiedLabels.get(local.end), local.index);
  }

  /**
   * Returns the heads of the outermost loops, where a running method can change to its fast path. A
   * jump into an inner loop would give the outer one two entries, which the JIT handles badly.
   */
  private static List<LabelNode> outermostLoops(InsnList code) {
    List<LabelNode> heads = new ArrayList<>();
    int outside = code.size();
    for (int at = code.size() - 1; at > 0; at--) {
      if (at < outside && code.get(at) instanceof JumpInsnNode) {
        LabelNode head = ((JumpInsnNode) code.get(at)).label;
        if (code.indexOf(head) < at) {
          outside = code.indexOf(head);
          heads.add(head);
        }
      }
    }
    return heads;
  }

  /**
   * Whether the instruction keeps its method from changing bodies in a loop. The JVM ties a held
   * monitor, and an object that is not yet constructed, to one place in the code.
   */
  private static boolean forbidsSwitching(AbstractInsnNode instruction) {
    if (instruction instanceof FrameNode) {
      FrameNode frame = (FrameNode) instruction;
      return Stream.of(frame.local, frame.stack)
          .filter(Objects::nonNull)
          .flatMap(List::stream)
          .anyMatch(LabelNode.class::isInstance);
    }
    return instruction.getOpcode() == Opcodes.MONITORENTER;
  }

  private static boolean cannotBeCopied(AbstractInsnNode instruction) {
    return instruction.getOpcode() == Opcodes.JSR
        || instruction instanceof InvokeDynamicInsnNode
            && ((InvokeDynamicInsnNode) instruction).bsm.getOwner().endsWith("LambdaMetafactory");
  }

  private static boolean any(MethodNode method, Predicate<AbstractInsnNode> test) {
    return Stream.of(method.instructions.toArray()).anyMatch(test);
  }

  private static InsnList jumpOnLog(int opcode, LabelNode target) {
    InsnList code = new InsnList();
    code.add(new FieldInsnNode(Opcodes.GETSTATIC, FlowHooks.FLOW, "on", "Z"));
    code.add(new JumpInsnNode(opcode, target));
    return code;
  }

  private static int size(InsnList code) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    code.accept(size);
    return size.getMaxSize();
  }
}
