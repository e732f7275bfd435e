package dev.witness.gradle;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.gradle.api.Project;
import org.gradle.api.artifacts.component.ComponentIdentifier;
import org.gradle.api.artifacts.component.ProjectComponentIdentifier;
import org.gradle.api.artifacts.result.ResolutionResult;
import org.gradle.api.artifacts.result.ResolvedComponentResult;
import org.gradle.api.tasks.SourceSet;

/**
 * Connects an analysis task to its upstream modules: the projects of this build that are on the
 * class paths of its test suites.
 */
final class UpstreamModules {
  /** The table that maps each project to those whose analyses it runs after. */
  private static final String RUNS_AFTER = "witnessOrder";

  private final Project project;
  private final AnalysisTask task;
  private List<OtherProject> modules;

  private UpstreamModules(Project project, AnalysisTask task) {
    this.project = project;
    this.task = task;
  }

  static void connect(Project project, AnalysisTask task, boolean verify) {
    UpstreamModules upstream = new UpstreamModules(project, task);
    task.mustRunAfter(WitnessPlugin.DESCRIBE);
    task.dependsOn(upstream.each(other -> other.task(WitnessPlugin.DESCRIBE)));
    task.getUpstreamModules().set(project.provider(upstream.each(OtherProject::workDirectory)));
    task.getUpstreamFiles().from(upstream.each(OtherProject::digest));
    if (verify) {
      task.mustRunAfter(upstream.each(upstream::earlierAnalyses));
      task.getUpstreamFiles()
          .from(upstream.each(other -> upstream.canFollow(other) ? other.results() : List.of()));
    }
  }

  private <T> Callable<List<T>> each(Function<OtherProject, T> value) {
    return () -> modules().stream().map(value).collect(Collectors.toList());
  }

  private List<OtherProject> modules() {
    if (modules == null) {
      boolean isOff = task.getIsOnlyProject().get() || !task.options().crossesModules();
      modules = isOff ? List.of() : OtherProject.find(project, paths());
    }
    return modules;
  }

  private Set<String> paths() {
    Set<String> paths = new LinkedHashSet<>();
    for (SourceSet set : new TestTasks(project, task).sourceSets()) {
      ResolutionResult graph =
          project
              .getConfigurations()
              .getByName(set.getRuntimeClasspathConfigurationName())
              .getIncoming()
              .getResolutionResult();
      ProjectComponentIdentifier own = (ProjectComponentIdentifier) graph.getRoot().getId();
      for (ResolvedComponentResult component : graph.getAllComponents()) {
        ComponentIdentifier id = component.getId();
        if (id instanceof ProjectComponentIdentifier
            && ((ProjectComponentIdentifier) id).getBuild().equals(own.getBuild())) {
          paths.add(((ProjectComponentIdentifier) id).getProjectPath());
        }
      }
    }
    paths.remove(project.getPath());
    return paths;
  }

  private List<String> earlierAnalyses(OtherProject other) {
    return canFollow(other)
        ? List.of(other.task(WitnessPlugin.PREDICT), other.task(WitnessPlugin.VERIFY))
        : List.of();
  }

  /**
   * Tells whether this project's analysis can run after the other's, and records it if so. When two
   * projects test each other's code, only the first to ask can, since both would form a cycle.
   */
  private boolean canFollow(OtherProject other) {
    Map<String, Set<String>> follows = SharedNames.of(project, RUNS_AFTER);
    synchronized (follows) {
      Set<String> earlier = new HashSet<>();
      collectEarlier(other.path(), follows, earlier);
      if (earlier.contains(project.getPath())) {
        return false;
      }
      follows.computeIfAbsent(project.getPath(), path -> new HashSet<>()).add(other.path());
      return true;
    }
  }

  private static void collectEarlier(
      String path, Map<String, Set<String>> follows, Set<String> found) {
    if (found.add(path)) {
      follows.getOrDefault(path, Set.of()).forEach(next -> collectEarlier(next, follows, found));
    }
  }
}
