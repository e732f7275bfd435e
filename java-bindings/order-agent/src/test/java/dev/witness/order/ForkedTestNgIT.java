package dev.witness.order;

import static dev.witness.order.samples.Launch.Way.TESTNG;
import static dev.witness.order.samples.Launch.Way.TESTNG_FILE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.samples.TestNgSamples;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForkedTestNgIT {
  private Fork fork;

  @BeforeEach
  void prepare(@TempDir Path temporary) throws Exception {
    fork = new Fork(temporary, TestNgSamples.class);
  }

  @Test
  void prioritiesAndDependenciesWinAndTheOrderSettlesTheRest() throws Exception {
    fork.order("Bound#late", "Bound#c", "Bound#b", "Bound#a", "Plain#b", "Plain#a");
    assertThat(fork.run(TESTNG, "Plain", "Bound"))
        .containsExactly("Bound#b", "Bound#a", "Bound#c", "Bound#late", "Plain#b", "Plain#a");
    assertThat(fork.notes()).singleElement().asString().contains("priorities", "Bound");
  }

  @Test
  void aSuiteFileKeepsWhatItLists() throws Exception {
    fork.order("Expecting#c", "Expecting#b", "Expecting#a", "Expecting#d", "Plain#b", "Plain#a");
    assertThat(fork.run(TESTNG_FILE, "Plain", "Expecting"))
        .containsExactly(
            "Plain#a", "Plain#b", "Expecting#c", "Expecting#b", "Expecting#a", "Expecting#d");
    assertThat(fork.notes()).filteredOn(note -> note.endsWith("the suite file.")).hasSize(2);
  }

  @Test
  void testsThatExpectExceptionsOrDependOnTheFailureAreSkipped() throws Exception {
    fork.order("Expecting#a", "Expecting#b", "Expecting#c", "Expecting#d");
    fork.failing("Expecting#a");
    assertThat(fork.run(TESTNG, "Expecting")).containsExactly("Expecting#a");
    assertThat(fork.results())
        .containsExactly(
            "Expecting#a fail", "Expecting#b skip", "Expecting#c skip", "Expecting#d skip");
  }

  @Test
  void aFailureStopsTheRestButNotTheTearDown() throws Exception {
    fork.order("Prepared#b", "Prepared#c", "Prepared#a", "Plain#b", "Plain#a");
    fork.failing("Prepared#c");
    assertThat(fork.run(TESTNG, "Prepared", "Plain"))
        .containsExactly("Prepared#setUp", "Prepared#b", "Prepared#c", "Prepared#tearDown");
    assertThat(fork.results())
        .startsWith("Prepared#b pass", "Prepared#c fail", "Prepared#a skip")
        .contains("Plain#a skip", "Plain#b skip")
        .hasSize(5);
  }

  @Test
  void laterClassesAreNotEvenSetUp() throws Exception {
    fork.order("Plain#b", "Plain#a", "Prepared");
    fork.failing("Plain#b");
    assertThat(fork.run(TESTNG, "Plain", "Prepared")).containsExactly("Plain#b");
  }

  @Test
  void aFailedSetUpIsTheClassesFailure() throws Exception {
    fork.order("Prepared", "Plain");
    fork.failing("Prepared#setUp");
    assertThat(fork.run(TESTNG, "Prepared", "Plain")).noneMatch(name -> name.startsWith("Plain"));
    assertThat(fork.results()).startsWith("Prepared#* fail");
  }

  @Test
  void failuresInATestsOwnRunsAreNotTheBuilds() throws Exception {
    fork.order("Launching#b", "Launching#a");
    assertThat(fork.run(TESTNG, "Launching")).containsExactly("Launching#b", "Launching#a");
    assertThat(fork.results()).containsExactly("Launching#b pass", "Launching#a pass");
  }
}
