package dev.witness.weave;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Hashes the methods of one class, so that a later run can tell which of them may behave
 * differently. Line numbers play no part in a hash. The class's shape (its fields, signatures and
 * annotations) is hashed too, since it steers dispatch and reflection.
 */
final class Digests {
  private final Map<String, Long> methods = new HashMap<>();
  private final long whole;
  final long shape;

  Digests(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter outline = new ClassWriter(0);
    // SKIP_DEBUG would also drop the names of parameters, which frameworks read.
    ClassVisitor withoutSource =
        new ClassVisitor(Opcodes.ASM9, outline) {
          @Override
          public void visitSource(String file, String lineMap) {}
        };
    reader.accept(withoutSource, ClassReader.SKIP_CODE);
    shape = hash(outline.toByteArray());
    whole = hash(classFile);

    ClassNode node = new ClassNode();
    reader.accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    for (MethodNode method : node.methods) {
      // Each method is written into a class of its own, so that edits to other methods do not
      // renumber its constants.
      ClassWriter alone = new ClassWriter(0);
      alone.visit(Opcodes.V11, 0, node.name, null, "java/lang/Object", null);
      method.accept(alone);
      methods.put(method.name + method.desc, hash(alone.toByteArray()));
    }
  }

  /**
   * Returns a method's hash. A method that only the instrumented copy has gets the hash of the
   * whole class.
   */
  long of(String name, String descriptor) {
    return methods.getOrDefault(name + descriptor, whole);
  }

  private static long hash(byte[] bytes) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(bytes)).getLong();
    } catch (NoSuchAlgorithmException everyJvmHasIt) {
      throw new AssertionError(everyJvmHasIt);
    }
  }
}
