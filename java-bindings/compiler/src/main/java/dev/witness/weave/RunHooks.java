package dev.witness.weave;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassTooLargeException;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Inserts the hooks that only the runs of mutants need. {@code WitnessState} sees each use of a
 * static field, and {@code WitnessLoop} sees the comparisons that end loops. No stack map frame
 * changes.
 */
final class RunHooks {
  private static final String STATE = "dev/witness/runtime/WitnessState";
  private static final String LOOP = "dev/witness/runtime/WitnessLoop";
  private static final String OBJECT = "Ljava/lang/Object;";
  private static final Map<Integer, String> WIDE_COMPARISONS =
      Map.of(Opcodes.LCMP, "lcmp", Opcodes.DCMPL, "dcmpl", Opcodes.DCMPG, "dcmpg");

  private RunHooks() {}

  /** Returns the class with the hooks. A method that they would make too large gets none. */
  static byte[] add(byte[] bytes, Members members) {
    List<String> tooLarge = new ArrayList<>();
    while (true) {
      ClassNode node = new ClassNode();
      new ClassReader(bytes).accept(node, 0);
      for (MethodNode method : node.methods) {
        if (!tooLarge.contains(method.name + method.desc)) {
          watchLoops(method.instructions);
          watchFields(node, method, members);
          method.maxStack += 5;
        }
      }
      try {
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
      } catch (MethodTooLargeException e) {
        if (tooLarge.contains(e.getMethodName() + e.getDescriptor())) {
          return bytes;
        }
        tooLarge.add(e.getMethodName() + e.getDescriptor());
      } catch (ClassTooLargeException e) {
        return bytes;
      }
    }
  }

  private static void watchFields(ClassNode owner, MethodNode method, Members members) {
    boolean isInitialiser = method.name.equals("<clinit>");
    int first = members.firstField(owner.name);
    int count = members.fieldCount(owner.name);
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      int opcode = instruction.getOpcode();
      InsnList hook = new InsnList();
      if (isInitialiser && opcode == Opcodes.RETURN) {
        hook.add(TraceHooks.push(first));
        hook.add(TraceHooks.push(count));
        hook.add(call(STATE, "initialised", "(II)V"));
        method.instructions.insertBefore(instruction, hook);
      } else if (opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC) {
        FieldInsnNode field = (FieldInsnNode) instruction;
        int number = members.number(field);
        if (!members.holdsState(number)
            || isInitialiser && number >= first && number < first + count) {
          continue;
        }
        Type type = Type.getType(field.desc);
        hook.add(new InsnNode(type.getSize() == 2 ? Opcodes.DUP2 : Opcodes.DUP));
        if (opcode == Opcodes.GETSTATIC) {
          String widened = widen(type, hook);
          hook.add(TraceHooks.push(number));
          hook.add(call(STATE, "read", "(" + widened + "I)V"));
          method.instructions.insert(instruction, hook);
        } else {
          box(type, hook);
          hook.add(new FieldInsnNode(Opcodes.GETSTATIC, field.owner, field.name, field.desc));
          box(type, hook);
          hook.add(TraceHooks.push(number));
          hook.add(call(STATE, "write", "(" + OBJECT + OBJECT + "I)V"));
          method.instructions.insertBefore(instruction, hook);
        }
      }
    }
  }

  /**
   * Makes the value on the stack a long, a double or an object, and returns that type's descriptor.
   */
  private static String widen(Type type, InsnList code) {
    if (type.getSort() >= Type.ARRAY) {
      return OBJECT;
    }
    boolean isReal = type.getSort() == Type.FLOAT || type.getSort() == Type.DOUBLE;
    if (type.getSize() == 1) {
      code.add(new InsnNode(isReal ? Opcodes.F2D : Opcodes.I2L));
    }
    return isReal ? "D" : "J";
  }

  private static void box(Type type, InsnList code) {
    String widened = widen(type, code);
    if (!widened.equals(OBJECT)) {
      String box = widened.equals("D") ? "java/lang/Double" : "java/lang/Long";
      code.add(call(box, "valueOf", "(" + widened + ")L" + box + ";"));
    }
  }

  private static void watchLoops(InsnList code) {
    for (JumpInsnNode exit : loopExits(code)) {
      AbstractInsnNode before = exit.getPrevious();
      // TraceHooks has put its step between a backward jump and the jump's operands.
      if (before instanceof MethodInsnNode && ((MethodInsnNode) before).name.equals("step")) {
        before = before.getPrevious();
      }
      String wide = WIDE_COMPARISONS.get(before.getOpcode());
      InsnList hook = new InsnList();
      if (wide != null) {
        code.set(before, call(LOOP, wide, wide.equals("lcmp") ? "(JJ)I" : "(DD)I"));
      } else if (!(before instanceof MethodInsnNode) || exit.getOpcode() >= Opcodes.IF_ICMPEQ) {
        hook.add(new InsnNode(exit.getOpcode() >= Opcodes.IF_ICMPEQ ? Opcodes.DUP2 : Opcodes.DUP));
        if (exit.getOpcode() < Opcodes.IF_ICMPEQ) {
          hook.add(new InsnNode(Opcodes.ICONST_0));
        }
        hook.add(call(LOOP, "compared", "(II)V"));
        code.insertBefore(exit, hook);
      }
    }
  }

  /**
   * Finds the jumps on numbers that decide whether a loop goes on: those that go back, leave the
   * loop, or go past a {@code break} or {@code return}.
   */
  private static List<JumpInsnNode> loopExits(InsnList code) {
    AbstractInsnNode[] all = code.toArray();
    // For each instruction, this is the end of the innermost loop around it, or 0.
    int[] loopEnds = new int[all.length];
    for (int at = all.length - 1; at >= 0; at--) {
      if (all[at] instanceof JumpInsnNode) {
        int start = code.indexOf(((JumpInsnNode) all[at]).label);
        // A continue statement goes back to the start of a loop whose end is further on.
        for (int inside = start;
            inside <= at && (start == 0 || loopEnds[start - 1] == loopEnds[at]);
            inside++) {
          loopEnds[inside] = at;
        }
      }
    }
    List<JumpInsnNode> exits = new ArrayList<>();
    for (int at = 0; at < all.length; at++) {
      int opcode = all[at].getOpcode();
      if (loopEnds[at] > 0 && opcode >= Opcodes.IFEQ && opcode <= Opcodes.IF_ICMPLE) {
        int target = code.indexOf(((JumpInsnNode) all[at]).label);
        if (target < at || target > loopEnds[at] || leaves(all[target - 1], loopEnds[at], code)) {
          exits.add((JumpInsnNode) all[at]);
        }
      }
    }
    return exits;
  }

  private static boolean leaves(AbstractInsnNode instruction, int loopEnd, InsnList code) {
    int opcode = instruction.getOpcode();
    return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN
        || opcode == Opcodes.GOTO && code.indexOf(((JumpInsnNode) instruction).label) > loopEnd;
  }

  private static AbstractInsnNode call(String owner, String name, String descriptor) {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
  }
}
