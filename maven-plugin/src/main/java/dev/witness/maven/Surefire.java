package dev.witness.maven;

import dev.witness.ModulePath;
import dev.witness.Project;
import dev.witness.SurefireFilter;
import dev.witness.SurefireVersion;
import dev.witness.TestEngines;
import dev.witness.TestNgSuites;
import dev.witness.WitnessException;
import dev.witness.javac.Jdk;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.SelectorUtils;
import org.codehaus.plexus.util.cli.CommandLineUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads from Surefire's settings how it would start a module's test JVM. */
final class Surefire {
  private static final Logger LOG = LoggerFactory.getLogger(Surefire.class);
  private static final Pattern LATE_PROPERTY = Pattern.compile("[@$]\\{([^}]+)}");

  final PluginSettings settings;
  private final MavenSession session;
  private final MavenProject project;
  private final Path base;
  private final TestExecutions executions;
  private final Optional<Plugin> plugin;
  private final SurefireVersion version;

  Surefire(MavenSession session, MavenProject project) {
    this.session = session;
    this.project = project;
    this.base = project.getBasedir().toPath();
    this.executions = new TestExecutions(session, project);
    this.settings = executions.usual().settings;
    this.plugin = Optional.ofNullable(project.getPlugin(Runner.SUREFIRE.key()));
    this.version =
        plugin.map(Plugin::getVersion).map(SurefireVersion::of).orElse(SurefireVersion.USUAL);
  }

  void describe(Project description) {
    description
        .jvmArguments(jvmArguments())
        .systemProperties(systemProperties())
        .environment(settings.map("environmentVariables"))
        .ignoresFailures(settings.isOn("testFailureIgnore", "maven.test.failure.ignore"))
        .testReportDirectories(
            List.of(
                Path.of(
                    settings
                        .text("reportsDirectory")
                        .orElse(project.getBuild().getDirectory() + "/surefire-reports"))))
        .platformParameters(platformParameters());
    settings.text("workingDirectory").map(Path::of).ifPresent(description::workingDirectory);
  }

  /** Adds what depends on the compiled classes: which tests run, on which engines and paths. */
  void describeTests(Project description, Optional<Path> java, Repository repository) {
    if (executions.chosen(List.of()).isEmpty()) {
      LOG.info("The POM of {} skips its tests.", project.getArtifactId());
      description.testClassDirectories(List.of());
      return;
    }
    Optional<String> test = settings.text("test");
    List<Path> suites = test.isPresent() ? List.of() : suiteFiles();
    TestEngines engines = engines(suites.isEmpty(), repository);
    description
        .testClasspath(engines.classpath())
        .engineClasspath(
            engines.missing().stream().map(repository::jar).collect(Collectors.toList()));
    Path testClasses = Path.of(project.getBuild().getTestOutputDirectory());
    if (usesModulePath(java)) {
      List<Path> own = classpath();
      own.retainAll(engines.classpath());
      description.modulePath(
          ModulePath.asSurefire(
              own, Path.of(project.getBuild().getOutputDirectory()), testClasses));
    }
    SurefireFilter filter = new SurefireFilter(testClasses);
    filter.select(
        description,
        test.map(List::of).orElseGet(() -> patterns("includes", version.defaultIncludes())),
        test.isPresent() ? List.of() : patterns("excludes", List.of("**/*$*")));
    Function<String, List<String>> tags =
        engines.runs(TestEngines.Framework.PLATFORM)
            ? Surefire::split
            : groups -> List.of(filter.tagExpression(groups));
    settings.text("groups", "groups").map(tags).ifPresent(description::includedTags);
    settings
        .text("excludedGroups", "excludedGroups")
        .map(tags)
        .ifPresent(description::excludedTags);
    if (engines.runs(TestEngines.Framework.TESTNG)) {
      List<String> listeners = split(settings.map("properties").getOrDefault("listener", ""));
      TestNgSuites.apply(description, suites, listeners, (level, line) -> LOG.warn(line));
    }
  }

  private TestEngines engines(boolean scansClasses, Repository repository) {
    List<Dependency> dependencies = plugin.map(Plugin::getDependencies).orElse(List.of());
    return TestEngines.asSurefire(
        classpath(),
        version,
        dependencies.stream().map(Dependency::getArtifactId).collect(Collectors.toList()),
        repository.addedBy(dependencies),
        scansClasses && !"false".equals(settings.map("properties").get("junit")));
  }

  private boolean usesModulePath(Optional<Path> java) {
    boolean isJava8 =
        java.map(file -> base.resolve(file).resolveSibling("..").normalize())
            .filter(Jdk::isJava8)
            .isPresent();
    return version.hasModulePath()
        && !isJava8
        && !settings.text("forkCount", "forkCount").equals(Optional.of("0"))
        && !settings.isOff("useModulePath", "surefire.useModulePath");
  }

