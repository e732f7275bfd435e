package dev.witness;

import dev.witness.Core.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * WITNESS as a library. Calls are independent and may run in parallel on different projects. Each
 * throws {@link WitnessException} if it cannot finish, or if its thread is interrupted.
 *
 * <pre>{@code
 * Project project = new Project(dir)
 *     .sourceRoots(List.of(Path.of("src/main/java")))
 *     .classDirectories(List.of(Path.of("target/classes")))
 *     ...;
 * Result result = Witness.predict(project, new Options(), (level, line) -> System.out.println(line));
 * }</pre>
 */
public final class Witness {
  private static final String DESCRIPTION = "module.json";

  private Witness() {}

  /** Runs the tests once and no mutant, predicts the kill matrix, and writes the result files. */
  public static Result predict(Project project, Options options, BuildLog log) {
    return Core.run("predict", Needs.SOURCES_AND_TESTS, project, options, log).result;
  }

  /** Runs mutants for real, guided by the prediction, and writes the result files. */
  public static Result verify(Project project, Options options, BuildLog log) {
    try {
      return Core.run("verify", Needs.SOURCES_AND_TESTS, project, options, log).result;
    } finally {
      new LastReads(project).seal();
    }
  }

  /**
   * Tells a build tool whether the last {@link #verify} may still be up to date. The answer is
   * false only if the environment variables or files that its tests read differ now, or could not
   * be noted. It needs only the project's folders and the environment of its suites.
   */
  public static boolean readsAreUnchanged(Project project) {
    return new LastReads(project).areUnchanged();
  }

  /**
   * Leaves the module's description in its work directory, so that modules which name that in
   * {@link Project#upstreamModules} try their tests on its code. {@link #predict} and {@link
   * #verify} leave it too. With the {@code skip} option, this removes it.
   */
  public static void describe(Project project, Options options, BuildLog log) {
    if (!options.skips()) {
      Core.run("describe", Needs.SOURCES, project, options, log);
      return;
    }
    Path description = project.workDirectory().resolve(DESCRIPTION);
    try {
      Files.deleteIfExists(description);
    } catch (IOException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE,
          "Cannot delete " + description + ". Check that its folder is writable.",
          e);
    }
  }

  /**
   * Executes a sample of the project's own pairs within the {@code budget} option, and fits a model
   * to them. It replaces {@code witness.model} in the project's folder only if it is better.
   */
  public static Result train(Project project, Options options, BuildLog log) {
    return Core.run("train", Needs.SOURCES_AND_TESTS, project, options, log).result;
  }

  /**
   * Joins the results of modules and shards into the project's reports directory.
   *
   * @param folders the folders to search, with all below them, unless the {@code inputs} option
   *     names others
   */
  public static Result report(
      Project project, Collection<Path> folders, Options options, BuildLog log) {
    List<String> paths =
        folders.stream()
            .map(folder -> folder.toAbsolutePath().toString())
            .collect(Collectors.toList());
    Object goal = Map.of("report", Map.of("folders", paths));
    return Core.run(goal, Needs.FOLDERS, project, options, log).result;
  }

  /**
   * Writes {@code test-order.txt}, and predicts the matrix first if none is stored. To have tests
   * run in that order, use {@link TestOrder} instead.
   *
   * @param compiled supplies the project with its classes and engines, and is called only if no
   *     kill matrix is stored
   */
  public static Result prioritize(
      Project project, Supplier<Project> compiled, Options options, BuildLog log) {
    Core.Reply reply = order(project, false, false, options, log);
    return (reply.needsCompiledProject ? order(compiled.get(), false, true, options, log) : reply)
        .result;
  }

  /**
   * Lists the files that {@link #predict} and {@link #verify} write, relative to the reports
   * directory.
   */
  public static List<String> resultFiles(Options options) {
    return ResultFiles.all(options);
  }

  /** Names the one of the {@link #resultFiles} that {@link #report} and other modules read. */
  public static String storedResults(Options options) {
    return ResultFiles.stored(options);
  }

  /** Makes and compiles the mutants, and runs no test. */
  public static List<Mutant> mutants(Project project, Options options, BuildLog log) {
    return List.copyOf(Core.run("mutants", Needs.SOURCES, project, options, log).mutants);
  }

  /** Returns the message with which every goal would refuse these options, if any is wrong. */
  public static Optional<String> objection(Options options) {
    NativeLibrary.load();
    try {
      Core.run(
          "checkOptions", Needs.FOLDERS, new Project(Path.of("")), options, (level, line) -> {});
      return Optional.empty();
    } catch (WitnessException e) {
      return Optional.of(e.getMessage());
    }
  }

  /** Calls {@code prioritize} once. If {@code testsFollow}, a missing matrix is not predicted. */
  static Core.Reply order(
      Project project, boolean testsFollow, boolean compiled, Options options, BuildLog log) {
    Object goal = Map.of("prioritize", Map.of("testsFollow", testsFollow, "compiled", compiled));
    return Core.run(
        goal, compiled ? Needs.SOURCES_AND_TESTS : Needs.SOURCES, project, options, log);
  }
}
