package dev.witness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.assertj.core.api.SoftAssertions;

/**
 * The text files that one test case produces, to be compared with a committed folder. They are also
 * left under {@code target/snapshots}, for a diff tool.
 */
final class Snapshots {
  static final Path ROOT = Path.of("src/test/snapshots");
  static final boolean UPDATES = Boolean.getBoolean("snapshots.update");
  static final String HOW_TO_UPDATE =
      "If the change is intended, run: mvn -pl java-bindings/api -am package -Dtest=SnapshotTest"
          + " -Dsurefire.failIfNoSpecifiedTests=false -Dsnapshots.update=true";
  static final String NEEDS_JDK_17 =
      "The probabilities were recorded on JDK 17, and differ a little on other JDKs.";

  private final Map<String, String> texts = new TreeMap<>();

  Snapshots add(String name, String text) {
    texts.put(name, text.endsWith("\n") ? text : text + "\n");
    return this;
  }

  /** Compares the files with a folder under {@link #ROOT}, after rewriting it if so asked. */
  void check(String name) throws IOException {
    if (UPDATES) {
      writeTo(ROOT.resolve(name));
    }
    compare(ROOT.resolve(name), name, HOW_TO_UPDATE);
  }

  /** Compares the files with what a release gave. No flag rewrites that folder. */
  void checkPromise(Path folder) throws IOException {
    compare(
        folder,
        "released/" + folder.getFileName(),
        "A release gave this, and its users rely on it. Change the code, not the file.");
  }

  private void compare(Path expected, String name, String remedy) throws IOException {
    Path actual = Path.of("target/snapshots", name);
    writeTo(actual);
    List<String> committed =
        Fixture.files(expected).stream().map(file -> relative(expected, file)).toList();
    assertThat(committed)
        .as("The files of %s. %s", expected, remedy)
        .containsExactlyInAnyOrderElementsOf(texts.keySet());
    SoftAssertions.assertSoftly(
        softly ->
            committed.forEach(
                file ->
                    softly
                        .assertThat(actual.resolve(file))
                        .as(remedy)
                        .usingCharset(UTF_8)
                        .hasSameTextualContentAs(expected.resolve(file), UTF_8)));
  }

  static String relative(Path folder, Path file) {
    return folder.relativize(file).toString().replace('\\', '/');
  }

  static void empty(Path folder) throws IOException {
    for (Path file : Fixture.files(folder)) {
      Files.delete(file);
    }
  }

  private void writeTo(Path folder) throws IOException {
    empty(folder);
    for (Map.Entry<String, String> text : texts.entrySet()) {
      new Fixture(folder).write(text.getKey(), text.getValue());
    }
  }
}
