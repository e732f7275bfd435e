package dev.witness.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.patch.Patcher;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

class PatcherTest {
  private static final String PROCESSOR =
      "org/gradle/api/internal/tasks/testing/SuiteTestClassProcessor";

  @TempDir Path path;

  @Test
  void aClassWithEveryPlaceIsPatched() throws IOException {
    assertThat(transform(processorWith("processTestClass", "stop"))).isNotNull();
    assertThat(new Folder(path).notes()).isEmpty();
  }

  @Test
  void aClassThatLacksOnePlaceIsLeftAloneWithANote() throws IOException {
    assertThat(transform(processorWith("processTestClass"))).isNull();
    assertThat(new Folder(path).notes()).singleElement().asString().contains("GradleHooks.release");
  }

  @Test
  void anUnreadableClassIsLeftAloneWithANote() throws IOException {
    assertThat(transform(new byte[] {1, 2, 3})).isNull();
    assertThat(new Folder(path).notes()).singleElement().asString().contains("agent failed");
  }

  private byte[] transform(byte[] bytes) {
    return new Patcher(new Journal(path.toFile()))
        .transform(getClass().getClassLoader(), PROCESSOR, null, null, bytes);
  }

  private static byte[] processorWith(String... methods) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC, PROCESSOR, null, "java/lang/Object", null);
    for (String name : methods) {
      MethodVisitor method = writer.visitMethod(Opcodes.ACC_PUBLIC, name, "()V", null, null);
      method.visitCode();
      method.visitInsn(Opcodes.RETURN);
      method.visitMaxs(0, 0);
    }
    return writer.toByteArray();
  }
}
