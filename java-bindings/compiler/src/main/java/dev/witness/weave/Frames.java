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

/**
 * Works out what a method's locals and stack hold after each instruction, starting from the
 * method's own stack map frames. The jumps that a {@link FastPath} adds need new frames, and
 * letting ASM compute those would load the user's classes.
 */
final class Frames {
  private final Map<AbstractInsnNode, FrameNode> before = new IdentityHashMap<>();
  private final Map<AbstractInsnNode, FrameNode> after = new IdentityHashMap<>();
  private final Map<AbstractInsnNode, Point> points = new IdentityHashMap<>();

  /** Analyses the method. Whole frames are kept only before and after the given hooks. */
  Frames(String owner, MethodNode method, Collection<SiteHook> hooks) {
    hooks.forEach(hook -> before.put(hook.first, null));
    hooks.forEach(hook -> after.put(hook.last, null));
    Map<Label, LabelNode> labels = new IdentityHashMap<>();
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      // A frame identifies an unconstructed object by a label at its NEW instruction, so each NEW
      // gets one.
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

  /** Returns the state after an instruction, or null if control never goes on to the next one. */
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

  /** Converts slots to a frame's types, where a long or a double takes one entry and not two. */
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

  /** The source line and the shape of the operand stack after one instruction. */
  static final class Point {
    final int line;
    final int height;

    /** The height of the stack, in slots, up to and including its topmost reference. */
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
