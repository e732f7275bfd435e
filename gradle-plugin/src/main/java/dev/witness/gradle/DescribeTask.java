package dev.witness.gradle;

import dev.witness.Witness;
import dev.witness.WitnessException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.OutputFile;
import org.gradle.api.tasks.UntrackedTask;

/**
 * The task {@code witnessDescribe}, which writes down how this project is compiled so that the
 * projects that depend on it can mutate its code.
 */
@UntrackedTask(because = "it only writes down settings and a digest")
public abstract class DescribeTask extends WitnessTask {
  static final String DIGEST = "digest.txt";

  private final JavaCode code = getProject().getObjects().newInstance(JavaCode.class);

  /** Only Gradle calls this constructor. */
  @SuppressWarnings("this-escape")
  public DescribeTask() {}

  @Internal
  protected final JavaCode getCode() {
    return code;
  }

  /** Returns the file in which this project's own analysis stores its results. */
  final File storedResults() {
    return reportsDirectory().resolve(Witness.storedResults(options())).toFile();
  }

  /**
   * Returns the file with a digest of the sources and settings that decide this project's mutants.
   * Other tasks take it as an input in place of the description, whose absolute paths would defeat
   * the build cache.
   */
  @OutputFile
  protected final File getDigestFile() {
    return getLayout().getBuildDirectory().file(WORK + "/" + DIGEST).get().getAsFile();
  }

  @Override
  final void run() {
    Witness.describe(
        options().skips() ? folders() : code.withCompiler(folders()), options(), logOf(this));
    try {
      Set<String> sources = new TreeSet<>();
      for (Map.Entry<Path, String> source :
          JavaCode.files(code.getSources().getAsFileTree(), ".java").entrySet()) {
        sources.add(source.getValue() + " " + Digest.of(Files.readAllBytes(source.getKey())));
      }
      Files.writeString(getDigestFile().toPath(), digest(code.compilerSettings() + sources));
    } catch (IOException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE,
          "Cannot write a digest of the sources to "
              + getDigestFile()
              + " ("
              + e
              + "). Check that they are readable and its folder is writable.",
          e);
    }
  }
}
