package dev.witness.weave;

import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.SerialVersionUIDAdder;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;

/**
 * Keeps a class's default {@code serialVersionUID}, so that tests can still read objects that the
 * original class serialised. The default is a hash of the members. Before Java 11, the instrumented
 * copy may have more of the accessors by which javac reaches an outer class's private fields.
 */
final class SerialVersion {
  private static final String FIELD = "serialVersionUID";

  private SerialVersion() {}

  /** Declares the original's default in the instrumented class if their accessors differ. */
  static void keep(ClassNode copy, byte[] original) {
    boolean hasParents = !copy.interfaces.isEmpty() || !"java/lang/Object".equals(copy.superName);
    Set<String> accessors = accessors(copy);
    if (!hasParents
        || accessors.isEmpty()
        || copy.fields.stream().anyMatch(field -> field.name.equals(FIELD))) {
      return;
    }
    ClassNode plain = new ClassNode();
    new ClassReader(original).accept(new SerialVersionUIDAdder(plain), ClassReader.SKIP_CODE);
    if (accessors.equals(accessors(plain))) {
      return;
    }
    for (FieldNode field : plain.fields) {
      if (field.name.equals(FIELD)) {
        field.access |= Opcodes.ACC_PRIVATE | Opcodes.ACC_SYNTHETIC;
        copy.fields.add(field);
      }
    }
  }

  private static Set<String> accessors(ClassNode node) {
    return node.methods.stream()
        .filter(method -> method.name.startsWith("access$"))
        .map(method -> method.name + method.desc)
        .collect(Collectors.toSet());
  }
}
