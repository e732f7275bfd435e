package dev.witness.weave;

import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * A straight stretch of a {@link FastPath} from one {@link SiteHook} to another, together with an
 * unprobed copy of it that calls none of those hooks. At run time, {@code WitnessBlock} chooses
 * which of the two runs.
 */
final class Block {
  private static final String BLOCK = "dev/witness/runtime/WitnessBlock";

  final List<SiteHook> hooks;
  private final List<AbstractInsnNode> unprobed;
  private final Frames frames;

  Block(List<SiteHook> hooks, List<AbstractInsnNode> unprobed, Frames frames) {
    this.hooks = hooks;
    this.unprobed = unprobed;
    this.frames = frames;
  }

  /** The number that identifies the block, which is that of its first hook. */
  int number() {
    return number(hooks.get(0));
  }

  /**
   * Encodes the numbers of the block's hooks as a string constant, with two characters for each.
   */
  String members() {
    StringBuilder text = new StringBuilder();
    hooks.forEach(hook -> text.append((char) (number(hook) >>> 16)).append((char) number(hook)));
    return text.toString();
  }

  /** Inserts the choice between the two forms before the block, and the unprobed copy after it. */
  void install(InsnList code) {
    LabelNode copy = new LabelNode();
    LabelNode join = new LabelNode();
    InsnList head = new InsnList();
    head.add(TraceHooks.push(number()));
    head.add(new MethodInsnNode(Opcodes.INVOKESTATIC, BLOCK, "runsUnprobed", "(I)Z", false));
    head.add(new JumpInsnNode(Opcodes.IFNE, copy));
    head.add(new LdcInsnNode(members()));
    head.add(
        new MethodInsnNode(Opcodes.INVOKESTATIC, BLOCK, "review", "(Ljava/lang/String;)V", false));

    InsnList tail = new InsnList();
    tail.add(new JumpInsnNode(Opcodes.GOTO, join));
    tail.add(copy);
    int line = frames.after(first()).line;
    if (line > 0) {
      tail.add(new LineNumberNode(line, copy));
    }
    tail.add(frames.frameBefore(hooks.get(0)));
    unprobed.forEach(tail::add);
    // Two stack map frames cannot share an offset, so the copy needs at least one instruction.
    if (unprobed.stream().allMatch(instruction -> instruction.getOpcode() < 0)) {
      tail.add(new InsnNode(Opcodes.NOP));
    }
    tail.add(join);
    if (!isFrameNext(last())) {
      tail.add(frames.frameAfter(hooks.get(hooks.size() - 1)));
    }

    code.insertBefore(first(), head);
    code.insert(last(), tail);
  }

  private AbstractInsnNode first() {
    return hooks.get(0).first;
  }

  private AbstractInsnNode last() {
    return hooks.get(hooks.size() - 1).last;
  }

  private static int number(SiteHook hook) {
    return 2 * hook.site + (hook.begins ? 1 : 0);
  }

  private static boolean isFrameNext(AbstractInsnNode instruction) {
    AbstractInsnNode next = instruction.getNext();
    while (next.getOpcode() < 0 && !(next instanceof FrameNode)) {
      next = next.getNext();
    }
    return next instanceof FrameNode;
  }
}
