package dev.witness.order.patch;

import dev.witness.order.Journal;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Applies the {@link Patches} to classes as they load. It adds no members, so other agents are
 * unaffected.
 */
public final class Patcher implements ClassFileTransformer {
  private final Patches patches = new Patches();
  private final Journal journal;

  public Patcher(Journal journal) {
    this.journal = journal;
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    List<Patch> wanted = patches.of(name);
    if (wanted == null) {
      return null;
    }
    try {
      return apply(wanted, loader, bytes);
    } catch (Throwable failure) {
      journal.agentFailed("patching " + name.replace('/', '.'), failure);
      return null;
    }
  }

  /**
   * Applies all of a class's patches or none, because a hook that holds tests back needs the one
   * that releases them.
   */
  private static byte[] apply(List<Patch> wanted, ClassLoader loader, byte[] bytes) {
    List<Patch> missing = new ArrayList<>(wanted);
    ClassReader reader = new ClassReader(bytes);
    boolean hasFrames = reader.readUnsignedShort(6) >= Opcodes.V1_6;
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            MethodVisitor next = super.visitMethod(access, name, descriptor, signature, exceptions);
            if ((access & (Opcodes.ACC_STATIC | Opcodes.ACC_BRIDGE)) != 0) {
              return next;
            }
            for (Patch patch : wanted) {
              if ((name + descriptor).startsWith(patch.method)) {
                Hook hook = new Hook(patch, loader);
                next =
                    new HookWriter(next, descriptor, hasFrames, hook, () -> missing.remove(patch));
              }
            }
            return next;
          }
        },
        0);
    if (!missing.isEmpty()) {
      throw new UnsupportedOperationException(
          "this version has no place for " + missing.get(0).hook);
    }
    return writer.toByteArray();
  }
}
