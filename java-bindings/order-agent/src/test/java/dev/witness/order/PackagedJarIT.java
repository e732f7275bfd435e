package dev.witness.order;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;

class PackagedJarIT {
  @Test
  void addsNothingButItsOwnJava8ClassesToTheUsersClassPath() throws IOException {
    try (JarFile jar = new JarFile(System.getProperty("agent.jar"))) {
      assertThat(jar.stream().map(JarEntry::getName))
          .contains("dev/witness/order/asm/ClassReader.class")
          .noneMatch(name -> name.startsWith("META-INF/services/"));
      for (JarEntry entry : jar.stream().filter(e -> e.getName().endsWith(".class")).toList()) {
        assertThat(entry.getName()).startsWith("dev/witness/order/");
        assertThat(jar.getInputStream(entry).readNBytes(8)[7]).isLessThanOrEqualTo((byte) 52);
      }
    }
  }
}
