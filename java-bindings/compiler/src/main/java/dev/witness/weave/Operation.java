package dev.witness.weave;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * A bytecode instruction, reduced to how it moves values between the stack, locals, fields and
 * arrays. The core's witness-probe crate reads each operation's kind and operands from the {@link
 * CodeFile}. Sizes are in stack slots.
 */
final class Operation {
  // The kinds of operation.
  private static final char CONSTANT = 'K';
  private static final char LOAD = 'L';
  private static final char STORE = 'S';
  private static final char INCREMENT = 'I';
  private static final char SHUFFLE = 'D';
  private static final char RESIZE = 'Z';
  private static final char COMPUTE = 'C';
  private static final char READ = 'f';
  private static final char WRITE = 'F';
  private static final char READ_ELEMENT = 'a';
  private static final char WRITE_ELEMENT = 'A';
  private static final char CALL = 'M';
  private static final char JUMP = 'J';
  private static final char SWITCH = 'W';
  private static final char RETURN = 'R';
  private static final char THROW = 'T';
  private static final char CAUGHT = 'H';
  private static final char PARAMETER = 'P';

  // The operand of a call says what it constructs: nothing, a new object, or the caller's `this`.
  static final int NOTHING = 0;
  static final int NEW = 1;
  static final int THIS = 2;

  static final Type OBJECT = Type.getType(Object.class);

  /** The JVM's types, in the order in which each family of opcodes lists them. */
  private static final Type[] TYPES = {
    Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE, OBJECT
  };

  /** For each conversion opcode from {@code I2L} on, the index of its result in {@link #TYPES}. */
  private static final String CONVERTED = "123023013012000";

  final char kind;
  final int[] operands;
  final List<LabelNode> targets = new ArrayList<>();

  /** The type of the result that the operation logs, or null if it logs nothing. */
  Type logged;

  /** The tag under which the operation's result appears in the flow log. */
  int tag;

  Callee callee;

  private Operation(char kind, int... operands) {
    this.kind = kind;
    this.operands = operands;
  }

  static Operation parameter(int local) {
    return new Operation(PARAMETER, local);
  }

  static Operation caught() {
    return new Operation(CAUGHT);
  }

  void constructs(int object) {
    operands[0] = object;
  }

  /** Returns the operation for an instruction, or null if the instruction moves no value. */
  static Operation of(AbstractInsnNode instruction, Members members) {
    int opcode = instruction.getOpcode();
    switch (instruction.getType()) {
      case AbstractInsnNode.INSN:
        return opcode == Opcodes.NOP ? null : plain(opcode);
      case AbstractInsnNode.INT_INSN:
        return opcode == Opcodes.NEWARRAY
            ? compute(opcode, 1, OBJECT)
            : constant(((IntInsnNode) instruction).operand);
      case AbstractInsnNode.LDC_INSN:
        return constant(((LdcInsnNode) instruction).cst);
      case AbstractInsnNode.VAR_INSN:
        boolean loads = opcode <= Opcodes.ALOAD;
        Type type = TYPES[Math.min(4, opcode - (loads ? Opcodes.ILOAD : Opcodes.ISTORE))];
        int local = ((VarInsnNode) instruction).var;
        return new Operation(loads ? LOAD : STORE, local, type.getSize(), isReference(type));
      case AbstractInsnNode.IINC_INSN:
        IincInsnNode increment = (IincInsnNode) instruction;
        return new Operation(INCREMENT, increment.var, increment.incr);
      case AbstractInsnNode.TYPE_INSN:
        return ofType(opcode);
      case AbstractInsnNode.MULTIANEWARRAY_INSN:
        return compute(opcode, ((MultiANewArrayInsnNode) instruction).dims, OBJECT);
      case AbstractInsnNode.FIELD_INSN:
        return field((FieldInsnNode) instruction, members);
      case AbstractInsnNode.METHOD_INSN:
        MethodInsnNode call = (MethodInsnNode) instruction;
        boolean hasReceiver = opcode != Opcodes.INVOKESTATIC;
        return call(
            new Callee(call.owner, call.name, call.desc, hasReceiver, members.target(call)));
      case AbstractInsnNode.INVOKE_DYNAMIC_INSN:
        InvokeDynamicInsnNode dynamic = (InvokeDynamicInsnNode) instruction;
        return call(new Callee("", dynamic.name, dynamic.desc, false, -1));
      case AbstractInsnNode.JUMP_INSN:
        return new Operation(JUMP, opcode).jumping(instruction);
      case AbstractInsnNode.TABLESWITCH_INSN:
        TableSwitchInsnNode table = (TableSwitchInsnNode) instruction;
        int[] keys = new int[table.labels.size()];
        Arrays.setAll(keys, at -> table.min + at);
        return new Operation(SWITCH, keys).jumping(table);
      case AbstractInsnNode.LOOKUPSWITCH_INSN:
        LookupSwitchInsnNode lookup = (LookupSwitchInsnNode) instruction;
        return new Operation(SWITCH, lookup.keys.stream().mapToInt(key -> key).toArray())
            .jumping(lookup);
      default:
        return null;
    }
  }

