package dev.witness.maven;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/** Makes the command by which this Maven runs a module's suites in a copy of the root directory. */
final class BuildCommand {
  /** These checks would fail the build for how a mutant looks, or only take time. */
  private static final List<String> SKIPPED_CHECKS =
      List.of(
          "animal.sniffer",
          "checkstyle",
          "cpd",
          "enforcer",
          "fmt",
          "formatter",
          "gpg",
          "impsort",
          "jacoco",
          "japicmp",
          "license",
          "maven.javadoc",
          "pmd",
          "prettier",
          "rat",
          "revapi",
          "spotbugs",
          "spotless",
          "spotless.apply",
          "spotless.check",
          "spring-javaformat");

  private static final Set<String> PHASES_AFTER_TEST =
      Set.of(
          "prepare-package",
          "package",
          "pre-integration-test",
          "integration-test",
          "post-integration-test",
          "verify");

  private final MavenSession session;
  private final MavenExecutionRequest request;
  private final List<String> words = new ArrayList<>();

  private BuildCommand(MavenSession session) {
    this.session = session;
    this.request = session.getRequest();
  }

  /**
   * Returns no words if the build cannot be made to run the chosen suites.
   *
   * @param running all the suites that the module's build runs
   */
  static List<String> of(
      MavenSession session,
      MavenProject module,
      Path root,
      List<Suite> chosen,
      List<Suite> running) {
    if (!running.containsAll(chosen)) {
      return List.of();
    }
    BuildCommand command = new BuildCommand(session);
    command.words.addAll(List.of(executable(), "-B"));
    command.addSession();
    command.addProperties();
    command.addModule(module, root);
    command.words.addAll(tasks(chosen, running));
    return command.words;
  }

  private static String executable() {
    String name = File.separatorChar == '\\' ? "mvn.cmd" : "mvn";
    Path own = Path.of(System.getProperty("maven.home", ""), "bin", name).toAbsolutePath();
    return Files.isRegularFile(own) ? own.normalize().toString() : name;
  }

  private void addSession() {
    if (request.isOffline()) {
      words.add("-o");
    }
    addFile("-s", request.getUserSettingsFile());
    addFile("-gs", request.getGlobalSettingsFile());
    addFile("-t", request.getUserToolchainsFile());
    addFile("-gt", request.getGlobalToolchainsFile());
    request.getActiveProfiles().forEach(id -> words.add("-P" + id));
    request.getInactiveProfiles().forEach(id -> words.add("-P!" + id));
  }

  private void addFile(String flag, File file) {
    if (file != null && file.isFile()) {
      words.addAll(List.of(flag, file.getAbsolutePath()));
    }
  }

  private void addProperties() {
    Map<String, String> values = new TreeMap<>();
    session.getUserProperties().forEach((name, value) -> values.put("" + name, "" + value));
    values.keySet().removeIf(name -> name.startsWith("witness."));
    // WITNESS runs the tests even if an option skips them, so this build must too.
    values
        .entrySet()
        .removeIf(
            each ->
                TestExecutions.SKIPS.containsValue(each.getKey())
                    && Boolean.parseBoolean(each.getValue()));
    values.put("maven.repo.local", session.getLocalRepository().getBasedir());
    values.put("witness.skip", "true");
    values.put("maven.test.failure.ignore", "false");
    // The modules that this one needs may have none of the tests that -Dtest names.
    values.put("failIfNoTests", "false");
    for (String prefix : List.of("surefire", "failsafe", "it")) {
      values.put(prefix + ".failIfNoSpecifiedTests", "false");
    }
    SKIPPED_CHECKS.forEach(check -> values.put(check + ".skip", "true"));
    values.forEach((name, value) -> words.add("-D" + name + "=" + value));
  }

  /** Starts from the POM that this session started from, if the copy has it. */
  private void addModule(MavenProject module, Path root) {
    Path own = module.getBasedir().toPath().resolve(module.getFile().getName());
    Path start =
        request.getPom() == null ? own : request.getPom().toPath().toAbsolutePath().normalize();
    boolean isPart = start.startsWith(root) && !start.getParent().equals(own.getParent());
    // A plugin may have replaced the module's POM by a file in its build directory.
    Path pom =
        start.startsWith(root) ? start : Files.exists(own) ? own : own.resolveSibling("pom.xml");
    if (!pom.equals(root.resolve("pom.xml"))) {
      words.addAll(List.of("-f", relative(root, pom)));
    }
    if (isPart) {
      words.addAll(List.of("-pl", relative(start.getParent(), own.getParent()), "-am"));
    }
  }

  private static String relative(Path from, Path to) {
    return from.relativize(to).toString().replace(File.separatorChar, '/');
  }

  /**
   * Names the phase that runs just the chosen suites. If there is none, the suites are named one by
   * one, because a further suite would kill mutants that survive those chosen.
   */
  private static List<String> tasks(List<Suite> chosen, List<Suite> running) {
    List<Suite> early = inPhases(running, Set.of("test"));
    List<Suite> late = inPhases(running, PHASES_AFTER_TEST);
    if (chosen.stream().allMatch(BuildCommand::failsTheBuild) && chosen.containsAll(early)) {
      if (chosen.size() == early.size()) {
        return List.of("test");
      }
      if (chosen.containsAll(late) && chosen.size() == early.size() + late.size()) {
        return List.of("verify");
      }
    }
    List<String> tasks = new ArrayList<>(List.of("process-test-classes"));
    for (Suite suite : chosen) {
      String plugin =
          suite.runner.key() + suite.plugin.map(Plugin::getVersion).map(":"::concat).orElse("");
      tasks.add(plugin + ":" + suite.runner.goal + "@" + suite.id);
      if (suite.runner == Runner.FAILSAFE) {
        tasks.add(plugin + ":verify@" + suite.id);
      }
    }
    return tasks;
  }

  private static List<Suite> inPhases(List<Suite> suites, Set<String> phases) {
    return suites.stream().filter(each -> phases.contains(each.phase)).collect(Collectors.toList());
  }

  /** Failsafe only records failures, until its {@code verify} goal runs in a later phase. */
  private static boolean failsTheBuild(Suite suite) {
    return suite.runner == Runner.SUREFIRE
        || PHASES_AFTER_TEST.contains(suite.phase)
            && suite.plugin.stream()
                .flatMap(plugin -> plugin.getExecutions().stream())
                .anyMatch(execution -> execution.getGoals().contains("verify"));
  }
}
