package dev.witness.maven;

import dev.witness.Project;
import dev.witness.WitnessException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.maven.execution.MavenSession;
import org.codehaus.plexus.util.cli.CommandLineUtils;

/** Reads from a suite's settings how Surefire would start its test JVM. */
final class SuiteJvm {
  private static final Pattern LATE_PROPERTY = Pattern.compile("([@$])\\{([^}]+)}");

  private final MavenSession session;
  private final Suite suite;
  private final PluginSettings settings;

  SuiteJvm(MavenSession session, Suite suite) {
    this.session = session;
    this.suite = suite;
    this.settings = suite.settings;
  }

  void describe(Project description) {
    String reports =
        suite.module.getBuild().getDirectory() + "/" + suite.runner.prefix() + "-reports";
    description
        .jvmArguments(arguments())
        .systemProperties(systemProperties())
        .ignoresFailures(settings.isOn("testFailureIgnore", "maven.test.failure.ignore"))
        .testReportDirectories(List.of(Path.of(settings.text("reportsDirectory").orElse(reports))))
        .platformParameters(platformParameters());
    settings
        .text("workingDirectory")
        .map(folder -> Path.of(inFirstFork(folder)))
        .ifPresent(description::workingDirectory);
    if (suite.forks()) {
      Map<String, String> environment = settings.map("environmentVariables");
      environment.replaceAll((name, value) -> inFirstFork(value));
      List<String> removed = new ArrayList<>(suite.list("excludedEnvironmentVariables"));
      removed.removeAll(environment.keySet());
      description.environment(environment).removedEnvironment(removed);
    }
  }

  private List<String> arguments() {
    List<String> arguments = new ArrayList<>(suite.forks() ? argLine() : mavensArguments());
    if (settings.isOff("enableAssertions", "enableAssertions")) {
      // Surefire sets the default once the JVM runs, which overrules a plain -ea.
      arguments.removeAll(List.of("-ea", "-enableassertions"));
    } else {
      arguments.add(0, "-ea");
    }
    return arguments;
  }

  private List<String> argLine() {
    String line =
        LATE_PROPERTY
            .matcher(inFirstFork(settings.text("argLine", "argLine").orElse("")))
            .replaceAll(
                late -> Matcher.quoteReplacement(lateProperty(late.group(1), late.group(2))));
    try {
      return List.of(CommandLineUtils.translateCommandline(line.replaceAll("\\s", " ")));
    } catch (Exception e) {
      throw new WitnessException(
          "The argLine of " + suite.name() + " cannot be split into arguments. Balance its quotes.",
          e);
    }
  }

  /** Tests that run in Maven's JVM have its properties, its access to modules and its stack. */
  private static List<String> mavensArguments() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(argument -> argument.matches("(-D(?!witness\\.)|--add-|--enable-|-Xss).*"))
        .collect(Collectors.toList());
  }

  /** Surefire fills {@code @{name}} from the project's properties, whatever an option says. */
  private String lateProperty(String sign, String name) {
    return Optional.ofNullable(suite.module.getProperties().getProperty(name))
        .filter(value -> sign.equals("@"))
        .or(() -> settings.property(name))
        .map(SuiteJvm::inFirstFork)
        .orElse("");
  }

  private static String inFirstFork(String text) {
    return text.replaceAll("[@$]\\{surefire\\.(fork|thread)Number}", "1");
  }

  private Map<String, String> systemProperties() {
    Map<String, String> values = new LinkedHashMap<>(settings.map("systemProperties"));
    settings
        .text("systemPropertiesFile", suite.property("systemPropertiesFile"))
        .map(suite::path)
        .filter(Files::exists)
        .ifPresent(file -> values.putAll(read(file)));
    values.putAll(settings.map("systemPropertyVariables"));
    String promote = "promoteUserPropertiesToSystemProperties";
    if (!suite.version.reads(promote)
        || settings.text(promote).map(Boolean::parseBoolean).orElse(true)) {
      values.putAll(asMap(session.getUserProperties()));
    }
    values.put("basedir", suite.module.getBasedir().toString());
    values.put("localRepository", session.getLocalRepository().getBasedir());
    values.keySet().removeIf(name -> name.startsWith("witness."));
    values.replaceAll((name, value) -> inFirstFork(value));
    return values;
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

  private Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      properties.load(in);
    } catch (IOException e) {
      throw suite.unreadable(file, e);
    }
    return asMap(properties);
  }

  private static Map<String, String> asMap(Properties properties) {
    Map<String, String> values = new LinkedHashMap<>();
    properties
        .stringPropertyNames()
        .forEach(name -> values.put(name, properties.getProperty(name)));
    return values;
  }
}
