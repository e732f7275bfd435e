package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A parameterized test that skips the Platform runs the code that its name would, and no more. */
class InvocationNamesTest {
  @Test
  void onlyTheArgumentsThatANameShowsAreTurnedIntoText(@TempDir Path folder) throws IOException {
    Fixture fixture =
        new Fixture(folder)
            .write(
                "main/p/Tag.java",
                """
                package p;
                public class Tag {
                  int shown;
                  @Override public String toString() { shown++; return "tag"; }
                }
                """)
            .write(
                "test/p/TagTest.java",
                """
                package p;
                import static org.junit.jupiter.api.Assertions.*;
                import java.nio.file.*;
                import org.junit.jupiter.params.ParameterizedTest;
                import org.junit.jupiter.params.provider.*;
                class TagTest {
                  static Arguments[] tags() { return new Arguments[] {Arguments.of(new Tag(), new Tag())}; }
                  @ParameterizedTest(name = "{index}: ''{0}''")
                  @MethodSource("tags")
                  void named(Tag first, Tag second) throws Exception {
                    boolean direct = java.util.Arrays.stream(new Throwable().getStackTrace())
                        .noneMatch(frame -> frame.getClassName().startsWith("org.junit.platform"));
                    String line = direct + " " + first.shown + " " + second.shown + "\\n";
                    Files.writeString(Path.of("runs"), line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
                    assertEquals(1, first.shown);
                  }
                }
                """);
    fixture.verify("threads", 1);
    assertThat(fixture.verdicts()).contains("4: ; killed executed");
    assertThat(fixture.read("runs").lines()).containsOnly("false 1 0", "true 1 0", "true 0 0");
  }
}
