package dev.witness.gradle;

import dev.witness.Option;
import java.io.File;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.file.FileCollection;
import org.gradle.api.plugins.jvm.JvmTestSuite;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.TaskProvider;
import org.gradle.api.tasks.testing.Test;
import org.gradle.testing.base.TestingExtension;

/**
 * Finds the test tasks that one WITNESS task's {@code testSuites} chooses. Nothing is read before
 * Gradle works out the task graph, because only then has it applied the command line's options.
 */
final class TestTasks {
  private static final String ALL = "all";
  private static final String USUAL = "test";
  private static final String NAMES = "witnessTestTasks";

  private final Project project;
  private final WitnessTask task;

  TestTasks(Project project, WitnessTask task) {
    this.project = project;
    this.task = task;
  }

  /** Tells the other projects which test tasks this one has, without creating any. */
  static void announce(Project project) {
    SharedNames.of(project, NAMES).put(project.getPath(), names(project));
  }

  static Set<String> names(Project project) {
    return new TreeSet<>(project.getTasks().withType(Test.class).getNames());
  }

  /** Fills the module, and makes the WITNESS task wait for all that the test tasks wait for. */
  void read(JavaModule module, BooleanSupplier needsEngines) {
    JavaCodeReader.read(project, module);
    PlatformJars jars = new PlatformJars(project);
    // A provider that is mapped from a test task's provider would make Gradle run the tests.
    module.getSuites().set(project.provider(() -> suites(jars, needsEngines)));
    module.getObjection().set(project.provider(this::objection));
    module
        .getBuildCommand()
        .set(
            project.provider(
                () ->
                    task.options().get(Option.CROSS_CHECK).isEmpty()
                        ? List.of()
                        : BuildCommand.of(project.getGradle())));
    task.dependsOn(module.getClassDirectories(), module.getCompileClasspath());
    task.dependsOn(
        (Callable<?>)
            () -> chosen().stream().flatMap(this::preparations).collect(Collectors.toList()));
  }

  /** Returns the names of the test tasks that are not chosen. */
  List<String> leftOut() {
    List<String> names = new ArrayList<>(names(project));
    names.removeAll(chosenNames());
    return names;
  }

  /** Returns the source sets whose classes the chosen tasks run as tests. */
  List<SourceSet> sourceSets() {
    return chosen().stream().flatMap(this::sourceSets).distinct().collect(Collectors.toList());
  }

  private Stream<SourceSet> sourceSets(Test test) {
    Set<File> folders = test.getTestClassesDirs().getFiles();
    return project.getExtensions().getByType(SourceSetContainer.class).stream()
        .filter(set -> !SourceSet.isMain(set))
        .filter(set -> !Collections.disjoint(set.getOutput().getClassesDirs().getFiles(), folders));
  }

  private List<TestSuite> suites(PlatformJars jars, BooleanSupplier needsEngines) {
    List<TestSuite> suites = new ArrayList<>();
    for (Test test : chosen()) {
      FileCollection roots =
          project.files(
              sourceSets(test).map(set -> set.getAllJava().getSourceDirectories()).toArray());
      Callable<?> engines = () -> needsEngines.getAsBoolean() ? jars.of(test) : List.of();
      suites.add(new TestSuite(test, roots, project.files(engines)));
    }
    return suites;
  }

  private List<Test> chosen() {
    return chosenNames().stream()
        .map(name -> project.getTasks().named(name, Test.class).get())
        .filter(TestChoice::hasClasses)
        .collect(Collectors.toList());
  }

  private Set<String> chosenNames() {
    List<String> given = task.options().testSuites();
    Set<String> chosen = new LinkedHashSet<>(given.isEmpty() ? List.of(USUAL) : List.of());
    for (String name : given) {
      if (name.equals(ALL)) {
        names(project).stream()
            .sorted(Comparator.comparing(other -> !other.equals(USUAL)))
            .forEach(chosen::add);
      } else {
        chosen.add(name);
        chosen.addAll(targets(name));
      }
    }
    chosen.retainAll(names(project));
    return chosen;
  }

  /** Returns the names of the tasks of a JVM test suite, if there is one of this name. */
  private List<String> targets(String name) {
    TestingExtension testing = project.getExtensions().findByType(TestingExtension.class);
    Object suite = testing == null ? null : testing.getSuites().findByName(name);
    List<String> names = new ArrayList<>();
    if (suite instanceof JvmTestSuite) {
      ((JvmTestSuite) suite).getTargets().forEach(it -> names.add(it.getTestTask().getName()));
    }
    return names;
  }

  /** Returns the error for a name that no project of the build has, or null if there is none. */
  private String objection() {
    Set<String> known = names(project);
    SharedNames.of(project, NAMES).values().forEach(known::addAll);
    List<String> unknown = new ArrayList<>(task.options().testSuites());
    unknown.removeIf(name -> name.equals(ALL) || known.contains(name));
    // A project that has not been configured may have the task.
    boolean mayLackProjects =
        project.getGradle().getStartParameter().isConfigureOnDemand()
            && !task.getIsOnlyProject().get();
    return unknown.isEmpty() || mayLackProjects
        ? null
        : "Option testSuites names "
            + String.join(", ", unknown)
            + ", but the build has no such test task. Use all, or any of: "
            + String.join(", ", known)
            + ".";
  }

  /** Returns what a test task depends on, because that may make files that its tests read. */
  private Stream<Object> preparations(Test test) {
    return Stream.concat(Stream.of(test.getInputs().getFiles()), dependencies(test.getDependsOn()));
  }

  /** Leaves out this project's test tasks and WITNESS tasks, which may have to run after ours. */
  private Stream<Object> dependencies(Object declared) {
    if (declared instanceof Collection) {
      return new ArrayList<Object>((Collection<?>) declared).stream().flatMap(this::dependencies);
    }
    String name = "";
    if (declared instanceof Task) {
      name = ((Task) declared).getPath();
    } else if (declared instanceof TaskProvider) {
      name = ((TaskProvider<?>) declared).getName();
    } else if (declared instanceof CharSequence) {
      name = declared.toString();
    }
    String prefix = OtherProject.taskPath(project.getPath(), "");
    name = name.startsWith(prefix) ? name.substring(prefix.length()) : name;
    boolean isOurs = project.getTasks().withType(WitnessTask.class).getNames().contains(name);
    return isOurs || names(project).contains(name) ? Stream.empty() : Stream.of(declared);
  }
}