  private List<Path> suiteFiles() {
    List<String> names = settings.list("suiteXmlFiles");
    if (names.isEmpty()) {
      settings.property("surefire.suiteXmlFiles").ifPresent(names::add);
    }
    return split(String.join(",", names)).stream().map(base::resolve).collect(Collectors.toList());
  }

  List<Path> classpath() {
    List<Path> entries = new ArrayList<>();
    entries.add(Path.of(project.getBuild().getTestOutputDirectory()));
    entries.add(Path.of(project.getBuild().getOutputDirectory()));
    List<String> excluded = settings.list("classpathDependencyExcludes");
    for (Artifact artifact : project.getArtifacts()) {
      String name = artifact.getGroupId() + ":" + artifact.getArtifactId();
      if (Description.isOnClasspath(artifact)
          && excluded.stream().noneMatch(pattern -> SelectorUtils.match(pattern, name))) {
        entries.add(artifact.getFile().toPath());
      }
    }
    settings.list("additionalClasspathElements").forEach(entry -> entries.add(base.resolve(entry)));
    return entries;
  }

  private List<String> jvmArguments() {
    List<String> arguments = new ArrayList<>();
    if (!settings.isOff("enableAssertions", "enableAssertions")) {
      arguments.add("-ea");
    }
    String line =
        LATE_PROPERTY
            .matcher(settings.text("argLine", "argLine").orElse(""))
            .replaceAll(name -> Matcher.quoteReplacement(lateProperty(name.group(1))));
    try {
      arguments.addAll(List.of(CommandLineUtils.translateCommandline(line.replaceAll("\\s", " "))));
    } catch (Exception e) {
      throw new WitnessException(
          "Surefire's argLine cannot be split into arguments: " + line + ". Balance its quotes.",
          e);
    }
    return arguments;
  }

  private String lateProperty(String name) {
    return name.equals("surefire.forkNumber") ? "1" : settings.property(name).orElse("");
  }

  private Map<String, String> systemProperties() {
    Map<String, String> values = new LinkedHashMap<>();
    values.put("basedir", base.toString());
    values.put("localRepository", session.getLocalRepository().getBasedir());
    values.putAll(settings.map("systemProperties"));
    settings
        .text("systemPropertiesFile", "surefire.systemPropertiesFile")
        .map(base::resolve)
        .filter(Files::exists)
        .ifPresent(file -> values.putAll(read(file)));
    values.putAll(settings.map("systemPropertyVariables"));
    values.putAll(asMap(session.getUserProperties()));
    values.keySet().removeIf(name -> name.startsWith("witness."));
    values.replaceAll((name, value) -> value.replace("${surefire.forkNumber}", "1"));
    return values;
  }

  private List<String> patterns(String element, List<String> defaults) {
    List<String> patterns = new ArrayList<>(settings.list(element));
    if (patterns.isEmpty()) {
      settings.property("surefire." + element).ifPresent(patterns::add);
    }
    Optional<Path> file =
        settings.text(element + "File", "surefire." + element + "File").map(base::resolve);
    try {
      for (String line : file.isPresent() ? Files.readAllLines(file.get()) : List.<String>of()) {
        if (!line.isBlank() && !line.trim().startsWith("#")) {
          patterns.add(line.trim());
        }
      }
    } catch (IOException e) {
      throw unreadable(file.get(), e);
    }
    return patterns.isEmpty() ? defaults : patterns;
  }

  private Map<String, String> platformParameters() {
    Properties parameters = new Properties();
    try {
      parameters.load(
          new StringReader(settings.map("properties").getOrDefault("configurationParameters", "")));
    } catch (IOException impossibleInMemory) {
      throw new AssertionError(impossibleInMemory);
    }
    return asMap(parameters);
  }

  private static List<String> split(String list) {
    return list.isBlank() ? List.of() : List.of(list.trim().split("\\s*,\\s*"));
  }

  private static Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      properties.load(in);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
    return asMap(properties);
  }

  private static WitnessException unreadable(Path file, IOException cause) {
    return new WitnessException(
        WitnessException.Kind.FILE,
        "Surefire's settings name "
            + file
            + ", which cannot be read. Restore it or correct the POM.",
        cause);
  }

  private static Map<String, String> asMap(Properties properties) {
    Map<String, String> values = new LinkedHashMap<>();
    properties
        .stringPropertyNames()
        .forEach(name -> values.put(name, properties.getProperty(name)));
    return values;
  }
}