  /** Returns the labels to which an instruction may jump. A switch's default comes first. */
  static List<LabelNode> targetsOf(AbstractInsnNode instruction) {
    List<LabelNode> targets = new ArrayList<>();
    if (instruction instanceof JumpInsnNode) {
      targets.add(((JumpInsnNode) instruction).label);
    } else if (instruction instanceof TableSwitchInsnNode) {
      targets.add(((TableSwitchInsnNode) instruction).dflt);
      targets.addAll(((TableSwitchInsnNode) instruction).labels);
    } else if (instruction instanceof LookupSwitchInsnNode) {
      targets.add(((LookupSwitchInsnNode) instruction).dflt);
      targets.addAll(((LookupSwitchInsnNode) instruction).labels);
    }
    return targets;
  }

  private static Operation ofType(int opcode) {
    if (opcode == Opcodes.CHECKCAST) {
      return null;
    }
    // An object has no identity to log until it is constructed.
    return opcode == Opcodes.NEW
        ? constant(-1)
        : compute(opcode, 1, opcode == Opcodes.INSTANCEOF ? Type.INT_TYPE : OBJECT);
  }

  private static Operation plain(int opcode) {
    if (opcode <= Opcodes.DCONST_1) {
      Number[] constants = {0, -1, 0, 1, 2, 3, 4, 5, 0L, 1L, 0F, 1F, 2F, 0D, 1D};
      return constant(constants[opcode - Opcodes.ACONST_NULL]);
    } else if (opcode <= Opcodes.SASTORE) {
      boolean loads = opcode <= Opcodes.SALOAD;
      int place = opcode - (loads ? Opcodes.IALOAD : Opcodes.IASTORE);
      Type type = place < TYPES.length ? TYPES[place] : Type.INT_TYPE;
      return new Operation(loads ? READ_ELEMENT : WRITE_ELEMENT, type.getSize())
          .logging(loads ? type : null);
    } else if (opcode <= Opcodes.SWAP) {
      return new Operation(SHUFFLE, opcode - Opcodes.POP);
    } else if (opcode <= Opcodes.DCMPG) {
      return arithmetic(opcode);
    } else if (opcode <= Opcodes.RETURN) {
      int size = opcode == Opcodes.RETURN ? 0 : TYPES[opcode - Opcodes.IRETURN].getSize();
      return new Operation(RETURN, size);
    } else if (opcode == Opcodes.ARRAYLENGTH) {
      return compute(opcode, 1, Type.INT_TYPE);
    }
    return opcode == Opcodes.ATHROW ? new Operation(THROW) : new Operation(SHUFFLE, 0);
  }

