package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each fault ends in a clean run's verdicts or a clear error, and leaves the model and no process.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
class FaultsTest {
  private static final List<String> CLEAN =
      List.of(
          "5: a % b killed executed",
          "5: a * b killed executed",
          "5: a - b killed executed",
          "5: a / b killed executed",
          "9: +n survived executed",
          "9: ~n survived executed");
  private static final String RESULTS = "target/witness/all.witness-results";

  @TempDir Path folder;
  private Fixture fixture;
  private Project project;
  private byte[] model;

  @BeforeEach
  void compile() throws IOException {
    fixture = Fixture.copyOf("faults", folder);
    project = fixture.compiled();
    try (InputStream shipped = Witness.class.getResourceAsStream("bundled/witness.model")) {
      model = shipped.readAllBytes();
    }
    Files.write(folder.resolve("witness.model"), model);
  }

  @AfterEach
  void theModelIsIntactAndNothingIsLeft() throws IOException {
    List<ProcessHandle> left = ProcessHandle.current().descendants().toList();
    left.forEach(ProcessHandle::destroyForcibly);
    assertThat(left).isEmpty();
    assertThat(folder.resolve("witness.model")).hasBinaryContent(model);
    assertThat(Fixture.files(folder)).noneMatch(file -> file.toString().endsWith("partial"));
  }

  private void verify() {
    Witness.verify(project, Fixture.options(), fixture::log);
  }

  private void verifiesCleanly() throws IOException {
    verify();
    assertThat(fixture.verdicts()).containsExactlyInAnyOrderElementsOf(CLEAN);
  }

  private void awaitFile(String name) throws InterruptedException {
    while (!Files.exists(folder.resolve(name))) {
      Thread.sleep(2);
    }
  }

  /** The paused test's JVM, and the process that the test started. */
  private List<ProcessHandle> paused() throws Exception {
    awaitFile("paused");
    return Stream.of(fixture.read("paused").split(" "))
        .map(id -> ProcessHandle.of(Long.parseLong(id)).orElseThrow())
        .toList();
  }

  private void awaitEnd(List<ProcessHandle> processes) throws Exception {
    // An orphan that nobody reaps counts as alive, but has no command.
    while (processes.stream().anyMatch(process -> process.info().command().isPresent())) {
      Thread.sleep(10);
    }
    Files.deleteIfExists(folder.resolve("paused"));
  }

  /** Each build starts on what the last one left, and gets a step further. */
  @Test
  void aBuildThatIsKilledAtAnyStepLeavesNoProcessAndTheNextRecovers() throws Exception {
    killOnceItWrites("target/witness-work/witness-runtime.jar");
    killOnceItWrites("target/witness-work/instrumented.jar");
    for (String step : List.of("probe", "execution")) {
      fixture.write("pause-in-" + step, "");
      Process build = ForkedBuild.start(fixture, "verify");
      List<ProcessHandle> processes = paused();
      build.destroyForcibly().waitFor();
      awaitEnd(processes);
    }
    killOnceItWrites(RESULTS);
    verifiesCleanly();
  }

  private void killOnceItWrites(String file) throws Exception {
    Process build = ForkedBuild.start(fixture, "verify");
    awaitFile(file);
    build.destroyForcibly().waitFor();
  }

  @Test
  void aKilledWorkerIsAnErrorInTheProbeAndNoKillInExecution() throws Exception {
    fixture.write("pause-in-probe", "");
    CompletableFuture<Void> probing = CompletableFuture.runAsync(this::verify);
    List<ProcessHandle> processes = paused();
    processes.get(0).destroyForcibly();
    assertThatThrownBy(probing::get).hasMessageContainingAll("JVM was killed", "run again");
    awaitEnd(processes);

    fixture.write("pause-in-execution", "");
    CompletableFuture<Void> executing = CompletableFuture.runAsync(this::verify);
    processes = paused();
    processes.get(0).destroyForcibly();
    executing.get();
    awaitEnd(processes);
    assertThat(fixture.verdicts()).containsExactlyInAnyOrderElementsOf(CLEAN);
  }

  @Test
  void aSecondRunWaitsForTheFirst() throws Exception {
    fixture.write("pause-in-probe", "");
    Process first = ForkedBuild.start(fixture, "verify");
    List<ProcessHandle> processes = paused();
    BuildLog resumeFirst =
        (level, line) -> {
          if (line.startsWith("Waiting for another WITNESS run")) {
            assertThat(folder.resolve("paused").toFile().delete()).isTrue();
          }
        };
    Witness.verify(project, Fixture.options(), resumeFirst);
    assertThat(folder.resolve("paused")).doesNotExist();
    assertThat(ForkedBuild.outcomes(first)).containsExactly("done");
    awaitEnd(processes);
    assertThat(fixture.verdicts()).containsExactlyInAnyOrderElementsOf(CLEAN);
  }

