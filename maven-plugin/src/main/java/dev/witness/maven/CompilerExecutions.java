package dev.witness.maven;

import dev.witness.CompilerArguments;
import dev.witness.Project;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/** Reads from the compiler plugin's executions which sources a module compiles, and how. */
final class CompilerExecutions {
  private static final String ARTIFACT = "maven-compiler-plugin";

  /** The settings of the execution that compiles the code to mutate. */
  final PluginSettings main;

  private final MavenSession session;
  private final MavenProject module;
  private final List<PluginSettings> executions;

  CompilerExecutions(MavenSession session, MavenProject module) {
    this.session = session;
    this.module = module;
    executions =
        withGoal("compile")
            .filter(each -> !each.isOn("skipMain", "maven.main.skip"))
            .collect(Collectors.toList());
    main =
        executions.stream()
            .filter(this::fillsClassesFolder)
            .filter(each -> !compilesOnlyModuleInfo(each))
            .findFirst()
            .orElseGet(() -> PluginSettings.of(session, module, ARTIFACT, "default-compile"));
  }

  void describe(Project project) {
    project
        .sourceRoots(module.getPackaging().equals("pom") ? List.of() : roots(main))
        .sourceFilter(main.list("includes"), main.list("excludes"))
        .compilerArguments(
            CompilerArguments.withLevel(
                arguments(),
                main.text("release", "maven.compiler.release"),
                main.text("source", "maven.compiler.source").orElse("8"),
                main.text("target", "maven.compiler.target").orElse("8")));
    for (PluginSettings other : executions) {
      if (other != main && fillsClassesFolder(other) && roots(other).containsAll(roots(main))) {
        project.addSourceFilter(other.list("includes"), other.list("excludes"));
      }
    }
    main.text("encoding", "encoding")
        .or(() -> main.property("project.build.sourceEncoding"))
        .ifPresent(project::encoding);
  }

  /** Lists the compiled folders that are generated, or that only a further execution has. */
  List<Path> unmutatedRoots() {
    List<Path> mutated = roots(main);
    Path build = Path.of(module.getBuild().getDirectory());
    return Stream.concat(
            mutated.stream(), executions.stream().flatMap(each -> roots(each).stream()))
        .filter(root -> root.startsWith(build) || mutated.stream().noneMatch(root::startsWith))
        .distinct()
        .collect(Collectors.toList());
  }

  /** Lists the module's test source roots, and those that are compiled into this folder. */
  List<Path> testRoots(Path testClasses) {
    List<String> roots = new ArrayList<>(module.getTestCompileSourceRoots());
    withGoal("testCompile")
        .filter(
            each -> output(each, module.getBuild().getTestOutputDirectory()).equals(testClasses))
        .forEach(each -> roots.addAll(each.list("compileSourceRoots")));
    return paths(roots);
  }

  private List<String> arguments() {
    List<String> arguments = new ArrayList<>(main.list("compilerArgs"));
    arguments.addAll(main.list("compilerArgument"));
    main.map("compilerArguments")
        .forEach(
            (name, value) -> arguments.add((name.startsWith("-") ? "" : "-") + name + " " + value));
    if (main.isOn("parameters", "maven.compiler.parameters")) {
      arguments.add("-parameters");
    }
    if (main.isOn("enablePreview", "maven.compiler.enablePreview")) {
      arguments.add("--enable-preview");
    }
    return arguments;
  }

  private Stream<PluginSettings> withGoal(String goal) {
    Plugin plugin = module.getPlugin("org.apache.maven.plugins:" + ARTIFACT);
    return Stream.ofNullable(plugin)
        .flatMap(found -> TestExecutions.bound(found, goal))
        .map(each -> PluginSettings.of(session, module, ARTIFACT, each.getId()));
  }

  private boolean fillsClassesFolder(PluginSettings execution) {
    String classes = module.getBuild().getOutputDirectory();
    return !execution.text("multiReleaseOutput").map(Boolean::parseBoolean).orElse(false)
        && output(execution, classes).equals(path(classes));
  }

  private static boolean compilesOnlyModuleInfo(PluginSettings execution) {
    List<String> includes = execution.list("includes");
    return !includes.isEmpty() && includes.stream().allMatch(each -> each.contains("module-info"));
  }

  private Path output(PluginSettings execution, String usual) {
    return path(execution.text("outputDirectory").orElse(usual));
  }

  private List<Path> roots(PluginSettings execution) {
    List<String> own = execution.list("compileSourceRoots");
    return paths(own.isEmpty() ? module.getCompileSourceRoots() : own);
  }

  private List<Path> paths(List<String> texts) {
    return texts.stream().map(this::path).collect(Collectors.toList());
  }

  private Path path(String text) {
    return module.getBasedir().toPath().resolve(text).normalize();
  }
}
