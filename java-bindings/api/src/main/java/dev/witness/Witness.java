package dev.witness;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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
  private static final Gson JSON = new Gson();
  private static final String DESCRIPTION = "module.json";

  private Witness() {}

  /** Runs the tests once and no mutant, predicts the kill matrix, and writes the result files. */
  public static Result predict(Project project, Options options, BuildLog log) {
    return result(call(Map.of("goal", "predict"), project, options, log));
  }

  /** Runs mutants for real, guided by the prediction, and writes the result files. */
  public static Result verify(Project project, Options options, BuildLog log) {
    return result(call(Map.of("goal", "verify"), project, options, log));
  }

  /**
   * Leaves the module's description in its work directory, so that modules which name that in
   * {@link Project#upstreamModules} try their tests on its code. {@link #predict} and {@link
   * #verify} leave it too. With the {@code skip} option, this removes it.
   */
  public static void describe(Project project, Options options, BuildLog log) {
    if (!options.skips()) {
      call(Map.of("goal", "describe"), project, options, log);
      return;
    }
    Path description = project.workDirectory().resolve(DESCRIPTION);
    try {
      Files.deleteIfExists(description);
    } catch (IOException e) {
      throw new WitnessException(
          "Cannot delete " + description + ". Check that its folder is writable.", e);
    }
  }

  /**
   * Executes a sample of the project's own pairs within the {@code budget} option, and fits a model
   * to them. It replaces {@code witness.model} in the project's folder only if it is better.
   */
  public static Result train(Project project, Options options, BuildLog log) {
    return result(call(Map.of("goal", "train"), project, options, log));
  }

  /**
   * Joins the results of modules and shards into the project's reports directory.
   *
   * @param folders searched, with all below them, unless the {@code inputs} option names others
   */
  public static Result report(
      Project project, Collection<Path> folders, Options options, BuildLog log) {
    List<String> paths =
        folders.stream()
            .map(folder -> folder.toAbsolutePath().toString())
            .collect(Collectors.toList());
    return result(call(Map.of("goal", "report", "folders", paths), project, options, log));
  }

  /**
   * Writes {@code test-order.txt}, and predicts the matrix first if none is stored. To have tests
   * run in that order, use {@link TestOrder} instead.
   *
   * @param compiled asked for the project with its classes and engines, only if there is no matrix
   */
  public static Result prioritize(
      Project project, Supplier<Project> compiled, Options options, BuildLog log) {
    JsonElement reply = order(project, false, false, options, log);
    boolean needsMatrix = reply.getAsJsonObject().has("needsCompiledProject");
    return result(needsMatrix ? order(compiled.get(), false, true, options, log) : reply);
  }

  /**
   * The files that {@link #predict} and {@link #verify} write, relative to the reports directory.
   */
  public static List<String> resultFiles(Options options) {
    return ResultFiles.all(options);
  }

  /** The one of the {@link #resultFiles} that {@link #report} and other modules read. */
  public static String storedResults(Options options) {
    return ResultFiles.stored(options);
  }

  /** Makes and compiles the mutants, and runs no test. */
  public static List<Mutant> mutants(Project project, Options options, BuildLog log) {
    return List.of(
        JSON.fromJson(call(Map.of("goal", "mutants"), project, options, log), Mutant[].class));
  }

  /** What is wrong with the options, if anything. Every goal would fail with it. */
  public static Optional<String> objection(Options options) {
    NativeLibrary.load();
    try {
      call(Map.of("goal", "checkOptions"), new Project(Path.of("")), options, (level, line) -> {});
      return Optional.empty();
    } catch (WitnessException e) {
      return Optional.of(e.getMessage());
    }
  }

  static JsonElement order(
      Project project, boolean testsFollow, boolean compiled, Options options, BuildLog log) {
    return call(
        Map.of("goal", "prioritize", "testsFollow", testsFollow, "compiled", compiled),
        project,
        options,
        log);
  }

  static JsonElement call(
      Map<String, Object> goal, Project project, Options options, BuildLog log) {
    JsonObject request = JSON.toJsonTree(new TreeMap<>(goal)).getAsJsonObject();
    request.add("project", JSON.toJsonTree(project));
    request.add("options", JSON.toJsonTree(options.values()));
    NativeLibrary.load();
    return JsonParser.parseString(Core.call(request.toString(), new Host(project, log)));
  }

  private static Result result(JsonElement reply) {
    return JSON.fromJson(reply, Result.class);
  }
}
