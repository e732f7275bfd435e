package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NativeLibraryTest {
  @ParameterizedTest
  @CsvSource({
    "Linux, amd64, Linux-x86_64",
    "Linux, aarch64, Linux-aarch64",
    "Mac OS X, x86_64, macOS-x86_64",
    "Mac OS X, aarch64, macOS-aarch64",
    "Windows Server 2022, amd64, Windows-x86_64",
    "Windows 11, aarch64, Windows-aarch64"
  })
  void aJvmLooksInTheSlotThatTheReleaseFills(String system, String processor, String slot) {
    assertThat(NativeLibrary.slot(system, processor)).isEqualTo(slot);
    assertThat(Path.of("../../.github/workflows/release.yml"))
        .content()
        .contains("slot: " + slot + ",");
  }
}
