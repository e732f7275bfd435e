package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;

/** A small project in a temporary folder, with sources in {@code main} and {@code test}. */
final class Fixture {
  static final List<Path> JUNIT =
      Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
          .map(Path::of)
          .filter(
              path ->
                  path.getFileName()
                      .toString()
                      .matches("(junit-(jupiter|platform)|opentest4j|apiguardian).*"))
          .toList();

  static final String CALCULATOR =
      """
      package p;
      public class Calculator {
        static int add(int a, int b) {
          return a + b;
        }
        static boolean isSmall(int n) {
          return n < 10;
        }
        static int unused(int n) {
          return -n;
        }
      }
      """;
  static final String CALCULATOR_TEST =
      """
      package p;
      import static org.junit.jupiter.api.Assertions.*;
      import org.junit.jupiter.api.Test;
      class CalculatorTest {
        @Test void adds() {
          for (int i = 0; i < 3; i++) assertEquals(5, Calculator.add(2, 3));
        }
        @Test void compares() {
          assertTrue(Calculator.isSmall(3));
        }
      }
      """;

  final Path folder;
  final List<String> log = new ArrayList<>();

  Fixture(Path folder) {
    this.folder = folder;
  }

  static Fixture copyOf(String name, Path folder) throws IOException {
    return new Fixture(folder).add(name);
  }

  static Fixture calculator(Path folder) throws IOException {
    return new Fixture(folder)
        .write("main/p/Calculator.java", CALCULATOR)
        .write("test/p/CalculatorTest.java", CALCULATOR_TEST);
  }

  static Options options(Object... namesAndValues) {
    Options options = new Options().set("threads", 1);
    for (int i = 0; i < namesAndValues.length; i += 2) {
      options.set((String) namesAndValues[i], namesAndValues[i + 1]);
    }
    return options;
  }

  static List<Path> files(Path root) throws IOException {
    if (!Files.exists(root)) {
      return List.of();
    }
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }

  /** Copies in a folder of {@code src/test/fixtures}, or the README's project, "example". */
  Fixture add(String name) throws IOException {
    if (name.equals("example")) {
      Path example = Path.of("../../integration-tests/fixtures/example/src");
      return copy(example.resolve("main/java"), "main").copy(example.resolve("test/java"), "test");
    }
    return copy(Path.of("src/test/fixtures", name), "");
  }

  Fixture copy(Path source, String into) throws IOException {
    for (Path file : files(source)) {
      write(Path.of(into).resolve(source.relativize(file)).toString(), Files.readString(file));
    }
    return this;
  }

  Fixture write(String path, String text) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    Files.writeString(folder.resolve(path), text);
    return this;
  }

  Fixture edit(String path, String from, String to) throws IOException {
    assertThat(read(path)).contains(from);
    return write(path, read(path).replace(from, to));
  }

  String read(String path) throws IOException {
    return Files.readString(folder.resolve(path));
  }

  /** The number of the one line that ends with this comment. */
  int line(String path, String comment) throws IOException {
    List<String> lines = read(path).lines().toList();
    List<String> marked = lines.stream().filter(line -> line.endsWith("// " + comment)).toList();
    assertThat(marked).hasSize(1);
    return lines.indexOf(marked.get(0)) + 1;
  }

  Project project() {
    List<Path> classpath =
        new ArrayList<>(List.of(Path.of("target/test-classes"), Path.of("target/classes")));
    classpath.addAll(JUNIT);
    return new Project(folder)
        .encoding("UTF-8")
        .sourceRoots(List.of(Path.of("main")))
        .testSourceRoots(List.of(Path.of("test")))
        .classDirectories(List.of(Path.of("target/classes")))
        .testClassDirectories(List.of(Path.of("target/test-classes")))
        .jvmArguments(List.of("-XX:TieredStopAtLevel=1"))
        .testClasspath(classpath);
  }

  Project compiled() throws IOException {
    Path classes = folder.resolve("target/classes");
    assertThat(compile(files(folder.resolve("main")), classes, List.of())).isEmpty();
    List<Path> classpath = new ArrayList<>(JUNIT);
    classpath.add(classes);
    assertThat(
            compile(
                files(folder.resolve("test")), folder.resolve("target/test-classes"), classpath))
        .isEmpty();
    return project();
  }

  /** Gives javac's errors. */
  static String compile(List<Path> sources, Path output, List<Path> classpath) throws IOException {
    for (Path old : files(output)) {
      Files.delete(old);
    }
    List<String> arguments =
        new ArrayList<>(
            List.of("-g", "-proc:none", "-encoding", "UTF-8", "-d", output.toString(), "-cp"));
    arguments.add(String.join(File.pathSeparator, classpath.stream().map(Path::toString).toList()));
    sources.forEach(source -> arguments.add(source.toString()));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    boolean compiles =
        sources.isEmpty()
            || ToolProvider.getSystemJavaCompiler()
                    .run(null, errors, errors, arguments.toArray(String[]::new))
                == 0;
    return compiles ? "" : errors.toString();
  }

  /** The text of the mutant's file, with the mutant written into it. */
  String mutated(Mutant mutant) throws IOException {
    String text = read(mutant.file());
    int lineStart = text.lines().limit(mutant.line() - 1).mapToInt(line -> line.length() + 1).sum();
    int start = text.offsetByCodePoints(lineStart, mutant.column() - 1);
    assertThat(text.substring(start)).startsWith(mutant.before());
    return text.substring(0, start)
        + mutant.after()
        + text.substring(start + mutant.before().length());
  }

  Result predict(Object... options) throws IOException {
    return Witness.predict(compiled(), options(options), this::log);
  }

  Result verify(Object... options) throws IOException {
    return Witness.verify(compiled(), options(options), this::log);
  }

  List<Mutant> mutants(Object... options) throws IOException {
    return Witness.mutants(compiled(), options(options), this::log);
  }

  void log(BuildLog.Level level, String line) {
    if (level != BuildLog.Level.DEBUG) {
      log.add(line);
    }
  }

  String console() {
    return String.join("\n", log);
  }

  JsonObject summary() throws IOException {
    return JsonParser.parseString(read("target/witness/summary.json")).getAsJsonObject();
  }

  List<Map<String, String>> table(String name) throws IOException {
    try (Reader in = Files.newBufferedReader(folder.resolve("target/witness/" + name + ".csv"))) {
      return CSVFormat.RFC4180.builder().setHeader().get().parse(in).stream()
          .map(CSVRecord::toMap)
          .toList();
    }
  }

  /** Each mutant as {@code line: after status evidence}. */
  List<String> verdicts() throws IOException {
    return table("mutants").stream()
        .map(
            row ->
                (row.get("line")
                        + ": "
                        + row.get("after").trim()
                        + " "
                        + row.get("status")
                        + " "
                        + row.get("evidence"))
                    .trim())
        .toList();
  }

  void git(String... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "git",
                "-c",
                "user.name=test",
                "-c",
                "user.email=test@example.org",
                "-c",
                "commit.gpgsign=false"));
    command.addAll(List.of(arguments));
    Process git =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(git.getInputStream().readAllBytes());
    assertThat(git.waitFor()).as(output).isZero();
  }

  Fixture committed() throws IOException, InterruptedException {
    write(".gitignore", "target\n");
    git("init", "-q");
    git("add", "-A");
    git("commit", "-qm", "Save");
    return this;
  }
}
