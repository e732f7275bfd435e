package dev.witness.gradle;

import dev.witness.BuildLog;
import dev.witness.Project;
import dev.witness.WitnessException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.Nested;
import org.gradle.api.tasks.Optional;

/** Holds how a project's tests are run, as well as how its code is compiled. */
public abstract class JavaModule extends JavaCode {
  /** Only Gradle calls this constructor. */
  public JavaModule() {}

  /** Returns the suites that {@code testSuites} chooses, of which this project may have none. */
  @Nested
  protected abstract ListProperty<TestSuite> getSuites();

  /** Returns what is wrong with {@code testSuites}, if anything is. */
  @Input
  @Optional
  protected abstract Property<String> getObjection();

  /** Returns the patterns of {@code --tests}. */
  @Input
  protected abstract ListProperty<String> getTestPatterns();

  /** Returns the build's own command, less its tasks. It is empty unless it will be run. */
  @Internal
  protected abstract ListProperty<String> getBuildCommand();

  /** Returns the settings that may hold absolute paths or secrets, and so cannot be inputs. */
  final String privateSettings() {
    return compilerSettings()
        + getSuites().get().stream().map(TestSuite::settings).collect(Collectors.toList());
  }

  /**
   * Adds to the project what is needed to order its tests, for which nothing has to be compiled.
   */
  final Project withSourcesAndTestReports(Project project) {
    List<Path> sources = new ArrayList<>();
    List<Path> reports = new ArrayList<>();
    for (TestSuite suite : suites()) {
      sources.addAll(paths(suite.getSourceRoots()));
      reports.add(suite.reports().toPath());
    }
    return withSources(project).testSourceRoots(sources).testReportDirectories(reports);
  }

  /** Describes only the project's folders and how the JVMs of its suites start. */
  final Project withJvms(Supplier<Project> folders) {
    return withSuites(folders, TestSuite::withJvm);
  }

  /**
   * Runs a goal on the whole description of the project. If tests then fail, and WITNESS is known
   * to run them unlike the build, the error names that difference as the cause.
   */
  final <T> T run(Supplier<Project> folders, BuildLog log, Function<Supplier<Project>, T> goal) {
    List<String> differences = new ArrayList<>();
    List<String> patterns = getTestPatterns().get();
    try {
      return goal.apply(
          () ->
              withSuites(
                      () -> withCompiler(folders.get()),
                      (suite, project) -> suite.describe(project, patterns, log, differences::add))
                  .buildCommand(
                      BuildCommand.withTasks(getBuildCommand().get(), suites(), patterns)));
    } catch (WitnessException e) {
      if (!e.isFailingTests() || differences.isEmpty()) {
        throw e;
      }
      // The first line of the core's message asks the user to fix the tests that it then lists.
      throw new WitnessException(
          e.kind(),
          "Tests failed with no mutant on, and may well pass in the build: "
              + String.join(" ", differences)
              + "\n"
              + e.getMessage().substring(e.getMessage().indexOf('\n') + 1),
          e);
    }
  }

  private Project withSuites(Supplier<Project> blank, BiConsumer<TestSuite, Project> describe) {
    Project first = blank.get();
    List<TestSuite> suites = suites();
    for (int i = 0; i < suites.size(); i++) {
      Project project = i == 0 ? first : blank.get();
      describe.accept(suites.get(i), project);
      if (i > 0) {
        first.addSuite(project);
      }
    }
    return first;
  }

  private List<TestSuite> suites() {
    if (getObjection().isPresent()) {
      throw new WitnessException(WitnessException.Kind.INVALID_OPTION, getObjection().get());
    }
    return getSuites().get();
  }
}
