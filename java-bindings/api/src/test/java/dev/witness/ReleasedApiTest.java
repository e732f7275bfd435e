package dev.witness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs that were written or compiled against release 0.1.0 keep working. */
class ReleasedApiTest {
  private static final Path RELEASED = Path.of("src/test/released/api");
  private static final Path CLASSES = Path.of("target/classes");

  @Test
  void aProgramThatUsesTheWholeApiCompilesAndPrintsTheSame(@TempDir Path folder) throws Exception {
    Path client = folder.resolve("client");
    assertThat(Fixture.compile(List.of(RELEASED.resolve("Client.java")), client, List.of(CLASSES)))
        .isEmpty();
    Fixture project = new Fixture(folder.resolve("project")).copy(RELEASED, "");
    project.compiled();

    Path errors = folder.resolve("errors.txt");
    Process program =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                client + File.pathSeparator + System.getProperty("java.class.path"),
                "Client",
                project.folder.toString(),
                Fixture.JUNIT.stream().map(Path::toString).collect(joining(File.pathSeparator)))
            .redirectError(errors.toFile())
            .start();
    String output = new String(program.getInputStream().readAllBytes(), UTF_8);
    assertThat(program.waitFor()).as(Files.readString(errors)).isZero();
    new Snapshots().add("printed.txt", output).checkPromise(RELEASED.resolveSibling("api-output"));
  }

  /** A compiled program links by descriptor, so a change that still compiles can break it. */
  @Test
  void everyReleasedSignatureExists() throws IOException {
    List<String> released = Files.readAllLines(RELEASED.resolve("signatures.txt"));
    List<String> current =
        released.stream()
            .map(line -> line.substring(0, line.indexOf(':')))
            .distinct()
            .flatMap(type -> signatures(type).stream())
            .toList();
    assertThat(released).isNotEmpty();
    assertThat(released.stream().filter(line -> !current.contains(line)))
        .as("Released signatures that are gone")
        .isEmpty();
  }

  /** A line for the class and for each member. Dropping {@code final} breaks no caller. */
  private static List<String> signatures(String type) {
    StringWriter listing = new StringWriter();
    PrintWriter out = new PrintWriter(listing);
    ToolProvider.findFirst("javap")
        .orElseThrow()
        .run(out, out, "-protected", "-s", "-constants", "-cp", CLASSES.toString(), type);
    List<String> lines = new ArrayList<>();
    for (String line : listing.toString().replaceAll(";\\s+descriptor:", " ").split("\\R")) {
      if (line.strip().matches("(public|protected) .*")) {
        lines.add(type + ": " + line.replace("final ", "").replace(" {", "").strip());
      }
    }
    return lines;
  }
}
