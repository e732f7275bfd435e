package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;

/** What the tests of an order fixture wrote down as they ran. */
final class Ordering {
  /** Only {@code BetaTest#b} runs the changed line, and by name it would not be first. */
  static final String FIRST = "fixture.BetaTest#b";

  private Ordering() {}

  static void changeTheCode(Build build) throws IOException {
    build.edit("src/main/java/fixture/Numbers.java", "> 0", ">= 1");
  }

  static List<String> takeRun(Build build) throws IOException {
    List<String> ran = build.lines("ran.txt");
    Files.delete(build.folder.resolve("ran.txt"));
    return ran;
  }

  /**
   * Each test ran as often as in a plain run, classes and methods in our order, and the user's own
   * order won.
   */
  static void assertFollowed(Build build, String reports) throws IOException {
    List<String> ran = takeRun(build);
    List<String> plain = build.lines("sample-ran.txt");
    List<String> order = build.lines(reports + "/test-order.txt");
    assertThat(ran).startsWith(FIRST).containsExactlyInAnyOrderElementsOf(plain);
    assertThat(classes(ran)).isEqualTo(classes(order));
    for (String test : order) {
      String prefix = test.split("#")[0] + "#";
      assertThat(methods(ran, prefix))
          .isEqualTo(methods(prefix.contains("Explicit") ? plain : order, prefix));
    }
  }

  private static List<String> classes(List<String> tests) {
    return tests.stream().map(test -> test.split("[#$]")[0]).distinct().toList();
  }

  private static List<String> methods(List<String> tests, String prefix) {
    return tests.stream().filter(test -> test.startsWith(prefix)).distinct().toList();
  }
}
