package dev.witness.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.samples.Launch;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests of what must hold under every framework. Each framework's sample has the classes that they
 * name.
 */
abstract class ForkedFramework {
  Fork fork;

  private final Class<?> sample;
  private final Launch.Way way;

  ForkedFramework(Class<?> sample, Launch.Way way) {
    this.sample = sample;
    this.way = way;
  }

  @BeforeEach
  void prepare(@TempDir Path temporary) throws Exception {
    fork = new Fork(temporary, sample);
  }

  @Test
  void aFailureStopsTheRestButNotTheTearDown() throws Exception {
    fork.order("Prepared#b", "Prepared#c", "Prepared#a", "Plain#b", "Plain#a");
    fork.failing("Prepared#c");
    assertThat(fork.run(way, "Prepared", "Plain"))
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
    assertThat(fork.run(way, "Plain", "Prepared")).containsExactly("Plain#b");
  }

  @Test
  void aFailedSetUpIsTheClassesFailure() throws Exception {
    fork.order("Prepared", "Plain");
    fork.failing("Prepared#setUp");
    assertThat(fork.run(way, "Prepared", "Plain")).noneMatch(name -> name.startsWith("Plain"));
    assertThat(fork.results()).startsWith("Prepared#* fail");
  }

  @Test
  void failuresInATestsOwnRunsAreNotTheBuilds() throws Exception {
    fork.order("Launching#b", "Launching#a");
    assertThat(fork.run(way, "Launching")).containsExactly("Launching#b", "Launching#a");
    assertThat(fork.results()).containsExactly("Launching#b pass", "Launching#a pass");
  }
}
