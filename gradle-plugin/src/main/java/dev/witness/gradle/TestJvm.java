package dev.witness.gradle;

import dev.witness.Project;
import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.gradle.api.tasks.testing.Test;
import org.gradle.jvm.toolchain.JavaLauncher;
import org.gradle.process.CommandLineArgumentProvider;

/** Holds how a test task starts its JVM, without coverage agents and the debugger. */
final class TestJvm {
  private final File java;
  private final String version;
  private final File workingDirectory;
  private final Map<String, Object> properties;
  private final Arguments arguments;
  private final Map<String, Object> addedEnvironment = new TreeMap<>();
  private final Set<String> removedEnvironment = new TreeSet<>();

  TestJvm(Test test) {
    JavaLauncher launcher = test.getJavaLauncher().get();
    java = launcher.getExecutablePath().getAsFile();
    version = launcher.getMetadata().getLanguageVersion().toString();
    workingDirectory = test.getWorkingDir();
    properties = new LinkedHashMap<>(test.getSystemProperties());
    List<CommandLineArgumentProvider> providers = new ArrayList<>(test.getJvmArgumentProviders());
    providers.removeIf(TestActions::isOfOtherTool);
    arguments = new Arguments(plainArguments(test), providers);

    // System.getenv would make every variable an input of the configuration cache.
    Map<String, String> inherited = new ProcessBuilder().environment();
    Map<?, ?> environment = test.getEnvironment();
    environment.forEach((name, value) -> addedEnvironment.put(name.toString(), value));
    removedEnvironment.addAll(inherited.keySet());
    removedEnvironment.removeAll(addedEnvironment.keySet());
    inherited.forEach(addedEnvironment::remove);
  }

  /**
   * Returns the arguments that come from no provider and no system property of the build's. Only
   * {@code getAllJvmArgs} has the locale, the encoding and the temporary folder, but it would also
   * turn every lazy value into text, so those are taken off the task while it is asked.
   */
  private List<String> plainArguments(Test test) {
    List<CommandLineArgumentProvider> providers = List.copyOf(test.getJvmArgumentProviders());
    test.getJvmArgumentProviders().clear();
    test.getSystemProperties().clear();
    try {
      return test.getAllJvmArgs();
    } finally {
      test.getJvmArgumentProviders().addAll(providers);
      test.getSystemProperties().putAll(properties);
    }
  }

  boolean refersToTask() {
    return arguments.referToTask();
  }

  /** Returns all that can change a test's result, as text that may hold secrets. */
  String settings() {
    return List.of(version, workingDirectory, jvmArguments(), environment(), removedEnvironment)
        .toString();
  }

  Project describe(Project project) {
    Set<String> removed = new TreeSet<>(removedEnvironment);
    removed.addAll(StaleVariables.names());
    removed.removeAll(addedEnvironment.keySet());
    return project
        .testJava(java.toPath())
        .workingDirectory(workingDirectory.toPath())
        .jvmArguments(jvmArguments())
        .environment(environment())
        .removedEnvironment(removed);
  }

  private List<String> jvmArguments() {
    // Gradle numbers its test JVMs in this property, and tests name files and ports after it.
    List<String> all = new ArrayList<>(List.of("-Dorg.gradle.test.worker=1"));
    Map<?, ?> given = properties;
    given.forEach((name, value) -> all.add("-D" + name + "=" + Objects.toString(value, "")));
    all.addAll(arguments.get());
    all.removeIf(argument -> argument.matches("-(agentlib:|Xrun)jdwp.*"));
    return all;
  }

  private Map<String, String> environment() {
    Map<String, String> texts = new TreeMap<>();
    addedEnvironment.forEach((name, value) -> texts.put(name, String.valueOf(value)));
    return texts;
  }
}
