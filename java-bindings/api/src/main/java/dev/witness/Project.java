package dev.witness;

import com.google.gson.JsonObject;
import dev.witness.javac.Json;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One compiled module, as its build tool sees it. Relative paths start at the base directory. The
 * fields that are not transient reach Rust's {@code witness_jvm::project::Project} as JSON, under
 * these names.
 */
public final class Project {
  private final String baseDirectory;
  private String name;
  private BuildTool buildTool = BuildTool.OTHER;
  private String rootDirectory;
  private String buildDirectory;
  private String reportsDirectory;
  private String workDirectory;
  private List<String> sourceRoots = List.of();
  private final transient List<SourceFilter> sourceFilters = new ArrayList<>();
  private transient Set<String> compiledSources;
  private List<String> testSourceRoots = List.of();
  private List<String> classDirectories = List.of();
  private List<String> testClassDirectories = List.of();
  private List<String> compileClasspath = List.of();
  private List<String> processorPath = List.of();
  private List<String> upstreamModules = List.of();
  private String encoding = Charset.defaultCharset().name();
  private List<String> compilerArguments = List.of();
  private String compilerHome;
  private String suiteName = "test";
  private final transient List<Project> moreSuites = new ArrayList<>();
  private List<String> buildCommand = List.of();
  private List<String> testClasspath = List.of();
  private List<String> modulePath = List.of();
  private List<String> engineClasspath = List.of();
  private String testJava;
  private String workingDirectory;
  private List<String> jvmArguments = List.of();
  private transient List<String> buildArguments = List.of();
  private transient List<String> moduleArguments = List.of();
  private Map<String, String> systemProperties = Map.of();
  private Map<String, String> environment = Map.of();
  private List<String> removedEnvironment = List.of();
  private List<String> testReportDirectories = List.of();
  private transient List<String> testIncludes = List.of();
  private transient List<String> testExcludes = List.of();
  private transient Set<String> testClasses;
  private transient List<String> scannedDependencies = List.of();
  private List<String> includedTestNames = List.of();
  private List<String> excludedTestNames = List.of();
  private List<String> includedTags = List.of();
  private List<String> excludedTags = List.of();
  private List<String> includedEngines = List.of();
  private List<String> excludedEngines = List.of();
  private Map<String, String> platformParameters = Map.of();
  private boolean ignoresFailures;

  /** Describes an empty module whose build directory is {@code target}. */
  public Project(Path base) {
    baseDirectory = base.toAbsolutePath().normalize().toString();
    name = String.valueOf(Path.of(baseDirectory).getFileName());
    rootDirectory = baseDirectory;
    workingDirectory = baseDirectory;
    outputIn(Path.of("target"));
    testJava = text(Path.of(System.getProperty("java.home"), "bin", "java"));
  }

  /**
   * Sets the tool that runs WITNESS. Findings are logged in the form that IDEs read from that tool.
   */
  public Project buildTool(BuildTool value) {
    buildTool = value;
    return this;
  }

  /** Sets the module's name in messages. The default is its folder's name. */
  public Project name(String value) {
    name = value;
    return this;
  }

  /** Sets the top folder of the build that the module is part of. */
  public Project rootDirectory(Path value) {
    rootDirectory = text(value);
    return this;
  }

  /** Sets the folders of the build's JUnit XML reports, which name the last run's failures. */
  public Project testReportDirectories(Collection<Path> value) {
    testReportDirectories = texts(value);
    return this;
  }

  /** Sets the build directory, and puts the reports and work directories in their usual places. */
  public Project outputIn(Path build) {
    return buildDirectory(build)
        .reportsDirectory(build.resolve("witness"))
        .workDirectory(build.resolve("witness-work"));
  }

  /** Sets the build's output folder. Source roots inside it count as generated. */
  public Project buildDirectory(Path value) {
    buildDirectory = text(value);
    return this;
  }

  /** Sets the folder that the result files go into. */
  public Project reportsDirectory(Path value) {
    reportsDirectory = text(value);
    return this;
  }

  /** Sets the folder for scratch files, such as the instrumented copy and logs. */
  public Project workDirectory(Path value) {
    workDirectory = text(value);
    return this;
  }

  /**
   * Returns the work directory, which modules that depend on this one give to {@link
   * #upstreamModules}.
   */
  public Path workDirectory() {
    return Path.of(workDirectory);
  }

  /** Sets the folders of the Java sources to mutate. */
  public Project sourceRoots(Collection<Path> value) {
    sourceRoots = texts(value);
    return this;
  }

  /**
   * Sets the Ant patterns of the sources that the build compiles, and of those that it does not.
   * They match a file's whole path from its source root.
   */
  public Project sourceFilter(Collection<String> includes, Collection<String> excludes) {
    sourceFilters.clear();
    return addSourceFilter(includes, excludes);
  }

  /** Adds the sources that a further run of the compiler takes from the same roots. */
  public Project addSourceFilter(Collection<String> includes, Collection<String> excludes) {
    sourceFilters.add(new SourceFilter(includes, excludes));
    return this;
  }

