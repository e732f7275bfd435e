package dev.witness.weave;

import static dev.witness.weave.Operation.OBJECT;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Inserts the calls by which one method writes the flow log through {@code WitnessFlow}, and lists
 * the method's {@link Operation}s so that the core can interpret that log. The result of each
 * operation either follows from its operands or is logged. No hook changes a stack map frame.
 */
final class FlowHooks {
  static final String FLOW = "dev/witness/runtime/WitnessFlow";

  final List<Operation> operations = new ArrayList<>();

  /** For each label, the index of the operation that follows it. */
  final Map<LabelNode, Integer> positions = new IdentityHashMap<>();

  private final MethodNode method;
  private final int number;
  private final List<AbstractInsnNode> inserted = new ArrayList<>();
  private final Deque<TypeInsnNode> unconstructed = new ArrayDeque<>();

  /**
   * Inserts the hooks into a method that already has its {@link TraceHooks} and starts with one.
   */
  FlowHooks(MethodNode method, int number, Members members) {
    this.method = method;
    this.number = number;
    Set<AbstractInsnNode> handlers = handlers();
    AbstractInsnNode[] instructions = method.instructions.toArray();
    logEntry(instructions[1]);
    for (AbstractInsnNode instruction : instructions) {
      if (instruction instanceof LabelNode) {
        positions.put((LabelNode) instruction, operations.size());
      } else if (handlers.contains(instruction)) {
        InsnList hook = hook(new InsnNode(Opcodes.DUP), "caught", OBJECT, Operation.caught());
        method.instructions.insertBefore(instruction, hook);
      }
      Operation operation = Operation.of(instruction, members);
      if (operation != null) {
        add(instruction, operation);
      }
    }
    method.maxStack += 3;
  }

  /** Removes the hooks from a method that they made too large. Returns whether there were any. */
  boolean undo() {
    boolean any = !inserted.isEmpty();
    inserted.forEach(method.instructions::remove);
    inserted.clear();
    operations.clear();
    return any;
  }

  private void logEntry(AbstractInsnNode firstHook) {
    InsnList hooks = new InsnList();
    hooks.add(TraceHooks.push(number));
    hooks.add(new MethodInsnNode(Opcodes.INVOKESTATIC, FLOW, "enter", "(I)V", false));
    hooks.forEach(inserted::add);
    int local = 0;
    if ((method.access & Opcodes.ACC_STATIC) == 0) {
      // A constructor may not pass `this` to a hook before it has called the superclass's
      // constructor.
      if (!method.name.equals("<init>")) {
        hooks.add(parameter(OBJECT, local));
      }
      local++;
    }
    for (Type type : Type.getArgumentTypes(method.desc)) {
      hooks.add(parameter(type, local));
      local += type.getSize();
    }
    method.instructions.insert(firstHook, hooks);
  }

  private InsnList parameter(Type type, int local) {
    VarInsnNode load = new VarInsnNode(type.getOpcode(Opcodes.ILOAD), local);
    return hook(load, "log", type, Operation.parameter(local));
  }

  private void add(AbstractInsnNode instruction, Operation operation) {
    if (instruction.getOpcode() == Opcodes.NEW) {
      unconstructed.push((TypeInsnNode) instruction);
    }
    Type type = operation.logged;
    if (type == null) {
      operations.add(operation);
      return;
    }
    AbstractInsnNode value = new InsnNode(type.getSize() == 2 ? Opcodes.DUP2 : Opcodes.DUP);
    if (type.getSize() == 0) {
      value = constructed(instruction, operation);
      type = value == null ? Type.INT_TYPE : OBJECT;
      value = value == null ? new InsnNode(Opcodes.ICONST_0) : value;
    }
    method.instructions.insert(instruction, hook(value, "log", type, operation));
  }

  /**
   * Returns an instruction that loads the object that a constructor call has just made. Returns
   * null if the instruction is no such call or the object is out of reach.
   */
  private AbstractInsnNode constructed(AbstractInsnNode instruction, Operation operation) {
    if (instruction.getOpcode() != Opcodes.INVOKESPECIAL
        || !((MethodInsnNode) instruction).name.equals("<init>")) {
      return null;
    }
    TypeInsnNode allocation = unconstructed.poll();
    if (allocation == null) {
      operation.constructs(Operation.THIS);
      return new VarInsnNode(Opcodes.ALOAD, 0);
    }
    if (allocation.getNext().getOpcode() != Opcodes.DUP) {
      return null;
    }
    operation.constructs(Operation.NEW);
    return new InsnNode(Opcodes.DUP);
  }

  /**
   * Lists the operation, and returns the code that logs its value under a tag. Tags differ between
   * methods, so that the core finds its place in the code again after an exception.
   */
  private InsnList hook(AbstractInsnNode value, String name, Type type, Operation operation) {
    operation.tag = (number * 7919 + operations.size()) & Short.MAX_VALUE;
    operations.add(operation);
    Type passed =
        type.getSort() >= Type.ARRAY ? OBJECT : type.getSort() <= Type.INT ? Type.INT_TYPE : type;
    InsnList code = new InsnList();
    code.add(value);
    code.add(new IntInsnNode(Opcodes.SIPUSH, operation.tag));
    code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, FLOW, name, "(" + passed + "I)V", false));
    code.forEach(inserted::add);
    return code;
  }

  /**
   * Returns the first instruction of each exception handler that gets a hook. The JIT gives up on a
   * handler that can throw to itself, so the range of a {@code finally} is cut short of its own
   * handler, and a handler that releases a monitor gets no hook.
   */
  private Set<AbstractInsnNode> handlers() {
    Set<AbstractInsnNode> handlers = new HashSet<>();
    InsnList code = method.instructions;
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      AbstractInsnNode first = nextReal(block.handler);
      AbstractInsnNode second = first == null ? null : nextReal(first.getNext());
      AbstractInsnNode third = second == null ? null : nextReal(second.getNext());
      if (first == null || third != null && third.getOpcode() == Opcodes.MONITOREXIT) {
        continue;
      }
      handlers.add(first);
      int handler = code.indexOf(block.handler);
      if (code.indexOf(block.start) <= handler
          && code.indexOf(block.end) > handler
          && nextReal(block.end) == second) {
        block.end = block.handler;
      }
    }
    method.tryCatchBlocks.removeIf(block -> nextReal(block.start) == nextReal(block.end));
    return handlers;
  }

  /** Returns the first instruction from here on that is not a label, line number or frame. */
  private static AbstractInsnNode nextReal(AbstractInsnNode from) {
    AbstractInsnNode instruction = from;
    while (instruction != null && instruction.getOpcode() < 0) {
      instruction = instruction.getNext();
    }
    return instruction;
  }
}
