package dev.witness.gradle;

import dev.witness.GradleFilter;
import dev.witness.TestEngines;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.Dependency;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.TestFrameworkOptions;
import org.gradle.api.tasks.testing.junit.JUnitOptions;
import org.gradle.api.tasks.testing.junitplatform.JUnitPlatformOptions;
import org.gradle.api.tasks.testing.testng.TestNGOptions;
import org.gradle.process.CommandLineArgumentProvider;

/**
 * Fills a {@link JavaModule} from a project's {@code test} task. Each setting is read in a new
 * provider, because one that is mapped from the task's provider would make Gradle run the tests.
 */
final class JavaModuleReader {
  private final Project project;
  private final Test test;
  private Configuration engines;

  private JavaModuleReader(Project project) {
    this.project = project;
    this.test = project.getTasks().named("test", Test.class).get();
  }

  static void read(Project project, JavaModule module, BooleanSupplier needsEngines) {
    JavaModuleReader reader = new JavaModuleReader(project);
    JavaCodeReader.read(project, module);
    reader.readTests(module);
    reader.readFramework(module);
    module
        .getEngineClasspath()
        .from((Callable<?>) () -> needsEngines.getAsBoolean() ? reader.engines() : List.of());
  }

  private void readTests(JavaModule module) {
    module
        .getTestClassDirectories()
        .from((Callable<?>) () -> test.getEnabled() ? test.getTestClassesDirs() : List.of());
    module
        .getTestClasspath()
        .from((Callable<?>) test::getClasspath)
        .builtBy((Callable<?>) this::testDependencies);
    module.getInfersModulePath().set(lazily(() -> test.getModularity().getInferModulePath().get()));
    module.getIgnoresFailures().set(lazily(test::getIgnoreFailures));
    module
        .getTestJava()
        .set(lazily(() -> test.getJavaLauncher().get().getExecutablePath().getAsFile()));
    module
        .getTestJavaVersion()
        .set(
            lazily(
                () -> test.getJavaLauncher().get().getMetadata().getLanguageVersion().toString()));
    module.getWorkingDirectory().set(lazily(test::getWorkingDir));
    module
        .getTestReportDirectory()
        .set(lazily(() -> test.getReports().getJunitXml().getOutputLocation().get().getAsFile()));
    module.getJvmArguments().set(lazily(this::jvmArguments));
    module.getEnvironment().set(lazily(this::addedEnvironment));
    module.getTestIncludes().set(lazily(test::getIncludes));
    module.getTestExcludes().set(lazily(test::getExcludes));
    module
        .getIncludedTestNames()
        .set(lazily(() -> GradleFilter.testNames(test.getFilter().getIncludePatterns())));
    module
        .getExcludedTestNames()
        .set(lazily(() -> GradleFilter.testNames(test.getFilter().getExcludePatterns())));
  }

  private void readFramework(JavaModule module) {
    module.getFramework().set(lazily(this::framework));
    module.getIncludedTags().set(lazily(() -> tags(true)));
    module.getExcludedTags().set(lazily(() -> tags(false)));
    module
        .getIncludedEngines()
        .set(lazily(option(JUnitPlatformOptions.class, JUnitPlatformOptions::getIncludeEngines)));
    module
        .getExcludedEngines()
        .set(lazily(option(JUnitPlatformOptions.class, JUnitPlatformOptions::getExcludeEngines)));
    module.getSuiteFiles().from(option(TestNGOptions.class, TestNGOptions::getSuiteXmlFiles));
    module.getListeners().set(lazily(option(TestNGOptions.class, TestNGOptions::getListeners)));
  }

  /** Reads a setting of one test framework, which is empty if the task uses another framework. */
  private <O, T> Callable<Collection<T>> option(Class<O> type, Function<O, Collection<T>> getter) {
    return () ->
        type.isInstance(test.getOptions()) ? getter.apply(type.cast(test.getOptions())) : List.of();
  }

  /**
   * Returns the tasks that {@code test} depends on, because they may make files that tests read.
   */
  private List<Task> testDependencies() {
    List<Task> tasks = new ArrayList<>(test.getTaskDependencies().getDependencies(test));
    tasks.removeIf(WitnessTask.class::isInstance);
    return tasks;
  }

  /**
   * Returns the test JVM's arguments, without JaCoCo and the debugger. They come from {@code
   * getAllJvmArgs}, because only that list has the locale, the encoding and the temporary folder.
   */
  private List<String> jvmArguments() {
    List<CommandLineArgumentProvider> providers = test.getJvmArgumentProviders();
    List<CommandLineArgumentProvider> all = List.copyOf(providers);
    // Asking JaCoCo's provider would unpack an agent that WITNESS leaves out anyway.
    providers.removeIf(provider -> provider.getClass().getName().contains("Jacoco"));
    try {
      List<String> arguments = new ArrayList<>(test.getAllJvmArgs());
      arguments.removeIf(argument -> argument.startsWith("-agentlib:jdwp"));
      return arguments;
    } finally {
      providers.clear();
      providers.addAll(all);
    }
  }

  /**
   * Returns the environment variables that the build sets for its tests. It avoids {@code
   * System.getenv}, which would make every variable an input of the configuration cache.
   */
  private Map<String, String> addedEnvironment() {
    Map<String, String> inherited = new ProcessBuilder().environment();
    Map<String, String> added = new TreeMap<>();
    test.getEnvironment().forEach((name, value) -> added.put(name, String.valueOf(value)));
    added.entrySet().removeAll(inherited.entrySet());
    return added;
  }

  private Collection<String> tags(boolean included) {
    TestFrameworkOptions options = test.getOptions();
    if (options instanceof JUnitPlatformOptions) {
      return included
          ? ((JUnitPlatformOptions) options).getIncludeTags()
          : ((JUnitPlatformOptions) options).getExcludeTags();
    }
    if (options instanceof TestNGOptions) {
      return included
          ? ((TestNGOptions) options).getIncludeGroups()
          : ((TestNGOptions) options).getExcludeGroups();
    }
    return included
        ? ((JUnitOptions) options).getIncludeCategories()
        : ((JUnitOptions) options).getExcludeCategories();
  }

  private TestEngines.Framework framework() {
    if (test.getOptions() instanceof JUnitPlatformOptions) {
      return TestEngines.Framework.PLATFORM;
    }
    return test.getOptions() instanceof TestNGOptions
        ? TestEngines.Framework.TESTNG
        : TestEngines.Framework.JUNIT;
  }

  /** Returns the JUnit Platform jars that WITNESS needs and the test class path lacks. */
  private Configuration engines() {
    if (engines == null) {
      TestEngines found = TestEngines.of(JavaModule.paths(test.getClasspath()), framework());
      // A module without tests may have no repository to fetch from.
      List<String> missing =
          found.hasFramework() && test.getEnabled() ? found.missing() : List.of();
      Dependency[] jars =
          missing.stream()
              .map(coordinates -> project.getDependencies().create(coordinates + "@jar"))
              .toArray(Dependency[]::new);
      engines = project.getConfigurations().detachedConfiguration(jars).setTransitive(false);
    }
    return engines;
  }

  private <T> Provider<T> lazily(Callable<T> value) {
    return project.provider(value);
  }
}