  /** Sets the very source files that the build compiles, in place of {@link #sourceFilter}. */
  public Project compiledSources(Collection<Path> value) {
    compiledSources = Set.copyOf(texts(value));
    return this;
  }

  /** Sets the folders of the tests' Java sources. */
  public Project testSourceRoots(Collection<Path> value) {
    testSourceRoots = texts(value);
    return this;
  }

  /** Sets the folders of the compiled main classes. */
  public Project classDirectories(Collection<Path> value) {
    classDirectories = texts(value);
    return this;
  }

  /** Sets the folders of the compiled tests. */
  public Project testClassDirectories(Collection<Path> value) {
    testClassDirectories = texts(value);
    return this;
  }

  /** Sets the class path that the main sources compile against. */
  public Project compileClasspath(Collection<Path> value) {
    compileClasspath = texts(value);
    return this;
  }

  /** Sets the path of the annotation processors, if they are not on the compile class path. */
  public Project processorPath(Collection<Path> value) {
    processorPath = texts(value);
    return this;
  }

  /**
   * Sets the work directories of the modules in this build whose code this module's tests can
   * reach.
   */
  public Project upstreamModules(Collection<Path> value) {
    upstreamModules = texts(value);
    return this;
  }

  /** Sets the sources' encoding. The default is the platform's, as it is for javac. */
  public Project encoding(String value) {
    encoding = charset(value);
    return this;
  }

  /**
   * Sets the build's javac arguments. Only those that change the language or the class files are
   * used.
   */
  public Project compilerArguments(Collection<String> value) {
    compilerArguments = CompilerArguments.relevant(List.copyOf(value));
    return this;
  }

  /** Sets the JDK that compiles the project, if it is not the running one. */
  public Project compilerHome(Path value) {
    compilerHome = text(value);
    return this;
  }

  /** Sets the name of the test suite in messages. The default is {@code test}. */
  public Project suiteName(String value) {
    suiteName = value;
    return this;
  }

  /**
   * Adds a test suite that runs in JVMs of its own. It is described as this module is, with the
   * same work directory, but only its settings for tests count.
   */
  public Project addSuite(Project suite) {
    moreSuites.add(suite);
    return this;
  }

  /**
   * Sets the command by which the user's own build compiles this module and runs its suites. The
   * {@code crossCheck} option runs it in a copy of the root directory, so it must name the
   * project's files by relative paths.
   */
  public Project buildCommand(List<String> value) {
    buildCommand = List.copyOf(value);
    return this;
  }

  /** Sets the tests' whole class path, in order and with the class folders. */
  public Project testClasspath(Collection<Path> value) {
    testClasspath = texts(value);
    return this;
  }

  /** Sets the entries of the test class path that the JVM gets as modules instead. */
  public Project modulePath(ModulePath value) {
    modulePath = texts(value.entries());
    moduleArguments = value.jvmArguments();
    return jvmArguments(buildArguments);
  }

  /** Sets the jars that {@link TestEngines#missing} asks for. */
  public Project engineClasspath(Collection<Path> value) {
    engineClasspath = texts(value);
    return this;
  }

  /** Sets the {@code java} executable for tests. The default is the running one. */
  public Project testJava(Path value) {
    testJava = text(value);
    return this;
  }

  /** Sets the tests' working directory. The default is the base directory. */
  public Project workingDirectory(Path value) {
    workingDirectory = text(value);
    return this;
  }

  /** Sets the arguments of the test JVM. */
  public Project jvmArguments(Collection<String> value) {
    buildArguments = List.copyOf(value);
    jvmArguments = new ArrayList<>(buildArguments);
    jvmArguments.addAll(moduleArguments);
    return this;
  }

  /** Sets the system properties that the test JVM gets before any test loads. */
  public Project systemProperties(Map<String, String> value) {
    systemProperties = withoutNulls(value);
    return this;
  }

  /** Sets the environment variables that the test JVM gets besides the build's own. */
  public Project environment(Map<String, String> value) {
    environment = withoutNulls(value);
    return this;
  }

  /** Sets the names of the build's environment variables that the test JVM does not get. */
  public Project removedEnvironment(Collection<String> value) {
    removedEnvironment = List.copyOf(value);
    return this;
  }

  /** Sets the binary names of the test classes to run, in place of the patterns. */
  public Project testClasses(Collection<String> value) {
    testClasses = new TreeSet<>(value);
    return this;
  }

  /**
   * Sets the test classes to run, as Ant patterns or {@code %regex[...]} over their paths. If there
   * are no patterns, all run.
   */
  public Project testIncludes(Collection<String> value) {
    testIncludes = List.copyOf(value);
    return this;
  }

  /** Sets the test classes to leave out, in the form of {@link #testIncludes}. */
  public Project testExcludes(Collection<String> value) {
    testExcludes = List.copyOf(value);
    return this;
  }

  /**
   * Sets the tests to run, as regular expressions over {@code class#method}. If there are none, all
   * run.
   */
  public Project includedTestNames(Collection<String> value) {
    includedTestNames = List.copyOf(value);
    return this;
  }

