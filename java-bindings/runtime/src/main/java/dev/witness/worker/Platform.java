package dev.witness.worker;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/**
 * Runs tests on the project's own JUnit Platform, with the build's filters and parameters. It
 * relies only on API that all versions of the Platform have.
 */
final class Platform {
  private static final String[] LISTENERS = {
    "LauncherSessionListener",
    "LauncherInterceptor",
    "LauncherDiscoveryListener",
    "TestExecutionListener"
  };

  /** The listeners in these jars only write reports. */
  private static final String ONLY_REPORTING = ".*/junit-(platform|pioneer)-[^/]*\\.jar!.*";

  private final Map<String, String> parameters = new HashMap<>();
  private final List<String> includedTags = new ArrayList<>();
  private final List<String> excludedTags = new ArrayList<>();
  private final List<String> includedEngines = new ArrayList<>();
  private final List<String> excludedEngines = new ArrayList<>();
  private final List<Pattern> includedNames = new ArrayList<>();
  private final List<Pattern> excludedNames = new ArrayList<>();
  private final Set<String> givenProperties =
      new HashSet<>(System.getProperties().stringPropertyNames());
  private Launcher launcher;
  private AutoCloseable session;

  /** Sets a system property, which the Platform also reads as a configuration parameter. */
  void setProperty(String name, String value) {
    System.setProperty(name, value);
    givenProperties.add(name);
  }

  /** Carries out a command that sets a configuration parameter or adds a filter. */
  void configure(String setting, List<String> values) {
    switch (setting) {
      case "parameter":
        parameters.put(values.get(0), values.get(1));
        break;
      case "includeTag":
        includedTags.add(values.get(0));
        break;
      case "excludeTag":
        excludedTags.add(values.get(0));
        break;
      case "includeName":
        includedNames.add(Pattern.compile(values.get(0)));
        break;
      case "excludeName":
        excludedNames.add(Pattern.compile(values.get(0)));
        break;
      case "includeEngine":
        includedEngines.add(values.get(0));
        break;
      case "excludeEngine":
        excludedEngines.add(values.get(0));
        break;
      default:
        throw new IllegalArgumentException("unknown command " + setting);
    }
  }

  /** Runs what the selectors find, less what the build's filters leave out. */
  void run(List<DiscoverySelector> selectors, TestExecutionListener listener) {
    LauncherDiscoveryRequestBuilder request = request(selectors);
    if (!includedTags.isEmpty()) {
      request.filters(TagFilter.includeTags(includedTags));
    }
    if (!excludedTags.isEmpty()) {
      request.filters(TagFilter.excludeTags(excludedTags));
    }
    if (!includedEngines.isEmpty()) {
      request.filters(EngineFilter.includeEngines(includedEngines));
    }
    if (!excludedEngines.isEmpty()) {
      request.filters(EngineFilter.excludeEngines(excludedEngines));
    }
    request.filters((PostDiscoveryFilter) test -> FilterResult.includedIf(wanted(test)));
    launcher().execute(request.build(), listener);
  }

  /** Opens the launcher's session, which runs the project's listeners, unless it is open. */
  void open() {
    launcher();
  }

  /** Whether the project or a library has put code of its own around each run of the launcher. */
  static boolean hasListeners() throws IOException {
    for (String service : LISTENERS) {
      String name = "META-INF/services/org.junit.platform.launcher." + service;
      for (URL file : Collections.list(ClassLoader.getSystemResources(name))) {
        if (!file.getPath().matches(ONLY_REPORTING)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether some setting changes how Jupiter runs a test that has no annotation to say so. */
  boolean customisesJupiter() throws IOException {
    return hasSetting("junit\\.jupiter\\.(extensions|testinstance|params|execution\\.timeout).*");
  }

  /** Whether some setting may give Jupiter's tests a shared instance or an order. */
  boolean couplesJupiter() throws IOException {
    return hasSetting("junit\\.jupiter\\.(testinstance\\.lifecycle|testmethod\\.order)\\.default");
  }

  private boolean hasSetting(String regex) throws IOException {
    Properties settings = new Properties();
    try (InputStream file = ClassLoader.getSystemResourceAsStream("junit-platform.properties")) {
      if (file != null) {
        settings.load(file);
      }
    }
    settings.putAll(parameters);
    return settings.stringPropertyNames().stream().anyMatch(name -> name.matches(regex))
        || givenProperties.stream().anyMatch(name -> name.matches(regex));
  }

  /** Closes the launcher's session, so that its listeners clean up. */
  void close() throws Exception {
    if (session != null) {
      AutoCloseable open = session;
      session = null;
      open.close();
    }
  }

  private LauncherDiscoveryRequestBuilder request(List<DiscoverySelector> selectors) {
    return LauncherDiscoveryRequestBuilder.request()
        .selectors(selectors)
        .configurationParameters(parameters)
        // Where tests run side by side all the same, ProbeRun cannot tell which of them hit a site.
        .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
        .configurationParameter("junit.vintage.execution.parallel.enabled", "false")
        .configurationParameter("cucumber.execution.parallel.enabled", "false")
        .configurationParameter("testng.parallel", "none");
  }

  private boolean wanted(TestDescriptor test) {
    TestSource source = test.getSource().orElse(null);
    if (!(source instanceof MethodSource)) {
      return true;
    }
    MethodSource method = (MethodSource) source;
    String name = method.getClassName() + "#" + method.getMethodName();
    boolean isIncluded = includedNames.isEmpty() || matches(includedNames, name);
    // A pattern that names a suite class includes the members of that suite.
    for (TestDescriptor at = test; at != null && !isIncluded; at = at.getParent().orElse(null)) {
      TestSource outer = at.getSource().orElse(null);
      String suite = outer instanceof ClassSource ? ((ClassSource) outer).getClassName() : "";
      isIncluded = !method.getClassName().startsWith(suite) && matches(includedNames, suite + "#");
    }
    return isIncluded && !matches(excludedNames, name);
  }

  private static boolean matches(List<Pattern> patterns, String name) {
    return patterns.stream().anyMatch(pattern -> pattern.matcher(name).matches());
  }

  private Launcher launcher() {
    if (launcher == null) {
      try {
        // Without a session, every request looks for engines and listeners again.
        LauncherSession opened = LauncherFactory.openSession();
        session = opened;
        launcher = opened.getLauncher();
      } catch (LinkageError before18) {
        launcher = LauncherFactory.create();
      }
    }
    return launcher;
  }
}