  private static Operation arithmetic(int opcode) {
    if (opcode <= Opcodes.DNEG) {
      Type type = TYPES[(opcode - Opcodes.IADD) % 4];
      return compute(opcode, (opcode < Opcodes.INEG ? 2 : 1) * type.getSize(), type);
    } else if (opcode <= Opcodes.LXOR) {
      Type type = TYPES[(opcode - Opcodes.ISHL) % 2];
      return compute(opcode, type.getSize() + (opcode < Opcodes.IAND ? 1 : type.getSize()), type);
    } else if (opcode >= Opcodes.LCMP) {
      boolean narrow = opcode == Opcodes.FCMPL || opcode == Opcodes.FCMPG;
      return compute(opcode, narrow ? 2 : 4, Type.INT_TYPE);
    }
    int place = opcode - Opcodes.I2L;
    int size = TYPES[place / 3 % 4].getSize();
    Type result = TYPES[CONVERTED.charAt(place) - '0'];
    boolean keepsBits =
        opcode == Opcodes.I2L
            || opcode == Opcodes.L2I
            || opcode == Opcodes.F2D
            || opcode == Opcodes.D2F;
    return keepsBits
        ? new Operation(RESIZE, size, result.getSize())
        : compute(opcode, size, result);
  }

  /**
   * Makes the operation that pushes a constant. A number gets the 32 bits that {@code WitnessFlow}
   * would log for it.
   */
  private static Operation constant(Object value) {
    if (value instanceof Integer || value instanceof Long) {
      return new Operation(CONSTANT, ((Number) value).intValue(), value instanceof Long ? 2 : 1);
    } else if (value instanceof Number) {
      int bits = Float.floatToRawIntBits(((Number) value).floatValue());
      return new Operation(CONSTANT, bits, value instanceof Double ? 2 : 1);
    }
    boolean dynamic = value instanceof ConstantDynamic;
    return compute(
        Opcodes.LDC, 0, dynamic ? Type.getType(((ConstantDynamic) value).getDescriptor()) : OBJECT);
  }

  private static Operation compute(int opcode, int popped, Type result) {
    return new Operation(COMPUTE, opcode, popped, result.getSize()).logging(result);
  }

  private static Operation field(FieldInsnNode field, Members members) {
    int opcode = field.getOpcode();
    boolean reads = opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC;
    Type type = Type.getType(field.desc);
    int hasObject = opcode >= Opcodes.GETFIELD ? 1 : 0;
    return new Operation(
            reads ? READ : WRITE,
            members.number(field),
            type.getSize(),
            hasObject,
            isReference(type))
        .logging(reads ? type : null);
  }

  /**
   * Makes the operation for a call. The runtime's switches and tracing hooks always give the same
   * answer while probing, so their results are not logged.
   */
  private static Operation call(Callee callee) {
    Operation operation = new Operation(CALL, NOTHING);
    operation.callee = callee;
    boolean silent =
        callee.owner.equals("dev/witness/runtime/WitnessSwitch")
            || callee.owner.equals(TraceHooks.TRACE)
            || callee.owner.equals("dev/witness/runtime/WitnessLogic")
                && callee.name.equals("held");
    return operation.logging(silent ? null : Type.getReturnType(callee.descriptor));
  }

  private static int isReference(Type type) {
    return type.getSort() >= Type.ARRAY ? 1 : 0;
  }

  private Operation logging(Type type) {
    logged = type;
    return this;
  }

  private Operation jumping(AbstractInsnNode instruction) {
    targets.addAll(targetsOf(instruction));
    return this;
  }

  /** The method that a call names. */
  static final class Callee {
    final String owner;
    final String name;
    final String descriptor;
    final boolean hasReceiver;

    /** The number of the project's method that the call resolves to, or -1 for any other method. */
    final int target;

    Callee(String owner, String name, String descriptor, boolean hasReceiver, int target) {
      this.owner = owner;
      this.name = name;
      this.descriptor = descriptor;
      this.hasReceiver = hasReceiver;
      this.target = target;
    }
  }
}
