package dev.witness.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.Dependency;
import org.gradle.api.tasks.TaskProvider;
import org.gradle.util.GradleVersion;

/**
 * Another project of this build that applies the plugin. Its files are learnt by resolving a
 * configuration and its tasks are named by path, which is all that isolated projects allow.
 */
final class OtherProject {
  /** This configuration has no attributes, so no dependency of the build's own can select it. */
  private static final String CONFIGURATION = "witnessElements";

  private final String path;
  private final File digest;
  private final File results;

  private OtherProject(String path, File digest, File results) {
    this.path = path;
    this.digest = digest;
    this.results = results;
  }

  /** Lets the other projects find this one's files. */
  static void publish(Project project, TaskProvider<DescribeTask> describe) {
    Configuration files = project.getConfigurations().create(CONFIGURATION);
    files.setDescription("Tells the WITNESS tasks of other projects where this one's files are.");
    files.setCanBeResolved(false);
    if (GradleVersion.current().getBaseVersion().compareTo(GradleVersion.version("9.0")) < 0) {
      // Gradle 8 adds the artifacts of visible configurations to what the assemble task builds.
      files.setVisible(false);
    }
    files.getOutgoing().artifact(project.provider(() -> describe.get().getDigestFile()));
    files.getOutgoing().artifact(project.provider(() -> describe.get().storedResults()));
  }

  /** Returns those of the projects at these paths that apply the plugin to Java code. */
  static List<OtherProject> find(Project project, Collection<String> paths) {
    List<OtherProject> found = new ArrayList<>();
    for (String path : paths) {
      Dependency dependency =
          project.getDependencies().project(Map.of("path", path, "configuration", CONFIGURATION));
      // Each has a configuration of its own, because projects of the same name would conflict.
      List<File> files =
          new ArrayList<>(
              project
                  .getConfigurations()
                  .detachedConfiguration(dependency)
                  .getIncoming()
                  .artifactView(view -> view.setLenient(true))
                  .getFiles()
                  .getFiles());
      if (files.size() == 2) {
        int digest = files.get(0).getName().equals(DescribeTask.DIGEST) ? 0 : 1;
        found.add(new OtherProject(path, files.get(digest), files.get(1 - digest)));
      }
    }
    return found;
  }

  static String taskPath(String project, String task) {
    return (project.equals(":") ? "" : project) + ":" + task;
  }

  String path() {
    return path;
  }

  String task(String name) {
    return taskPath(path, name);
  }

  /** Returns the file that changes whenever the project's mutants may. */
  File digest() {
    return digest;
  }

  /** Returns the file in which the project's own analysis stores its results. */
  File results() {
    return results;
  }

  File workDirectory() {
    return digest.getParentFile();
  }

  File buildDirectory() {
    return workDirectory()
        .toPath()
        .resolve(WitnessTask.WORK.replaceAll("[^/]+", ".."))
        .normalize()
        .toFile();
  }
}
