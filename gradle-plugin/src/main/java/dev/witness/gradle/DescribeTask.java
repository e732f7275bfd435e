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
 * The task {@code witnessDescribe}, which writes down how this project is compiled so that the
 * projects that depend on it can mutate its code. They read its public properties by name, because
 * each project may have loaded the plugin in its own class loader.
 */
@UntrackedTask(because = "it only writes down settings, which is quicker than hashing them")
public abstract class DescribeTask extends WitnessTask {
  private final JavaCode code = getProject().getObjects().newInstance(JavaCode.class);

  /** Only Gradle calls this constructor. */
  @SuppressWarnings("this-escape")
  public DescribeTask() {}

  @Internal
  protected final JavaCode getCode() {
    return code;
  }

  /** Returns the folder that the description is written to. */
  @Internal
  public final File getWorkDirectory() {
    return getLayout().getBuildDirectory().dir(WORK).get().getAsFile();
  }

  /** Returns the sources and settings that decide this project's mutants. */
  @Internal
  public final FileCollection getMutatedFiles() {
    return getLayout().files(code.getSourceRoots(), getSettingsFile());
  }

  /** Returns the file in which this project's own analysis stores its results. */
  @Internal
  public final List<File> getStoredResults() {
    return List.of(reportsDirectory().resolve(Witness.storedResults(options())).toFile());
  }

  /**
   * Returns the file that other tasks take as an input in place of the description, whose absolute
   * paths would defeat the build cache.
   */
  @OutputFile
  protected final File getSettingsFile() {
    return new File(getWorkDirectory(), "settings.txt");
  }

  @Override
  final void run() {
    Witness.describe(
        options().skips() ? folders() : code.withCompiler(folders()), options(), logOf(this));
    try {
      Files.writeString(getSettingsFile().toPath(), portableSettings(code.compilerSettings()));
    } catch (IOException e) {
      throw new WitnessException(
          "Cannot write "
              + getSettingsFile()
              + ". Check that its folder is writable and the disk is not full.",
          e);
    }
  }
}
