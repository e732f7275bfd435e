package dev.witness.gradle;

import dev.witness.Witness;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.UntrackedTask;

/** The task {@code witnessReport}, which joins the results of projects and shards. */
@UntrackedTask(because = "it joins whatever results it finds, which is quicker than hashing them")
public abstract class ReportTask extends WitnessTask {
  /** Only Gradle calls this constructor. */
  public ReportTask() {}

  @Internal
  protected abstract ConfigurableFileCollection getFolders();

  @Override
  final void run() {
    Witness.report(folders(), JavaCode.paths(getFolders()), options(), logOf(this));
  }
}