  @Test
  void aFullDiskIsNamedAtEveryStep() throws Exception {
    Process build =
        ForkedBuild.start(
            fixture,
            "verify",
            "100:Mutating",
            "100:Compiling",
            "100:Running 1 test",
            "100:Running 6 mutants");
    List<String> errors = ForkedBuild.outcomes(build);
    assertThat(errors).hasSize(4).allMatch(error -> error.contains("File too large"));

    fixture.write("fill-disk-in-probe", "");
    assertThatThrownBy(this::verify).hasMessageContainingAll("Cannot write", "disk");
    Files.deleteIfExists(folder.resolve(".witness/outcomes"));
    fixture.write("fill-disk-in-execution", "");
    verifiesCleanly();
    assertThat(folder.resolve("fill-disk-in-execution")).doesNotExist();
  }

  @Test
  void aFullDiskInTrainingLeavesTheOldModel() throws Exception {
    // A library swallows half the results, so a trained model beats the shipped one.
    StringBuilder sums = new StringBuilder("class Sums {\n");
    StringBuilder tests = new StringBuilder("class SumsTest {\n  void check(int n) {\n");
    for (int i = 0; i < 30; i++) {
      sums.append("  static int sum%d(int a, int b) { return a + b; }\n".formatted(i));
      String check = i % 2 == 0 ? "0, Math.multiplyExact(0, %s)" : "n + 3, %s";
      tests.append("org.junit.jupiter.api.Assertions.assertEquals(");
      tests.append(check.formatted("Sums.sum" + i + "(n, 3)")).append(");\n");
    }
    tests.append("}\n");
    for (int n = 5; n < 9; n++) {
      tests.append("  @org.junit.jupiter.api.Test void with%d() { check(%<d); }\n".formatted(n));
    }
    fixture.write("main/Sums.java", sums + "}").write("test/SumsTest.java", tests + "}").compiled();
    Process build = ForkedBuild.start(fixture, "train", model.length / 2 + ":Mutating");
    assertThat(ForkedBuild.outcomes(build))
        .singleElement()
        .asString()
        .contains("Cannot write", "witness.model", "disk");
  }

  @Test
  void anUnusableFolderIsNamedAndOnlyTheHistoryIsOptional() throws IOException {
    for (String name : List.of("target/witness-work", "target/witness")) {
      fixture.write(name, "a file");
      assertThatThrownBy(this::verify)
          .hasMessageContainingAll(folder.resolve(name) + " is a file", "Move or delete it");
      Files.delete(folder.resolve(name));
    }
    fixture.write("history", "a file");
    Witness.verify(project, Fixture.options("historyDirectory", "history"), fixture::log);
    assertThat(fixture.verdicts()).containsExactlyInAnyOrderElementsOf(CLEAN);
    assertThat(fixture.console()).contains("history is a file", "The results are whole");
  }

  @Test
  void damagedFilesAreRebuiltOrNamedAndNeverRun() throws IOException {
    verifiesCleanly();
    ByteArrayOutputStream trap = new ByteArrayOutputStream();
    new ObjectOutputStream(trap).writeObject(new Trap(folder.resolve("sprung").toString()));
    UnaryOperator<byte[]> cut = bytes -> Arrays.copyOf(bytes, bytes.length / 2);
    for (UnaryOperator<byte[]> damage : List.of(cut, FaultsTest::flip, b -> trap.toByteArray())) {
      Path own = Files.write(folder.resolve("witness.model"), damage.apply(model));
      assertThatThrownBy(this::verify)
          .hasMessageContainingAll("witness.model cannot be used", "damaged", "Restore the file");
      assertThat(own).hasBinaryContent(damage.apply(model));
      Files.write(own, model);

      damageAll(damage);
      assertThatThrownBy(() -> Witness.report(project, List.of(), Fixture.options(), fixture::log))
          .hasMessageContainingAll(RESULTS + " is damaged", "again");
      fixture.log.clear();
      verifiesCleanly();
      assertThat(fixture.console()).contains("outcomes is damaged, so it will be rebuilt");
    }
    damageAll(cut);
    Witness.prioritize(project, () -> project, Fixture.options(), fixture::log);
    assertThat(fixture.console()).contains("matrix is damaged, so it will be rebuilt");
    assertThat(fixture.read("target/witness/test-order.txt").lines())
        .containsExactlyInAnyOrder("p.NumbersTest#adds", "p.NumbersTest#negates");
    assertThat(folder.resolve("sprung")).doesNotExist();
  }

  private void damageAll(UnaryOperator<byte[]> damage) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String name : List.of(".witness", "target/witness", "target/witness-work")) {
      files.addAll(Fixture.files(folder.resolve(name)));
    }
    for (Path file : files) {
      Files.write(file, damage.apply(Files.readAllBytes(file)));
    }
  }

  private static byte[] flip(byte[] bytes) {
    byte[] flipped = Arrays.copyOf(bytes, Math.max(1, bytes.length));
    flipped[bytes.length / 2] ^= 1;
    return flipped;
  }

  @Test
  void aTestThatReadsInputAndPrintsRepliesSteersNothing() throws IOException {
    fixture.write("chatter", "");
    verifiesCleanly();
  }

  /** Leaves a file if Java's serialisation ever reads it. */
  private static final class Trap implements Serializable {
    private static final long serialVersionUID = 1;
    private final String file;

    Trap(String file) {
      this.file = file;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      Files.createFile(Path.of(file));
    }
  }
}
