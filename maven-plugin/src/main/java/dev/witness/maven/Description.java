package dev.witness.maven;

import dev.witness.BuildTool;
import dev.witness.CompilerArguments;
import dev.witness.Project;
import java.nio.file.Path;
import java.util.ArrayList;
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
  private final Surefire surefire;

  Description(MavenSession session, MavenProject module, ToolchainManager toolchains) {
    this.session = session;
    this.module = module;
    this.toolchains = toolchains;
    this.surefire = new Surefire(session, module);
  }

  /**
   * Describes enough of the module to read its sources. Running its tests needs {@link
   * #withEngines}.
   */
  Project plain() {
    boolean hasCode = !module.getPackaging().equals("pom");
    Project project =
        new Project(module.getBasedir().toPath())
            .name(module.getArtifactId())
            .buildTool(BuildTool.MAVEN)
            .rootDirectory(root())
            .outputIn(Path.of(module.getBuild().getDirectory()))
            .sourceRoots(hasCode ? paths(module.getCompileSourceRoots()) : List.of())
            .testSourceRoots(paths(module.getTestCompileSourceRoots()))
            .classDirectories(List.of(Path.of(module.getBuild().getOutputDirectory())))
            .testClassDirectories(List.of(Path.of(module.getBuild().getTestOutputDirectory())))
            .compileClasspath(
                module.getArtifacts().stream()
                    .filter(
                        artifact ->
                            isOnClasspath(artifact) && COMPILE_SCOPES.contains(artifact.getScope()))
                    .map(artifact -> artifact.getFile().toPath())
                    .collect(Collectors.toList()))
            .testClasspath(surefire.classpath());
    describeCompiler(project);
    testJava().ifPresent(project::testJava);
    surefire.describe(project);
    return project;
  }

  Project withEngines(RepositorySystem repositories) {
    Project project = plain();
    if (!module.getPackaging().equals("pom")) {
      Repository repository = new Repository(repositories, session, module);
      surefire.describeTests(project, testJava(), repository);
      project.processorPath(lombok(repository));
      TestExecutions executions = new TestExecutions(session, module);
      project.buildCommand(
          BuildCommand.of(
              session, module, root(), executions.chosen(List.of()), executions.running()));
    }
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

  private void describeCompiler(Project project) {
    PluginSettings compiler = compiler();
    List<String> arguments = new ArrayList<>(compiler.list("compilerArgs"));
    arguments.addAll(compiler.list("compilerArgument"));
    if (compiler.isOn("parameters", "maven.compiler.parameters")) {
      arguments.add("-parameters");
    }
    if (compiler.isOn("enablePreview", "maven.compiler.enablePreview")) {
      arguments.add("--enable-preview");
    }
    project
        .compilerArguments(
            CompilerArguments.withLevel(
                arguments,
                compiler.text("release", "maven.compiler.release"),
                compiler.text("source", "maven.compiler.source").orElse("8"),
                compiler.text("target", "maven.compiler.target").orElse("8")))
        .sourceFilter(compiler.list("includes"), compiler.list("excludes"));
    compiler
        .text("encoding", "encoding")
        .or(() -> compiler.property("project.build.sourceEncoding"))
        .ifPresent(project::encoding);
    compiler
        .text("executable", "maven.compiler.executable")
        .map(Path::of)
        .filter(Path::isAbsolute)
        .or(() -> tool(compiler, "javac"))
        .ifPresent(javac -> project.compilerHome(javac.getParent().getParent()));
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

  private Optional<Path> testJava() {
    return surefire
        .settings
        .text("jvm", "jvm")
        .map(Path::of)
        .or(() -> tool(surefire.settings, "java"));
  }

  /**
   * Fetches Lombok if it is among the annotation processors. Other processors write files of their
   * own, which the build has already compiled.
   */
  private List<Path> lombok(Repository repository) {
    return compiler().each("annotationProcessorPaths").stream()
        .filter(path -> path.text("artifactId").equals(Optional.of("lombok")))
        .flatMap(
            path -> {
              String name = path.text("groupId").orElse("org.projectlombok") + ":lombok";
              return path.text("version").or(() -> repository.version(name)).stream()
                  .map(version -> repository.jar(name + ":" + version));
            })
        .collect(Collectors.toList());
  }

  private PluginSettings compiler() {
    return PluginSettings.of(session, module, "maven-compiler-plugin", "default-compile");
  }

  private static List<Path> paths(List<String> texts) {
    return texts.stream().map(Path::of).collect(Collectors.toList());
  }
}
