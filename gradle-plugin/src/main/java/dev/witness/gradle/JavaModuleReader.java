package dev.witness.gradle;

import dev.witness.TestEngines;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.Dependency;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.compile.JavaCompile;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.TestFrameworkOptions;
import org.gradle.api.tasks.testing.junit.JUnitOptions;
import org.gradle.api.tasks.testing.junitplatform.JUnitPlatformOptions;
import org.gradle.api.tasks.testing.testng.TestNGOptions;
import org.gradle.process.CommandLineArgumentProvider;

/**
 * Wires a module's settings to its {@code compileJava} and {@code test} tasks. It reads them in
 * providers of its own, since mapping the test task's provider would run the tests.
 */
final class JavaModuleReader {
  private final Project project;
  private final JavaCompile compile;
  private final Test test;
  private Configuration engines;

  private JavaModuleReader(Project project) {
    this.project = project;
    this.compile = project.getTasks().named("compileJava", JavaCompile.class).get();
    this.test = project.getTasks().named("test", Test.class).get();
  }

  static void read(Project project, JavaModule module, BooleanSupplier needsEngines) {
    JavaModuleReader reader = new JavaModuleReader(project);
    reader.readCompiler(module);
    reader.readTests(module);
    reader.readFramework(module);
    module
        .getEngineClasspath()
        .from((Callable<?>) () -> needsEngines.getAsBoolean() ? reader.engines() : List.of());
  }

  private void readCompiler(JavaModule module) {
    SourceSetContainer sets = project.getExtensions().getByType(SourceSetContainer.class);
    SourceSet main = sets.getByName("main");
    module.getSourceRoots().from(main.getAllJava().getSourceDirectories());
    module.getTestSourceRoots().from(sets.getByName("test").getAllJava().getSourceDirectories());
    module.getSourceIncludes().set(lazily(() -> main.getJava().getIncludes()));
    module
        .getSourceExcludes()
        .set(lazily(() -> union(main.getJava().getExcludes(), compile.getExcludes())));
    module.getClassDirectories().from(main.getOutput().getClassesDirs());
    module.getCompileClasspath().from((Callable<?>) compile::getClasspath);
    module
        .getProcessorPath()
        .from((Callable<?>) () -> compile.getOptions().getAnnotationProcessorPath());
    module
        .getEncoding()
        .set(
            lazily(
                () ->
                    Objects.requireNonNullElse(
                        compile.getOptions().getEncoding(), Charset.defaultCharset().name())));
    module.getCompilerArguments().set(lazily(this::compilerArguments));
    module
        .getCompilerHome()
        .set(
            lazily(
                () ->
                    compile
                        .getJavaCompiler()
                        .get()
                        .getMetadata()
                        .getInstallationPath()
                        .getAsFile()));
    module
        .getJavaVersions()
        .set(
            lazily(
                () ->
                    compile.getJavaCompiler().get().getMetadata().getLanguageVersion()
                        + " "
                        + test.getJavaLauncher().get().getMetadata().getLanguageVersion()));
  }

  private void readTests(JavaModule module) {
    module
        .getTestClassDirectories()
        .from((Callable<?>) () -> test.getEnabled() ? test.getTestClassesDirs() : List.of());
    module
        .getTestClasspath()
        .from((Callable<?>) test::getClasspath)
        .builtBy((Callable<?>) this::preparations);
    module.getInfersModulePath().set(lazily(() -> test.getModularity().getInferModulePath().get()));
    module.getIgnoresFailures().set(lazily(test::getIgnoreFailures));
    module
        .getTestJava()
        .set(lazily(() -> test.getJavaLauncher().get().getExecutablePath().getAsFile()));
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
        .set(lazily(() -> nameRegexes(test.getFilter().getIncludePatterns())));
    module
        .getExcludedTestNames()
        .set(lazily(() -> nameRegexes(test.getFilter().getExcludePatterns())));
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

  /** A setting of one framework, which is empty under the others. */
  private <O, T> Callable<Collection<T>> option(Class<O> type, Function<O, Collection<T>> getter) {
    return () ->
        type.isInstance(test.getOptions()) ? getter.apply(type.cast(test.getOptions())) : List.of();
  }

  /** The tasks that the tests wait for, which may make files that they read. */
  private List<Task> preparations() {
    List<Task> tasks = new ArrayList<>(test.getTaskDependencies().getDependencies(test));
    tasks.removeIf(WitnessTask.class::isInstance);
    return tasks;
  }

  private List<String> compilerArguments() {
    List<String> arguments = new ArrayList<>(compile.getOptions().getCompilerArgs());
    if (compile.getOptions().getRelease().isPresent()) {
      arguments.addAll(List.of("--release", compile.getOptions().getRelease().get().toString()));
    } else if (!arguments.contains("--release")) {
      arguments.addAll(
          List.of(
              "-source",
              compile.getSourceCompatibility(),
              "-target",
              compile.getTargetCompatibility()));
    }
    return arguments;
  }

  /** Only the whole list has the locale, the encoding and the temporary folder. */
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

  /** {@code System.getenv} would make every variable an input of the configuration cache. */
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

  /**
   * A pattern names a class or a method. If it starts with a capital, it leaves out the package.
   */
  private static List<String> nameRegexes(Collection<String> patterns) {
    List<String> regexes = new ArrayList<>();
    for (String pattern : patterns) {
      String body =
          pattern
              .chars()
              .mapToObj(
                  c -> c == '*' ? ".*" : c == '.' ? "[.#]" : Pattern.quote(Character.toString(c)))
              .collect(Collectors.joining());
      regexes.add((pattern.matches("\\p{Lu}.*") ? "(.*\\.)?" : "") + body + "([#$].*)?");
    }
    return regexes;
  }

  private static List<String> union(Collection<String> first, Collection<String> second) {
    List<String> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }

  private <T> Provider<T> lazily(Callable<T> value) {
    return project.provider(value);
  }
}
