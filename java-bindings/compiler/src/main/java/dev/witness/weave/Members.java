package dev.witness.weave;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Numbers the project's fields and methods, and resolves the references that bytecode makes to
 * them. The hooks, the {@link Table} and the {@link CodeFile} all name members by these numbers.
 */
final class Members {
  private final Map<String, List<String>> parents = new HashMap<>();
  private final Map<String, Integer> fields = new HashMap<>();
  private final Map<String, Integer> methods = new HashMap<>();
  private final Map<String, Integer> firstMethods = new HashMap<>();
  private final Map<String, Integer> firstFields = new HashMap<>();
  private final Map<String, Integer> fieldCounts = new HashMap<>();
  private final BitSet stateFields = new BitSet();

  /** Gives the class's fields and methods the next numbers, in the order of the class file. */
  void add(byte[] classFile) {
    ClassNode node = new ClassNode();
    new ClassReader(classFile).accept(node, ClassReader.SKIP_CODE);
    firstMethods.put(node.name, methods.size());
    parents.put(node.name, parentsOf(node));
    firstFields.put(node.name, fields.size());
    fieldCounts.put(node.name, node.fields.size());
    for (FieldNode field : node.fields) {
      boolean isValue = field.desc.length() == 1 || field.desc.equals("Ljava/lang/String;");
      boolean isFixed = isValue && (field.access & Opcodes.ACC_FINAL) != 0;
      // Compilers keep their own caches in fields named so, but an enum's constants can hold state.
      boolean isCompilers = field.name.startsWith("$") && !field.name.equals("$VALUES");
      stateFields.set(fields.size(), !isFixed && !isCompilers);
      fields.put(node.name + "." + field.name, fields.size());
    }
    node.methods.forEach(
        method -> methods.put(node.name + "." + method.name + method.desc, methods.size()));
  }

  int firstMethod(String className) {
    return firstMethods.get(className);
  }

  int firstField(String className) {
    return firstFields.get(className);
  }

  int fieldCount(String className) {
    return fieldCounts.get(className);
  }

  /** Whether the number is that of a field of the project's in which a test could leave state. */
  boolean holdsState(int field) {
    return field >= 0 && stateFields.get(field);
  }

  int method(String className, String name, String descriptor) {
    return methods.get(className + "." + name + descriptor);
  }

  static List<String> parentsOf(ClassNode node) {
    List<String> all = new ArrayList<>(node.interfaces);
    if (node.superName != null) {
      all.add(0, node.superName);
    }
    return all;
  }

  /**
   * Returns the number of the static initialiser of the field's class, or -1 if it has none or is a
   * library's.
   */
  int initialiserOf(FieldInsnNode field) {
    return methods.getOrDefault(
        declaringClass(fields, field.owner, field.name) + ".<clinit>()V", -1);
  }

  /**
   * Returns a field's number. A library's field gets a negative one that is derived from its name.
   */
  int number(FieldInsnNode field) {
    Integer own = resolve(fields, field.owner, field.name);
    return own != null ? own : field.name.hashCode() | Integer.MIN_VALUE;
  }

  /** Returns the number of the project's method that the call names, or -1 for a library's. */
  int target(MethodInsnNode call) {
    Integer own = resolve(methods, call.owner, call.name + call.desc);
    return own != null ? own : -1;
  }

  /** Lists the method's reads, writes and calls of the project's own members, in order. */
  List<Table.Access> accesses(MethodNode method) {
    List<Table.Access> accesses = new ArrayList<>();
    int line = 0;
    for (AbstractInsnNode instruction : method.instructions) {
      Integer target = null;
      String kind = "Call";
      if (instruction instanceof LineNumberNode) {
        line = ((LineNumberNode) instruction).line;
      } else if (instruction instanceof FieldInsnNode) {
        FieldInsnNode field = (FieldInsnNode) instruction;
        target = resolve(fields, field.owner, field.name);
        kind =
            field.getOpcode() == Opcodes.GETFIELD || field.getOpcode() == Opcodes.GETSTATIC
                ? "Read"
                : "Write";
      } else if (instruction instanceof MethodInsnNode) {
        MethodInsnNode call = (MethodInsnNode) instruction;
        target = resolve(methods, call.owner, call.name + call.desc);
      }
      if (target != null) {
        accesses.add(new Table.Access(line, kind, target));
      }
    }
    return accesses;
  }

  private Integer resolve(Map<String, Integer> members, String owner, String member) {
    String declaring = declaringClass(members, owner, member);
    return declaring == null ? null : members.get(declaring + "." + member);
  }

  private String declaringClass(Map<String, Integer> members, String owner, String member) {
    if (!parents.containsKey(owner)) {
      return null;
    }
    if (members.containsKey(owner + "." + member)) {
      return owner;
    }
    for (String parent : parents.get(owner)) {
      String found = declaringClass(members, parent, member);
      if (found != null) {
        return found;
      }
    }
    return null;
  }
}
