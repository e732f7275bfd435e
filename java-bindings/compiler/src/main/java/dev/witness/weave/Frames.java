package dev.witness.weave;

import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** What a method's locals and stack hold after its instructions, worked out from its own frames. */
final class Frames {
  private final Map<AbstractInsnNode, FrameNode> before = new IdentityHashMap<>();
  private final Map<AbstractInsnNode, FrameNode> after = new IdentityHashMap<>();
  private final Map<AbstractInsnNode, Point> points = new IdentityHashMap<>();

  /** Whole frames are kept only around the hooks. */
  Frames(String owner, MethodNode method, Collection<SiteHook> hooks) {
    hooks.forEach(hook -> before.put(hook.first, null));
    hooks.forEach(hook -> after.put(hook.last, null));
    Map<Label, LabelNode> labels = new IdentityHashMap<>();
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      // A frame names an object that is not yet constructed by the label of its allocation.
      if (instruction.getOpcode() == Opcodes.NEW) {
        LabelNode allocation = new LabelNode();
        labels.put(allocation.getLabel(), allocation);
        method.instructions.insertBefore(instruction, allocation);
      } else if (instruction instanceof LabelNode) {
        labels.put(((LabelNode) instruction).getLabel(), (LabelNode) instruction);
      }
    }
    AnalyzerAdapter state = start(owner, method);
    int line = 0;
    for (AbstractInsnNode instruction : method.instructions) {
      if (state.stack != null && before.containsKey(instruction)) {
        before.put(instruction, frame(state, labels));
      }
      instruction.accept(state);
      line = instruction instanceof LineNumberNode ? ((LineNumberNode) instruction).line : line;
      if (state.stack != null) {
        points.put(instruction, new Point(state.stack, line));
        if (after.containsKey(instruction)) {
          after.put(instruction, frame(state, labels));
        }
      }
    }
  }

  static FrameNode onEntry(String owner, MethodNode method) {
    return frame(start(owner, method), Map.of());
  }

  FrameNode frameBefore(SiteHook hook) {
    return before.get(hook.first);
  }

  FrameNode frameAfter(SiteHook hook) {
    return after.get(hook.last);
  }

  /** Null after a jump that is always taken. */
  Point after(AbstractInsnNode instruction) {
    return points.get(instruction);
  }

  private static AnalyzerAdapter start(String owner, MethodNode method) {
    return new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
  }

  private static FrameNode frame(AnalyzerAdapter state, Map<Label, LabelNode> labels) {
    Object[] locals = types(state.locals, labels);
    Object[] stack = types(state.stack, labels);
    return new FrameNode(Opcodes.F_NEW, locals.length, locals, stack.length, stack);
  }

  /** A long or a double takes two slots, and one place in a frame. */
  private static Object[] types(List<Object> slots, Map<Label, LabelNode> labels) {
    List<Object> types = new ArrayList<>();
    int at = 0;
    while (at < slots.size()) {
      Object type = slots.get(at);
      types.add(type instanceof Label ? labels.get(type) : type);
      at += Opcodes.LONG.equals(type) || Opcodes.DOUBLE.equals(type) ? 2 : 1;
    }
    return types.toArray();
  }

  /** The source line, and the stack's shape in slots. */
  static final class Point {
    final int line;
    final int height;

    /** The height up to the topmost reference. */
    final int references;

    Point(List<Object> stack, int line) {
      this.line = line;
      height = stack.size();
      int top = height;
      while (top > 0 && !(stack.get(top - 1) instanceof String)) {
        top--;
      }
      references = top;
    }
  }
}
