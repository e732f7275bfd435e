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
 * A second body for a probed method, without {@link FlowHooks} and with {@link Block}s. It takes
 * over once a test has filled its flow log: on entry, or at the next turn of an outermost loop.
 */
final class FastPath {
  private static final int MAX_METHOD_BYTES = 65_000;

  private final String owner;
  private final MethodNode method;
  private final MethodNode copy;
  private final Map<LabelNode, LabelNode> twins = new IdentityHashMap<>();
  private final List<LabelNode> loops;

  /** The call of the first tracing hook, which both bodies share. */
  private final AbstractInsnNode entry;

  /** Copies the method, which has its {@link TraceHooks} and no others yet. */
  FastPath(String owner, MethodNode method, Predicate<Block> admits) {
    this.owner = owner;
    this.method = method;
    entry = method.instructions.get(1);
    copy = new MethodNode(method.access, method.name, method.desc, null, null);
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LabelNode) {
        twins.put((LabelNode) instruction, new LabelNode());
      }
    }
    for (AbstractInsnNode at = entry.getNext(); at != null; at = at.getNext()) {
      copy.instructions.add(at.clone(twins));
    }
    method.tryCatchBlocks.forEach(block -> copy.tryCatchBlocks.add(twin(block)));
    method.localVariables.forEach(local -> copy.localVariables.add(twin(local)));
    loops = any(method, FastPath::tiesToItsBody) ? List.of() : outermostLoops(method.instructions);
    BlockFinder.of(owner, copy).stream()
        .filter(admits)
        .forEach(one -> one.install(copy.instructions));
  }

  /**
   * An initialiser runs once, and so does most test code without a loop. A lambda in two bodies
   * would be two objects of two classes.
   */
  static boolean suits(MethodNode method, boolean test) {
    return !method.name.equals("<clinit>")
        && !(test && outermostLoops(method.instructions).isEmpty())
        && !any(method, FastPath::cannotStandTwice);
  }

  /** Puts it before the body that logs, if the method has room for both. */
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
      method.instructions.insert(last, jumpOnLog(Opcodes.IFEQ, twins.get(head)));
    }
    LabelNode logging = ((JumpInsnNode) start.getLast()).label;
    start.add(copy.instructions);
    start.add(logging);
    start.add(Frames.onEntry(owner, method));
    method.instructions.insert(entry, start);
    method.tryCatchBlocks.addAll(copy.tryCatchBlocks);
    method.localVariables.addAll(copy.localVariables);
  }

  private TryCatchBlockNode twin(TryCatchBlockNode block) {
    return new TryCatchBlockNode(
        twins.get(block.start), twins.get(block.end), twins.get(block.handler), block.type);
  }

  private LocalVariableNode twin(LocalVariableNode local) {
    LabelNode start = twins.get(local.start);
    return new LocalVariableNode(
        local.name, local.desc, local.signature, start, twins.get(local.end), local.index);
  }

  /**
   * A jump into an inner loop would give the outer one two entries, which the JIT handles badly.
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

  /** A held monitor and an object that is not yet constructed belong to one place in the code. */
  private static boolean tiesToItsBody(AbstractInsnNode instruction) {
    if (instruction instanceof FrameNode) {
      FrameNode frame = (FrameNode) instruction;
      return Stream.of(frame.local, frame.stack)
          .filter(Objects::nonNull)
          .flatMap(List::stream)
          .anyMatch(LabelNode.class::isInstance);
    }
    return instruction.getOpcode() == Opcodes.MONITORENTER;
  }

  private static boolean cannotStandTwice(AbstractInsnNode instruction) {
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
