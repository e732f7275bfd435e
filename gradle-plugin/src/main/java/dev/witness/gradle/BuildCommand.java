package dev.witness.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gradle.StartParameter;
import org.gradle.api.invocation.Gradle;

/** Makes the command by which {@code crossCheck} runs the tests in a copy of this build. */
final class BuildCommand {
  private BuildCommand() {}

  /** Returns this Gradle's executable, and the flags that make it build as it does now. */
  static List<String> of(Gradle gradle) {
    StartParameter start = gradle.getStartParameter();
    String script = File.separatorChar == '\\' ? "gradle.bat" : "gradle";
    File home = gradle.getGradleHomeDir();
    List<String> command = new ArrayList<>();
    command.add(home == null ? script : new File(home, "bin/" + script).getPath());
    command.addAll(List.of("--gradle-user-home", gradle.getGradleUserHomeDir().getPath()));
    if (start.isOffline()) {
      command.add("--offline");
    }
    start.getInitScripts().forEach(file -> command.add("--init-script=" + file.getAbsolutePath()));
    start.getIncludedBuilds().forEach(it -> command.add("--include-build=" + it.getAbsolutePath()));
    Map<String, String> system = new TreeMap<>(start.getSystemPropertiesArgs());
    // This build keeps its daemon busy, so the command starts another, which should not linger.
    // WITNESS does nothing in that daemon, so a registry of its own keeps it from the user's
    // builds.
    File registry = new File(gradle.getGradleUserHomeDir(), "witness-daemon");
    system.put("org.gradle.daemon.registry.base", registry.getPath());
    system.put("org.gradle.daemon.idletimeout", "60000");
    addProperties("-D", system, command);
    addProperties("-P", new TreeMap<>(start.getProjectProperties()), command);
    command.addAll(List.of("-Pwitness.skip", "--no-build-cache", "--console=plain"));
    return command;
  }

  /** Adds the suites' tasks to a command, unless that is empty. */
  static List<String> withTasks(List<String> start, List<TestSuite> suites, List<String> patterns) {
    List<String> command = new ArrayList<>(start);
    for (TestSuite suite : suites) {
      command.add(suite.path());
      patterns.forEach(pattern -> command.add("--tests=" + pattern));
    }
    return start.isEmpty() ? start : command;
  }

  private static void addProperties(String flag, Map<String, String> values, List<String> command) {
    values.forEach(
        (name, value) -> {
          if (!name.matches("(org\\.gradle\\.project\\.)?witness\\..*")) {
            command.add(flag + name + "=" + value);
          }
        });
  }
}