  /** Sets the tests to leave out, as regular expressions over {@code class#method}. */
  public Project excludedTestNames(Collection<String> value) {
    excludedTestNames = List.copyOf(value);
    return this;
  }

  /**
   * Sets the tag expressions, JUnit 4 categories or TestNG groups to run. If there are none, all
   * run.
   */
  public Project includedTags(Collection<String> value) {
    includedTags = List.copyOf(value);
    return this;
  }

  /** Sets the tag expressions, JUnit 4 categories or TestNG groups to leave out. */
  public Project excludedTags(Collection<String> value) {
    excludedTags = List.copyOf(value);
    return this;
  }

  /**
   * Sets the ids of the Platform's engines to run and to leave out. If none is included, all run.
   */
  public Project engines(Collection<String> included, Collection<String> excluded) {
    includedEngines = List.copyOf(included);
    excludedEngines = List.copyOf(excluded);
    return this;
  }

  /** Sets the configuration parameters of the JUnit Platform. */
  public Project platformParameters(Map<String, String> value) {
    platformParameters = withoutNulls(value);
    return this;
  }

  /**
   * Sets whether the build passes though tests fail. Failing tests are then left out, and named.
   */
  public Project ignoresFailures(boolean value) {
    ignoresFailures = value;
    return this;
  }

  /** Sets further jars and folders in which the patterns of test classes are looked up. */
  void scannedDependencies(Collection<Path> value) {
    scannedDependencies = texts(value);
  }

  /** Keeps only those of the included tests whose {@code class#method} also matches this. */
  void narrowTestNames(String regex) {
    String before = includedTestNames.isEmpty() ? ".*" : String.join("|", includedTestNames);
    includedTestNames = List.of("(?=(?:" + before + ")$)(?:" + regex + ")");
  }

  /** Adds system properties and parameters of the Platform, under names that have none yet. */
  void addSettings(Map<String, String> properties, Map<String, String> parameters) {
    systemProperties = new TreeMap<>(systemProperties);
    properties.forEach(systemProperties::putIfAbsent);
    platformParameters = new TreeMap<>(platformParameters);
    parameters.forEach(platformParameters::putIfAbsent);
  }

  /**
   * Describes the module to the core. In place of the patterns, it lists the sources that they
   * exclude and the test classes that they choose, as far as the goal needs them.
   */
  JsonObject toJson(Core.Needs needs) {
    JsonObject json = Json.of(this).getAsJsonObject();
    json.add(
        "excludedSources", Json.of(needs == Core.Needs.FOLDERS ? Set.of() : excludedSources()));
    json.add(
        "testClasses", Json.of(needs == Core.Needs.SOURCES_AND_TESTS ? chosenTests() : Set.of()));
    json.add("testSourceRoots", Json.of(ofAllSuites(suite -> suite.testSourceRoots)));
    json.add("testClassDirectories", Json.of(ofAllSuites(suite -> suite.testClassDirectories)));
    json.add(
        "moreSuites",
        Json.of(
            moreSuites.stream().map(suite -> suite.toJson(needs)).collect(Collectors.toList())));
    return json;
  }

  private Set<String> excludedSources() {
    if (compiledSources == null) {
      return SourceFilter.excluded(paths(sourceRoots), sourceFilters);
    }
    return paths(sourceRoots).stream()
        .flatMap(root -> Folders.files(root).stream().map(name -> root.resolve(name).toString()))
        .filter(file -> file.endsWith(".java") && !compiledSources.contains(file))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  Set<String> chosenTests() {
    if (testClasses != null) {
      return testClasses;
    }
    List<Path> entries = new ArrayList<>(paths(testClassDirectories));
    entries.removeIf(Files::isRegularFile);
    entries.addAll(paths(scannedDependencies));
    return ClassPatterns.testClasses(entries, testIncludes, testExcludes);
  }

  private List<String> ofAllSuites(Function<Project, List<String>> folders) {
    return Stream.concat(Stream.of(this), moreSuites.stream())
        .flatMap(suite -> folders.apply(suite).stream())
        .distinct()
        .collect(Collectors.toList());
  }

  private static List<Path> paths(List<String> texts) {
    return texts.stream().map(Path::of).collect(Collectors.toList());
  }

  private static Map<String, String> withoutNulls(Map<String, String> values) {
    Map<String, String> kept = new TreeMap<>(values);
    kept.values().removeIf(Objects::isNull);
    return kept;
  }

  private static String charset(String name) {
    try {
      return Charset.forName(name.trim()).name();
    } catch (IllegalArgumentException e) {
      throw new WitnessException(
          "The source encoding '"
              + name
              + "' is unknown to this JDK. Set the build's encoding to one such as UTF-8.");
    }
  }

  private String text(Path path) {
    return Path.of(baseDirectory).resolve(path).normalize().toString();
  }

  private List<String> texts(Collection<Path> paths) {
    return paths.stream().map(this::text).distinct().collect(Collectors.toList());
  }
}
