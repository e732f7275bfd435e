package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;

/**
 * Helps to check the order of tests. Each test of an {@code order} fixture appends its name to
 * {@code ran.txt} when it runs.
 */
final class Ordering {
  /**
   * The test that must run first after {@link #changeTheCode}. It alone runs the changed line, and
   * in alphabetical order it would not be first.
   */
  static final String FIRST = "fixture.BetaTest#b";

  private Ordering() {}

  static void changeTheCode(Build build) throws IOException {
    build.edit("src/main/java/fixture/Numbers.java", "> 0", ">= 1");
  }

  /** Returns the tests that ran since the last call, in order. */
  static List<String> takeRun(Build build) throws IOException {
    List<String> ran = build.lines("ran.txt");
    Files.delete(build.folder.resolve("ran.txt"));
    return ran;
  }

  /**
   * Asserts that each test ran as often as in a plain run, that classes and methods ran in
   * WITNESS's order, and that a class that declares its own order kept it.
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
