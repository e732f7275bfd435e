package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompilerArgumentsTest {
  @Test
  void onlyWhatChangesTheLanguageOrTheClassFilesIsKept() {
    assertThat(
            CompilerArguments.relevant(
                List.of(
                    "-Werror",
                    "-parameters",
                    "-Xmaxerrs",
                    "5",
                    "--release",
                    "17",
                    "-proc=none",
                    "-source 11",
                    "--target=8")))
        .containsExactly("-g", "-parameters", "--release", "17", "-source", "11", "--target", "8");
  }

  @Test
  void anArgumentThatLacksItsValueIsDropped() {
    assertThat(CompilerArguments.relevant(List.of("--release"))).containsExactly("-g");
    assertThat(CompilerArguments.relevant(List.of("--release", "9")))
        .containsExactly("-g", "--release", "9");
  }

  @Test
  void theCopyIsCompiledWithoutArgumentsForModulesOutsideTheJdk() {
    assertThat(
            CompilerArguments.relevant(
                List.of(
                    "--add-modules=lib,jdk.incubator.vector",
                    "--add-exports=lib/lib.inner=app",
                    "--add-exports=java.base/sun.nio.ch=app,other")))
        .containsExactly(
            "-g",
            "--add-modules",
            "jdk.incubator.vector",
            "--add-exports",
            "java.base/sun.nio.ch=ALL-UNNAMED");
  }

  @ParameterizedTest
  @CsvSource({
    "-g,           ,   -g -source 8 -target 11",
    "-g,           17, -g --release 17",
    "--release=21, ,   --release=21"
  })
  void aReleaseWinsOverSourceAndTarget(String argument, String release, String expected) {
    assertThat(
            CompilerArguments.withLevel(List.of(argument), Optional.ofNullable(release), "8", "11"))
        .containsExactly(expected.split(" "));
  }
}
