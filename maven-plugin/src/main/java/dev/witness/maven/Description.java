package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.BuildTool;
import dev.witness.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;

/** Translates a Maven module into WITNESS's description of it. */
final class Description {
  private static final Set<String> COMPILE_SCOPES = Set.of("compile", "provided", "system");

  private final MavenSession session;
  private final MavenProject module;
  private final ToolchainManager toolchains;
  private final TestExecutions executions;
  private final CompilerExecutions compiler;

  Description(MavenSession session, MavenProject module, ToolchainManager toolchains) {
    this.session = session;
    this.module = module;
    this.toolchains = toolchains;
    this.executions = new TestExecutions(session, module);
    this.compiler = new CompilerExecutions(session, module);
  }

  /**
   * Describes enough of the module to read its sources. Running its tests needs {@link
   * #withSuites}.
   */
  Project plain() {
    return plain(executions.usual());
  }

  /** Describes the compiled module with the suites that these entries of testSuites choose. */
  Project withSuites(List<String> entries, RepositorySystem repositories, BuildLog log) {
    if (module.getPackaging().equals("pom")) {
      return plain().buildCommand(command(List.of()));
    }
    Repository repository = new Repository(repositories, session, module);
    List<Suite> chosen = executions.chosen(entries);
    for (Suite suite : executions.skipped(entries)) {
      log.log(BuildLog.Level.INFO, "The build skips " + suite.name() + ", and so does WITNESS.");
    }
    if (chosen.isEmpty()) {
      if (entries.isEmpty()) {
        log.log(BuildLog.Level.INFO, "The POM of " + module.getArtifactId() + " skips its tests.");
      }
      return plain()
          .testClassDirectories(List.of())
          .processorPath(lombok(repository))
          .buildCommand(command(chosen));
    }
    Project project = withTests(chosen.get(0), repository, log);
    chosen.stream().skip(1).forEach(suite -> project.addSuite(withTests(suite, repository, log)));
    return project.buildCommand(command(chosen));
  }

  private List<String> command(List<Suite> chosen) {
    return BuildCommand.of(session, module, root(), chosen, executions.running());
  }

  private Project withTests(Suite suite, Repository repository, BuildLog log) {
    Project project = plain(suite).processorPath(lombok(repository));
    new SuiteTests(suite).describe(project, testJava(suite), repository, log);
    return project;
  }

  private Project plain(Suite suite) {
    Project project =
        new Project(module.getBasedir().toPath())
            .name(module.getArtifactId())
            .buildTool(BuildTool.MAVEN)
            .rootDirectory(root())
            .outputIn(Path.of(module.getBuild().getDirectory()))
            .testSourceRoots(compiler.testRoots(suite.testClasses()))
            .classDirectories(List.of(Path.of(module.getBuild().getOutputDirectory())))
            .testClassDirectories(List.of(suite.testClasses()))
            .compileClasspath(
                module.getArtifacts().stream()
                    .filter(
                        artifact ->
                            isOnClasspath(artifact) && COMPILE_SCOPES.contains(artifact.getScope()))
                    .map(artifact -> artifact.getFile().toPath())
                    .collect(Collectors.toList()))
            .testClasspath(new SuiteClasspath(suite).entries());
    if (!suite.name().equals(executions.usual().name())) {
      project.suiteName(suite.name());
    }
    compiler.describe(project);
    javac().ifPresent(javac -> project.compilerHome(javac.getParent().getParent()));
    testJava(suite).ifPresent(project::testJava);
    new SuiteJvm(session, suite).describe(project);
    return project;
  }

  static boolean isOnClasspath(Artifact artifact) {
    return artifact.getFile() != null && artifact.getArtifactHandler().isAddedToClasspath();
  }

  /**
   * Finds the topmost parent in a folder above, so that a module has the same name wherever Maven
   * starts.
   */
  private Path root() {
    Path root = module.getBasedir().toPath();
    for (MavenProject parent = module.getParent();
        parent != null && parent.getBasedir() != null;
        parent = parent.getParent()) {
      root = root.startsWith(parent.getBasedir().toPath()) ? parent.getBasedir().toPath() : root;
    }
    Path top = session.getTopLevelProject().getBasedir().toPath();
    return root.startsWith(top) ? top : root;
  }

  /** The compiler plugin uses its executable only if it forks, which a toolchain makes it do. */
  private Optional<Path> javac() {
    Optional<Path> ofToolchain = tool(compiler.main, "javac");
    boolean forks = ofToolchain.isPresent() || compiler.main.isOn("fork", "maven.compiler.fork");
    return compiler
        .main
        .text("executable", "maven.compiler.executable")
        .map(Path::of)
        .filter(executable -> forks && executable.isAbsolute())
        .or(() -> ofToolchain);
  }

  private Optional<Path> tool(PluginSettings plugin, String name) {
    Map<String, String> wanted = plugin.map("jdkToolchain");
    Optional<Toolchain> own =
        wanted.isEmpty()
            ? Optional.empty()
            : toolchains.getToolchains(session, "jdk", wanted).stream().findFirst();
    return own.or(
            () -> Optional.ofNullable(toolchains.getToolchainFromBuildContext("jdk", session)))
        .map(toolchain -> toolchain.findTool(name))
        .map(Path::of);
  }

  private Optional<Path> testJava(Suite suite) {
    return suite.settings.text("jvm", "jvm").map(Path::of).or(() -> tool(suite.settings, "java"));
  }

  /**
   * Fetches Lombok if it is among the annotation processors. Other processors write files of their
   * own, which the build has already compiled.
   */
  private List<Path> lombok(Repository repository) {
    return compiler.main.each("annotationProcessorPaths").stream()
        .filter(path -> path.text("artifactId").equals(Optional.of("lombok")))
        .flatMap(
            path -> {
              String name = path.text("groupId").orElse("org.projectlombok") + ":lombok";
              return path.text("version").or(() -> repository.version(name)).stream()
                  .map(version -> repository.jar(name + ":" + version));
            })
        .collect(Collectors.toList());
  }
}
