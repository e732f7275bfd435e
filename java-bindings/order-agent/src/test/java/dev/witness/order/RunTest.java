package dev.witness.order;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunTest {
  @TempDir Path path;
  private Folder folder;

  @BeforeEach
  void writeFolder() throws IOException {
    folder = new Folder(path).write("order.properties", "failFast=true");
    folder.write("test-order.txt", "\uFEFFp.Größe#x");
  }

  @Test
  void readsUtf8WithAByteOrderMark() {
    assertThat(start().order().methodRank("p.Größe", "x")).isZero();
  }

  @Test
  void eachRecordIsOneLineAndIsWrittenAtOnce() throws IOException {
    Run run = start();
    run.record("testng", "p.A", "two\twords", Outcome.PASS, 7);
    run.journal().note("Said\nonce.");
    run.journal().note("Said\nonce.");
    assertThat(folder.journal())
        .containsExactly("started", "test\tp.A#two words\tpass\t7", "note\tSaid once.");
  }

  @Test
  void aFailureStopsEveryJvmThatSharesTheFolder() {
    Run one = start();
    Run other = start();
    one.record("testng", "p.A", "x", Outcome.SKIP, 0);
    assertThat(other.failFast().shouldStop()).isFalse();
    one.record("testng", "p.A", "y", Outcome.FAIL, 0);
    assertThat(one.failFast().shouldStop()).isTrue();
    assertThat(other.failFast().shouldStop()).isTrue();
  }

  @Test
  void anEarlierBuildsMarkerStopsNothing() throws IOException {
    folder.write("failed");
    Files.setLastModifiedTime(path.resolve("failed"), FileTime.fromMillis(1_000_000));
    assertThat(start().failFast().shouldStop()).isFalse();
  }

  @Test
  void withoutFailFastAFailureStopsNothing() throws IOException {
    folder.write("order.properties", "failFast=false");
    Run run = start();
    run.record("testng", "p.A", "x", Outcome.FAIL, 0);
    assertThat(run.failFast().shouldStop()).isFalse();
    assertThat(path.resolve("failed")).doesNotExist();
  }

  @Test
  void aDamagedOrderLeavesTheUsualOneAndANote() throws IOException {
    Files.write(path.resolve("test-order.txt"), new byte[] {'p', (byte) 0xFF});
    assertThat(start().order().isEmpty()).isTrue();
    assertThat(folder.notes()).singleElement().asString().contains("test-order.txt", "usual order");
  }

  @Test
  void missingSettingsLeaveTheUsualOrderAndANote() throws IOException {
    Files.delete(path.resolve("order.properties"));
    assertThat(start().order().isEmpty()).isTrue();
    assertThat(folder.notes()).singleElement().asString().contains("order.properties");
  }

  @Test
  void aFlagThatIsNeitherTrueNorFalseKeepsItsDefault() throws IOException {
    folder.write("order.properties", "classOrder=no");
    assertThat(start().ordersClasses()).isTrue();
    assertThat(folder.notes()).singleElement().asString().contains("classOrder", "'no'");
  }

  @Test
  void aJournalThatCannotBeWrittenDoesNotPreventStopping() throws IOException {
    folder.write("journal", "a file where the directory belongs");
    Run run = start();
    run.record("testng", "p.A", "x", Outcome.FAIL, 0);
    assertThat(run.failFast().shouldStop()).isTrue();
  }

  @Test
  void classesAreOrderedOnlyIfThatIsAskedForAndThereIsAnOrder() throws IOException {
    folder.write("order.properties", "classOrder=false");
    assertThat(start().ordersClasses()).isFalse();
    folder.write("test-order.txt");
    assertThat(start().ordersClasses()).isFalse();
    folder.write("order.properties");
    assertThat(start().ordersClasses()).isFalse();
  }

  @Test
  void aSecondFrameworkIsNoted() throws IOException {
    Run run = start();
    run.record("testng", "p.A", "x", Outcome.PASS, 0);
    run.record("testng", "p.A", "y", Outcome.PASS, 0);
    assertThat(folder.notes()).isEmpty();
    run.record("junit-jupiter", "p.B", "x", Outcome.PASS, 0);
    assertThat(folder.notes()).singleElement().asString().contains("Several test engines");
  }

  private Run start() {
    return new Run(path.toFile());
  }
}
