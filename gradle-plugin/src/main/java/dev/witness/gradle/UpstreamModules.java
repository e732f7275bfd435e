package dev.witness.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.artifacts.component.ComponentIdentifier;
import org.gradle.api.artifacts.component.ProjectComponentIdentifier;
import org.gradle.api.artifacts.result.ResolutionResult;
import org.gradle.api.artifacts.result.ResolvedComponentResult;
import org.gradle.api.plugins.ExtraPropertiesExtension;
import org.gradle.api.plugins.JavaPlugin;

/**
 * Connects an analysis task to its upstream modules: the projects of this build that are on its
 * test class path. It resolves only its own project's configuration. It reads the other projects'
 * tasks by name, because they may have loaded the plugin in another class loader.
 */
final class UpstreamModules {
  /** The build-wide property that maps each project to those whose analyses it runs after. */
  private static final String RUNS_AFTER = "dev.witness.order";

  private final Project project;
  private final AnalysisTask task;
  private List<Task> descriptions;

  private UpstreamModules(Project project, AnalysisTask task) {
    this.project = project;
    this.task = task;
  }

  static void connect(Project project, AnalysisTask task, boolean verify) {
    UpstreamModules upstream = new UpstreamModules(project, task);
    task.mustRunAfter(WitnessPlugin.DESCRIBE);
    task.dependsOn((Callable<?>) upstream::descriptions);
    task.getUpstreamModules()
        .set(
            project.provider(() -> upstream.each(other -> (File) other.property("workDirectory"))));
    task.getUpstreamFiles()
        .from((Callable<?>) () -> upstream.each(other -> other.property("mutatedFiles")));
    if (verify) {
      task.mustRunAfter((Callable<?>) () -> upstream.each(upstream::earlierAnalyses));
      task.getUpstreamFiles().from((Callable<?>) () -> upstream.each(upstream::earlierResults));
    }
  }

  private <T> List<T> each(Function<Task, T> value) {
    return descriptions().stream().map(value).collect(Collectors.toList());
  }

  private List<Task> descriptions() {
    if (descriptions == null) {
      boolean isOff = task.getIsOnlyProject().get() || !task.options().crossesModules();
      descriptions = isOff ? List.of() : find();
    }
    return descriptions;
  }

  private List<Task> find() {
    ResolutionResult graph =
        project
            .getConfigurations()
            .getByName(JavaPlugin.TEST_RUNTIME_CLASSPATH_CONFIGURATION_NAME)
            .getIncoming()
            .getResolutionResult();
    ProjectComponentIdentifier own = (ProjectComponentIdentifier) graph.getRoot().getId();
    List<Task> found = new ArrayList<>();
    for (ResolvedComponentResult component : graph.getAllComponents()) {
      ComponentIdentifier id = component.getId();
      if (id instanceof ProjectComponentIdentifier && !id.equals(own)) {
        ProjectComponentIdentifier other = (ProjectComponentIdentifier) id;
        if (other.getBuild().equals(own.getBuild())) {
          found.add(
              project
                  .project(other.getProjectPath())
                  .getTasks()
                  .findByName(WitnessPlugin.DESCRIBE));
        }
      }
    }
    found.removeIf(Objects::isNull);
    return found;
  }

  private List<Task> earlierAnalyses(Task description) {
    Project other = description.getProject();
    return canFollow(other)
        ? List.of(
            other.getTasks().getByName(WitnessPlugin.PREDICT),
            other.getTasks().getByName(WitnessPlugin.VERIFY))
        : List.of();
  }

  private Object earlierResults(Task description) {
    return canFollow(description.getProject()) ? description.property("storedResults") : List.of();
  }

  /**
   * Tells whether this project's analysis can run after the other's, and records it if so. When two
   * projects test each other's code, only the first to ask can, since both would form a cycle.
   */
  private boolean canFollow(Project other) {
    ExtraPropertiesExtension shared = project.getGradle().getExtensions().getExtraProperties();
    synchronized (shared) {
      if (!shared.has(RUNS_AFTER)) {
        shared.set(RUNS_AFTER, new HashMap<String, Set<String>>());
      }
      @SuppressWarnings("unchecked")
      Map<String, Set<String>> follows = (Map<String, Set<String>>) shared.get(RUNS_AFTER);
      Set<String> earlier = new HashSet<>();
      collectEarlier(other.getPath(), follows, earlier);
      if (earlier.contains(project.getPath())) {
        return false;
      }
      follows.computeIfAbsent(project.getPath(), path -> new HashSet<>()).add(other.getPath());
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
