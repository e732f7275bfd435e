package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.witness.javac.Jdk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CompilingTest {
  @TempDir Path folder;

  @Test
  void aSealedTypeMaySpanThePackagesOfANamedModule() throws IOException {
    Fixture fixture =
        new Fixture(folder)
            .write("main/module-info.java", "module shapes { requires jdk.httpserver; }")
            .write(
                "main/p/Shape.java",
                """
                package p;
                public sealed interface Shape permits q.Square, q.Dot {
                  default int port(com.sun.net.httpserver.HttpServer server) {
                    return server.getAddress().getPort() + 1;
                  }
                }
                """)
            .write("main/q/Dot.java", "package q; public record Dot() implements p.Shape {}")
            .write(
                "main/q/Square.java",
                "package q; public record Square(int s) implements p.Shape { int area() { return s * s; } }");
    assertThat(fixture.mutants())
        .noneMatch(Mutant::withdrawn)
        .extracting(Mutant::method)
        .contains("port", "area");
    assertThat(fixture.console()).doesNotContain("Skipped");
  }

  @Test
  void aModuleMayLieBelowThePackageOfItsLibrary() throws IOException {
    Fixture fixture =
        new Fixture(folder)
            .write("main/module-info.java", "module below {}")
            .write("main/a/b/Sum.java", "package a.b; class Sum {}")
            .write("library/a/Base.java", "package a; public class Base {}");
    Path library = folder.resolve("lib");
    assertThat(Fixture.compile(Fixture.files(folder.resolve("library")), library, List.of()))
        .isEmpty();
    Project project = fixture.compiled().compileClasspath(List.of(library));
    fixture.write(
        "main/a/b/Sum.java", "package a.b; import a.Base; class Sum extends Base { int n = 1; }");
    assertThat(Witness.mutants(project, Fixture.options(), fixture::log)).hasSize(2);
  }

  @Test
  void anOldLevelIsRaisedAndJava8KeepsItsLibrary() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .write("main/p/Late.java", "package p; class Late { boolean b = \"\".isBlank(); }")
            .write("jdk8/jre/lib/rt.jar", "");
    Project project = fixture.compiled().compilerArguments(List.of("-source=1.5", "-target=1.5"));
    assertThat(Witness.mutants(project, Fixture.options(), fixture::log))
        .isNotEmpty()
        .noneMatch(Mutant::withdrawn);
    assertThat(fixture.console()).doesNotContain("Skipped");
    Witness.mutants(project.compilerHome(Path.of("jdk8")), Fixture.options(), fixture::log);
    assertThat(fixture.console())
        .contains("Late.java: javac stopped at line 1: cannot find symbol");
  }

  @Test
  void otherLanguagesAndFilesPastTheLimitsAreNamed() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .write("main/p/Sums.java", "package p; class Sums {}")
            .write("groovy/p/S.groovy", "package p\nclass Sums {}");
    Project project = fixture.compiled();
    // A class file differs from Groovy's in nothing that matters here but its source's name.
    Path compiled = folder.resolve("target/classes/p/Sums.class");
    String bytes = Files.readString(compiled, StandardCharsets.ISO_8859_1);
    Files.writeString(
        compiled, bytes.replace("\tSums.java", "\bS.groovy"), StandardCharsets.ISO_8859_1);
    Files.delete(folder.resolve("main/p/Sums.java"));
    String nested = "(".repeat(50_001) + "1" + ")".repeat(50_001);
    fixture
        .write("main/p/Deep.java", "package p; class Deep { int n = " + nested + "; }")
        .write("main/p/Huge.java", "package p; class Huge {}" + " ".repeat(16 << 20));

    assertThat(Witness.predict(project, Fixture.options(), fixture::log).covered()).isPositive();
    assertThat(fixture.console())
        .contains(
            "groovy/p/S.groovy: it is Groovy, and only Java is mutated",
            "main/p/Deep.java: at line 1 it nests deeper than the limit of 50000 levels",
            "main/p/Huge.java: it is larger than 16 MB");
    assertThat(fixture.summary().getAsJsonArray("skipped"))
        .extracting(skipped -> skipped.getAsJsonObject().get("file").getAsString())
        .containsExactly("main/p/Deep.java", "main/p/Huge.java", "groovy/p/S.groovy");
  }

  @Test
  void aReportsFolderThatCannotBeWrittenFailsBeforeAnyWork() throws IOException {
    Fixture fixture = Fixture.calculator(folder).write("taken", "");
    Options options = Fixture.options("reportsDirectory", "taken/reports");
    assertThatThrownBy(() -> Witness.predict(fixture.project(), options, fixture::log))
        .hasMessageContainingAll("Cannot write", "reports", "taken is a file");
    assertThat(fixture.console()).isEmpty();
  }

  @Test
  void aFullDiskHasItsRemedy() throws IOException {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.exists(full), "needs a device that is always full");
    Fixture fixture = Fixture.calculator(folder);
    Path work = Files.createDirectories(folder.resolve("target/witness-work"));
    Files.createSymbolicLink(work.resolve("facts"), full);
    assertThatThrownBy(fixture::mutants)
        .hasMessageContainingAll("cannot write", "facts", "the disk is not full")
        .hasMessageNotContaining("IOException");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void theForkedCompilerEndsWithItsParent() throws Exception {
    // Nobody writes to this pipe, so the job never ends by itself.
    Path job = folder.resolve("job");
    assertThat(new ProcessBuilder("mkfifo", job.toString()).start().waitFor()).isZero();
    Process compiler =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Jdk.class.getName(),
                job.toString(),
                folder.resolve("reply").toString())
            .start();
    try {
      compiler.getOutputStream().close();
      assertThat(compiler.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(compiler.getErrorStream()).asString(StandardCharsets.UTF_8).doesNotContain("Jdk");
    } finally {
      compiler.destroyForcibly();
    }
  }
}
