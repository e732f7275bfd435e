package dev.witness.maven;

import dev.witness.BuildTool;
import dev.witness.Project;
import dev.witness.TestEngines;
import dev.witness.WitnessException;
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
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;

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

  /** Enough to read the sources; running tests needs {@link #withEngines}. */
  Project plain() {
    Path build = Path.of(module.getBuild().getDirectory());
    boolean hasCode = !module.getPackaging().equals("pom");
    Project project =
        new Project(module.getBasedir().toPath())
            .name(module.getArtifactId())
            .buildTool(BuildTool.MAVEN)
            .rootDirectory(root())
            .buildDirectory(build)
            .reportsDirectory(build.resolve("witness"))
            .workDirectory(build.resolve("witness-work"))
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
    tool(surefire.settings, "java").ifPresent(project::testJava);
    surefire.describe(project);
    return project;
  }

  Project withEngines(RepositorySystem repositories) {
    List<Path> engines = new ArrayList<>();
    if (!module.getPackaging().equals("pom")) {
      for (String coordinates :
          TestEngines.missing(surefire.classpath(), TestEngines.Framework.DETECT)) {
        engines.add(resolve(coordinates, repositories));
      }
    }
    return plain().engineClasspath(engines);
  }

  static boolean isOnClasspath(Artifact artifact) {
    return artifact.getFile() != null && artifact.getArtifactHandler().isAddedToClasspath();
  }

  /**
   * The topmost parent in a folder above, so that a module is named alike wherever Maven starts.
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
    PluginSettings compiler =
        PluginSettings.of(session, module, "maven-compiler-plugin", "default-compile");
    List<String> arguments = new ArrayList<>(compiler.list("compilerArgs"));
    arguments.addAll(compiler.list("compilerArgument"));
    Optional<String> release = compiler.text("release", "maven.compiler.release");
    if (release.isPresent()) {
      arguments.addAll(List.of("--release", release.get()));
    } else if (arguments.stream().noneMatch(argument -> argument.startsWith("--release"))) {
      for (String level : List.of("source", "target")) {
        arguments.addAll(
            List.of("-" + level, compiler.text(level, "maven.compiler." + level).orElse("8")));
      }
    }
    if (compiler.isOn("parameters", "maven.compiler.parameters")) {
      arguments.add("-parameters");
    }
    if (compiler.isOn("enablePreview", "maven.compiler.enablePreview")) {
      arguments.add("--enable-preview");
    }
    project
        .compilerArguments(arguments)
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

  private Path resolve(String coordinates, RepositorySystem repositories) {
    ArtifactRequest request =
        new ArtifactRequest(
            new DefaultArtifact(coordinates), module.getRemoteProjectRepositories(), null);
    try {
      return repositories
          .resolveArtifact(session.getRepositorySession(), request)
          .getArtifact()
          .getFile()
          .toPath();
    } catch (ArtifactResolutionException e) {
      throw new WitnessException(
          "WITNESS needs "
              + coordinates
              + " to run the tests, and Maven could not fetch it. Run once online, or add it as a test dependency.",
          e);
    }
  }

  private static List<Path> paths(List<String> texts) {
    return texts.stream().map(Path::of).collect(Collectors.toList());
  }
}
