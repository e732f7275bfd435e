package dev.witness.weave;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Finds the classes that the build changes after javac, as AspectJ and Hibernate's enhancer do. The
 * instrumented copy is compiled from source and lacks those changes, so it cannot stand for them.
 */
final class Rewriting {
  private Rewriting() {}

  /**
   * Returns the top-level classes, as {@link #topLevel} names them, in which the build's class
   * files declare or call something that the copy does not.
   */
  static Set<String> find(Map<String, byte[]> built, Map<String, byte[]> instrumented) {
    Set<String> rewritten = new HashSet<>();
    instrumented.forEach(
        (path, copy) -> {
          if (built.containsKey(path) && !members(copy).containsAll(members(built.get(path)))) {
            rewritten.add(topLevel(path));
          }
        });
    return rewritten;
  }

  static String topLevel(String path) {
    return path.replaceFirst("(?<=[^/])(\\$[^/]*)?\\.class$", "");
  }

  /**
   * Lists the members that a class declares, and the static methods of other classes that it calls.
   * What differs between compilers is left out: synthetic members, constructors, and calls into the
   * JDK.
   */
  private static Set<String> members(byte[] classFile) {
    ClassNode node = new ClassNode();
    new ClassReader(classFile).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    Set<String> members = new HashSet<>(node.interfaces);
    node.fields.stream()
        .filter(field -> (field.access & Opcodes.ACC_SYNTHETIC) == 0)
        .forEach(field -> members.add(field.name));
    String own = topLevel(node.name + ".class");
    for (MethodNode method : node.methods) {
      if ((method.access & Opcodes.ACC_SYNTHETIC) == 0 && !method.name.startsWith("<")) {
        members.add(method.name);
      }
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction.getOpcode() == Opcodes.INVOKESTATIC) {
          MethodInsnNode call = (MethodInsnNode) instruction;
          if (!call.owner.startsWith("java/")
              && !call.owner.startsWith(own)
              && !call.name.startsWith("access$")) {
            members.add(call.name + call.desc);
          }
        }
      }
    }
    return members;
  }
}
