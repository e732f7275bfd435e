package dev.witness.weave;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Inserts the calls to {@code WitnessTrace} into one method. They count steps, and note method
 * entries, uses of static fields, class initialisation and assertions. None of them changes a stack
 * map frame.
 */
final class TraceHooks {
  static final String TRACE = "dev/witness/runtime/WitnessTrace";
  private static final Pattern ASSERTION = Pattern.compile("(assert|verify|expect).*");
  private static final Set<String> ESSENTIAL =
      Set.of("enter", "beginInitialiser", "endInitialiser");

  private TraceHooks() {}

  static void add(ClassNode owner, MethodNode method, int number, boolean test, Members members) {
    InsnList code = method.instructions;
    if (code.size() == 0) {
      return;
    }
    boolean initialiser = method.name.equals("<clinit>");
    Set<LabelNode> earlierLabels = new HashSet<>();
    for (AbstractInsnNode instruction : code.toArray()) {
      int opcode = instruction.getOpcode();
      if (instruction instanceof LabelNode) {
        earlierLabels.add((LabelNode) instruction);
      } else if (instruction instanceof JumpInsnNode
          && earlierLabels.contains(((JumpInsnNode) instruction).label)) {
        code.insertBefore(instruction, call("step"));
      } else if (opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC) {
        FieldInsnNode field = (FieldInsnNode) instruction;
        // A class's own fields need no hook, since entering its method already counts as using it.
        int used =
            field.owner.equals(owner.name) && declares(owner, field)
                ? -1
                : members.initialiserOf(field);
        if (used >= 0) {
          code.insertBefore(instruction, call("use", used));
        }
      } else if (test
          && instruction instanceof MethodInsnNode
          && ASSERTION.matcher(((MethodInsnNode) instruction).name).matches()) {
        code.insert(instruction, call("asserted"));
      } else if (initialiser && opcode == Opcodes.RETURN) {
        code.insertBefore(instruction, call("endInitialiser", number));
      }
    }
    if (initialiser) {
      endOnThrow(owner, method, number);
    }
    code.insert(call(initialiser ? "beginInitialiser" : "enter", number));
    method.maxStack += 2;
  }

  /**
   * Removes all but the essential hooks from a method that is too large. Returns whether there were
   * any to remove.
   */
  static boolean dropOptional(MethodNode method) {
    boolean removed = false;
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      MethodInsnNode call =
          instruction instanceof MethodInsnNode ? (MethodInsnNode) instruction : null;
      if (call != null && call.owner.equals(TRACE) && !ESSENTIAL.contains(call.name)) {
        if (call.name.equals("use")) {
          method.instructions.remove(call.getPrevious());
        }
        method.instructions.remove(call);
        removed = true;
      }
    }
    return removed;
  }

  private static boolean declares(ClassNode owner, FieldInsnNode field) {
    return owner.fields.stream().anyMatch(declared -> declared.name.equals(field.name));
  }

  /** Makes a class initialiser report its end when it throws, too. */
  private static void endOnThrow(ClassNode owner, MethodNode method, int number) {
    LabelNode start = new LabelNode();
    LabelNode handler = new LabelNode();
    InsnList code = method.instructions;
    code.insert(start);
    code.add(handler);
    if ((owner.version & 0xFFFF) >= Opcodes.V1_6) {
      code.add(
          new FrameNode(Opcodes.F_NEW, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"}));
    }
    code.add(call("endInitialiser", number));
    code.add(new InsnNode(Opcodes.ATHROW));
    method.tryCatchBlocks.add(new TryCatchBlockNode(start, handler, handler, null));
  }

  static AbstractInsnNode push(int number) {
    return number <= Short.MAX_VALUE
        ? new IntInsnNode(Opcodes.SIPUSH, number)
        : new LdcInsnNode(number);
  }

  private static AbstractInsnNode call(String hook) {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, TRACE, hook, "()V", false);
  }

  private static InsnList call(String hook, int number) {
    InsnList code = new InsnList();
    code.add(push(number));
    code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, TRACE, hook, "(I)V", false));
    return code;
  }
}
