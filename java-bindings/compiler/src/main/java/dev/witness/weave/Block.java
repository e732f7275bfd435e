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
 * A straight stretch of code from one {@link SiteHook} to another, with a bare copy that has none
 * of them. {@code WitnessBlock} says which of the two runs.
 */
final class Block {
  private static final String BLOCK = "dev/witness/runtime/WitnessBlock";

  final List<SiteHook> hooks;
  private final List<AbstractInsnNode> bare;
  private final Frames frames;

  Block(List<SiteHook> hooks, List<AbstractInsnNode> bare, Frames frames) {
    this.hooks = hooks;
    this.bare = bare;
    this.frames = frames;
  }

  /** A block goes by the number of its first hook. */
  int number() {
    return number(hooks.get(0));
  }

  /** The numbers of its hooks, two characters each. */
  String members() {
    StringBuilder text = new StringBuilder();
    hooks.forEach(hook -> text.append((char) (number(hook) >>> 16)).append((char) number(hook)));
    return text.toString();
  }

  void install(InsnList code) {
    LabelNode copy = new LabelNode();
    LabelNode join = new LabelNode();
    InsnList head = new InsnList();
    head.add(TraceHooks.push(number()));
    head.add(new MethodInsnNode(Opcodes.INVOKESTATIC, BLOCK, "skims", "(I)Z", false));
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
    bare.forEach(tail::add);
    // Two frames may not stand at one place.
    if (bare.stream().allMatch(instruction -> instruction.getOpcode() < 0)) {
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
