package dev.witness.maven;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** Finds the modules of this build whose code a module's tests can reach. */
final class Reactor {
  private static final String OFFERED = "witness.offered";

  private Reactor() {}

  /** Marks a module as described by this build. What an earlier build left does not count. */
  static void offer(MavenProject module, Path workDirectory) {
    module.setContextValue(OFFERED, workDirectory);
  }

  /** Returns the upstream modules' work directories, in the order of the class path. */
  static List<Path> upstream(MavenSession session, MavenProject module) {
    List<Path> folders = new ArrayList<>();
    for (Artifact artifact : module.getArtifacts()) {
      if (Description.isOnClasspath(artifact) && !artifact.hasClassifier()) {
        session.getProjects().stream()
            .filter(other -> makes(other, artifact))
            .map(other -> (Path) other.getContextValue(OFFERED))
            .filter(Objects::nonNull)
            .forEach(folders::add);
      }
    }
    return folders;
  }

  private static boolean makes(MavenProject module, Artifact artifact) {
    return module.getGroupId().equals(artifact.getGroupId())
        && module.getArtifactId().equals(artifact.getArtifactId())
        && module.getVersion().equals(artifact.getBaseVersion());
  }
}
