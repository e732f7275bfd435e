package dev.witness.weave;

import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * A call from instrumented source to the runtime at one site, as it appears in bytecode, with the
 * plain instructions that replace it in an unprobed {@link Block}.
 *
 * <p>Only kinds of site whose variants usually all differ within a few hits are recognised. A
 * comparison or a right shift mostly keeps a variant that never differs, so its block would never
 * run unprobed.
 */
final class SiteHook {
  private static final String RUNTIME = "dev/witness/runtime/Witness";
  private static final Map<String, Integer> OPERATORS =
      Map.of(
          "Arithmetic.rem", Opcodes.IREM,
          "Arithmetic.mul", Opcodes.IMUL,
          "Arithmetic.add", Opcodes.IADD,
          "Arithmetic.sub", Opcodes.ISUB,
          "Arithmetic.div", Opcodes.IDIV,
          "Bits.and", Opcodes.IAND,
          "Unary.minus", Opcodes.INEG);

  final int site;

  /** The instruction that pushes the site's number. */
  final AbstractInsnNode first;

  /** The call itself or, for a guard, the jump after it, which the probed run never takes. */
  final AbstractInsnNode last;

  /** Whether the hook counts the start of an evaluation and not a hit. */
  final boolean begins;

  /** The instructions that compute the original result in place of the hook. */
  final List<AbstractInsnNode> replacement;

  private SiteHook(
      AbstractInsnNode first,
      AbstractInsnNode last,
      boolean begins,
      List<AbstractInsnNode> replacement) {
    this.site = number(first);
    this.first = first;
    this.last = last;
    this.begins = begins;
    this.replacement = replacement;
  }

  /** Returns the hook whose call is this instruction, or null if it is not a recognised one. */
  static SiteHook at(AbstractInsnNode instruction) {
    String name = name(instruction);
    if (name.equals("Switch.enters") || name.equals("Switch.keeps")) {
      boolean begins = name.endsWith("enters");
      AbstractInsnNode first = before(begins ? before(instruction) : instruction);
      AbstractInsnNode jump = instruction.getNext();
      return jump.getOpcode() == Opcodes.IFEQ && number(first) >= 0
          ? new SiteHook(first, jump, begins, List.of())
          : null;
    }
    List<AbstractInsnNode> replacement =
        name.isEmpty() ? null : replacement(name, ((MethodInsnNode) instruction).desc);
    return replacement == null || number(before(instruction)) < 0
        ? null
        : new SiteHook(before(instruction), instruction, false, replacement);
  }

  /**
   * Returns the short name of the runtime's method that the instruction calls, such as {@code
   * Arithmetic.add}. It is empty for any other instruction.
   */
  static String name(AbstractInsnNode instruction) {
    if (instruction.getOpcode() != Opcodes.INVOKESTATIC) {
      return "";
    }
    MethodInsnNode call = (MethodInsnNode) instruction;
    return call.owner.startsWith(RUNTIME)
        ? call.owner.substring(RUNTIME.length()) + "." + call.name
        : "";
  }

  /** Whether the hook decides if some code runs, and computes no value. */
  boolean isGuard() {
    return last instanceof JumpInsnNode;
  }

  private static List<AbstractInsnNode> replacement(String name, String descriptor) {
    Type[] arguments = Type.getArgumentTypes(descriptor);
    Type type = arguments.length == 0 ? Type.VOID_TYPE : arguments[0];
    int pop = type.getSize() == 2 ? Opcodes.POP2 : Opcodes.POP;
    switch (name) {
      case "Value.literal":
      case "Value.value":
      case "Unary.plus":
        return List.of();
      case "Value.stored":
        return List.of(new InsnNode(pop), new InsnNode(pop));
      case "Unary.invert":
        return List.of(new LdcInsnNode(-1L), new InsnNode(Opcodes.LXOR));
      case "Shift.shl":
        return List.of(new InsnNode(Opcodes.L2I), new InsnNode(type.getOpcode(Opcodes.ISHL)));
      default:
        Integer opcode = OPERATORS.get(name);
        return opcode == null ? null : List.of(new InsnNode(type.getOpcode(opcode)));
    }
  }

  private static AbstractInsnNode before(AbstractInsnNode instruction) {
    AbstractInsnNode previous = instruction.getPrevious();
    while (previous.getOpcode() < 0) {
      previous = previous.getPrevious();
    }
    return previous;
  }

  /** Returns the int constant that the instruction pushes, or -1 if it pushes none. */
  private static int number(AbstractInsnNode push) {
    int opcode = push.getOpcode();
    if (opcode == Opcodes.BIPUSH || opcode == Opcodes.SIPUSH) {
      return ((IntInsnNode) push).operand;
    } else if (opcode == Opcodes.LDC && ((LdcInsnNode) push).cst instanceof Integer) {
      return (Integer) ((LdcInsnNode) push).cst;
    }
    return opcode >= Opcodes.ICONST_0 && opcode <= Opcodes.ICONST_5
        ? opcode - Opcodes.ICONST_0
        : -1;
  }
}
