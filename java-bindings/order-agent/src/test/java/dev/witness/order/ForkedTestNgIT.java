package dev.witness.order;

import static dev.witness.order.samples.Launch.Way.TESTNG;
import static dev.witness.order.samples.Launch.Way.TESTNG_FILE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.samples.TestNgSamples;
import org.junit.jupiter.api.Test;

class ForkedTestNgIT extends ForkedFramework {
  ForkedTestNgIT() {
    super(TestNgSamples.class, TESTNG);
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
}
