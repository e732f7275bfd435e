package dev.witness.gradle;

import dev.witness.BuildLog;
import dev.witness.Project;
import java.io.File;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.StopExecutionException;
import org.gradle.api.tasks.testing.Test;

/** Holds what one test task runs and how, in a form that the configuration cache can store. */
public final class TestSuite {
  /** The task, or null if this suite was loaded from the configuration cache. */
  private final transient Test task;

  private final String name;
  private final String path;
  private final boolean isEnabled;
  private final boolean hasCondition;
  private final boolean hasActions;
  private final boolean forksByClass;
  private final File reports;
  private final FileCollection sourceRoots;
  private final FileCollection inputs;
  private final FileCollection engines;
  private final TestJvm jvm;
  private final TestChoice choice;

  TestSuite(Test test, FileCollection sourceRoots, FileCollection engines) {
    this.task = test;
    this.sourceRoots = sourceRoots;
    this.engines = engines;
    name = test.getName();
    path = test.getPath();
    isEnabled = test.getEnabled() && !test.getDryRun().get();
    hasCondition = isEnabled && TestActions.hasCondition(test);
    hasActions = isEnabled && !TestActions.doFirst(test).isEmpty();
    forksByClass = test.getForkEvery() > 0;
    reports = test.getReports().getJunitXml().getOutputLocation().get().getAsFile();
    inputs = test.getInputs().getFiles();
    jvm = new TestJvm(test);
    choice = new TestChoice(test);
  }

  /** Returns the folders of the tests' sources. */
  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public FileCollection getSourceRoots() {
    return sourceRoots;
  }

  /** Returns the task's own input files: its class path, and what its argument providers read. */
  @Classpath
  public FileCollection getInputs() {
    return inputs;
  }

  /** Returns the jars of the JUnit Platform that the class path lacks. */
  @Classpath
  public FileCollection getEngines() {
    return engines;
  }

  String path() {
    return path;
  }

  File reports() {
    return reports;
  }

  FileCollection classpath() {
    return choice.classpath();
  }

  /** Tells whether the settings are known only once the task's {@code doFirst} actions have run. */
  boolean hasActions() {
    return hasActions;
  }

  /** Tells whether the suite can be read only from the task itself, as WITNESS runs. */
  boolean needsTask() {
    return hasActions || hasCondition || jvm.refersToTask();
  }

  /** Returns the settings that are not files, as text that may hold secrets. */
  String settings() {
    return List.of(name, runs(), jvm.settings(), choice.settings()).toString();
  }

  /** Adds to a project how the suite's JVM starts, before any {@code doFirst} action. */
  Project withJvm(Project project) {
    return jvm.describe(project.suiteName(name));
  }

  /**
   * Adds to a project all that is needed to run the suite.
   *
   * @param differences takes each way in which WITNESS will run the suite unlike the build, as a
   *     cause and its remedy
   */
  Project describe(
      Project project, List<String> commandLine, BuildLog log, Consumer<String> differences) {
    project.testSourceRoots(JavaCode.paths(sourceRoots));
    Consumer<String> warnings = differences.andThen(line -> log.log(BuildLog.Level.WARN, line));
    Optional<TestSuite> started = runs() ? started(warnings) : Optional.empty();
    if (started.isEmpty()) {
      log.log(BuildLog.Level.INFO, "The build skips " + path + ", and so does WITNESS.");
      return withJvm(project);
    }
    if (forksByClass) {
      differences.accept(
          path
              + " sets forkEvery, while WITNESS runs all its classes in one JVM. Give the classes"
              + " that need a JVM of their own a test task of their own, and add it to testSuites.");
    }
    project.testReportDirectories(List.of(reports.toPath()));
    project.engineClasspath(JavaCode.paths(engines));
    return started.get().choice.describe(started.get().withJvm(project), commandLine, log);
  }

  private boolean runs() {
    return isEnabled && (!hasCondition || task == null || TestActions.meetsConditions(task));
  }

  /** Returns the suite as its {@code doFirst} actions leave it, unless they stop the task. */
  private Optional<TestSuite> started(Consumer<String> differences) {
    if (!hasActions) {
      return Optional.of(this);
    }
    String cause = "they were added after the task graph was ready";
    if (task != null) {
      try {
        return Optional.of(
            TestActions.afterDoFirst(task, () -> new TestSuite(task, sourceRoots, engines)));
      } catch (StopExecutionException e) {
        return Optional.empty();
      } catch (Exception | AssertionError e) {
        // A Groovy script can throw checked exceptions, and its assert throws an error.
        task.getLogger().debug("A doFirst action failed.", e);
        cause = "one threw " + e.getClass().getName() + ", which --debug shows";
      }
    }
    differences.accept(
        "WITNESS could not run the doFirst actions of "
            + path
            + ", because "
            + cause
            + ". Its tests lack what those set up. Move settings out of doFirst or into"
            + " jvmArgumentProviders, and other work into a task that it depends on.");
    return Optional.of(this);
  }
}
