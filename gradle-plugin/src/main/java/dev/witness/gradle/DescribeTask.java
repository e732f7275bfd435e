package dev.witness.gradle;

import dev.witness.Witness;
import dev.witness.WitnessException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.OutputFile;
import org.gradle.api.tasks.UntrackedTask;

/**
 * {@code witnessDescribe}. Other projects read its public properties by name, since each may have
 * loaded the plugin for itself.
 */
@UntrackedTask(because = "it only writes down settings, which is quicker than hashing them")
public abstract class DescribeTask extends WitnessTask {
  private final JavaCode code = getProject().getObjects().newInstance(JavaCode.class);

  /** For Gradle. */
  @SuppressWarnings("this-escape")
  public DescribeTask() {}

  @Internal
  protected final JavaCode getCode() {
    return code;
  }

  /** Where the description goes. */
  @Internal
  public final File getWorkDirectory() {
    return getLayout().getBuildDirectory().dir(WORK).get().getAsFile();
  }

  /** What decides this project's mutants. */
  @Internal
  public final FileCollection getMutatedFiles() {
    return getLayout().files(code.getSourceRoots(), getSettingsFile());
  }

  /** Where this project's own run stores its results. */
  @Internal
  public final List<File> getStoredResults() {
    return List.of(reportsDirectory().resolve(Witness.storedResults(options())).toFile());
  }

  /** Stands for the description as an input, since that holds absolute paths. */
  @OutputFile
  protected final File getSettingsFile() {
    return new File(getWorkDirectory(), "settings.txt");
  }

  @Override
  final void run() {
    Witness.describe(
        options().skips() ? folders() : code.withCompiler(folders()), options(), logOf(this));
    try {
      Files.writeString(getSettingsFile().toPath(), settings(code.compilerSettings()));
    } catch (IOException e) {
      throw new WitnessException(
          "Cannot write "
              + getSettingsFile()
              + ". Check that its folder is writable and the disk is not full.",
          e);
    }
  }
}
