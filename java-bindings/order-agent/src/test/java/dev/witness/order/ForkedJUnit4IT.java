package dev.witness.order;

import static dev.witness.order.samples.Launch.Way.JUNIT4;
import static dev.witness.order.samples.Launch.Way.PLATFORM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.samples.JUnit4Samples;
import org.junit.jupiter.api.Test;

class ForkedJUnit4IT extends ForkedFramework {
  ForkedJUnit4IT() {
    super(JUnit4Samples.class, JUNIT4);
  }

  @Test
  void methodsFollowTheOrderUnderEveryRunner() throws Exception {
    fork.order(
        "Legacy#testB",
        "Legacy#testA",
        "Sets#b",
        "Sets#a",
        "Outer$One#a",
        "Outer$Two#a",
        "Adapted#b",
        "Adapted#a");
    assertThat(fork.run(JUNIT4, "Assuming", "Legacy", "Sets", "Outer", "Adapted"))
        .containsExactly(
            "Assuming#a",
            "Legacy#testB",
            "Legacy#testA",
            "Sets#b",
            "Sets#a",
            "Sets#b",
            "Sets#a",
            "Outer$One#a",
            "Outer$Two#a",
            "Adapted#b",
            "Adapted#a");
    assertThat(fork.results())
        .containsExactly(
            "Assuming#a skip",
            "Legacy#testB pass",
            "Legacy#testA pass",
            "Sets#b pass",
            "Sets#a pass",
            "Sets#b pass",
            "Sets#a pass",
            "Outer$One#a pass",
            "Outer$Two#a pass",
            "Adapted#b pass",
            "Adapted#a pass");
  }

  @Test
  void vintageOrdersClassesAndRecordsEachTestOnce() throws Exception {
    fork.order("Plain#b", "Plain#a", "Outer$Two#a", "Outer$One#a");
    assertThat(fork.run(PLATFORM, "Outer", "Plain"))
        .containsExactly("Plain#b", "Plain#a", "Outer$Two#a", "Outer$One#a");
    assertThat(fork.results())
        .containsExactly("Plain#b pass", "Plain#a pass", "Outer$Two#a pass", "Outer$One#a pass");
  }

  @Test
  void theUsersOrderWins() throws Exception {
    fork.order(
        "Fixed#b",
        "Fixed#a",
        "Reversed#a",
        "Reversed#b",
        "Legacy#testB",
        "Legacy#testA",
        "Plain#b",
        "Plain#a");
    assertThat(fork.run(JUNIT4, "Fixed", "Reversed", "Listed"))
        .containsExactly(
            "Fixed#a",
            "Fixed#b",
            "Reversed#b",
            "Reversed#a",
            "Plain#b",
            "Plain#a",
            "Legacy#testB",
            "Legacy#testA");
    assertThat(fork.notes())
        .containsExactlyInAnyOrder(
            "The methods of Fixed keep their order, because of @FixMethodOrder.",
            "The methods of Reversed keep their order, because of the class's own runner.",
            "The classes in Listed keep their order, because of @SuiteClasses.");
  }

  @Test
  void aJUnit3FailureStopsItsClass() throws Exception {
    fork.order("Legacy#testB", "Legacy#testA");
    fork.failing("Legacy#testB");
    assertThat(fork.run(JUNIT4, "Legacy")).containsExactly("Legacy#testB");
    assertThat(fork.results()).containsExactly("Legacy#testB fail", "Legacy#testA skip");
  }
}
