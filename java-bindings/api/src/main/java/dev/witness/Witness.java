package dev.witness;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.List;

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

  private Witness() {}

  /** Runs the tests once and no mutant, predicts the kill matrix, and writes the result files. */
  public static Result predict(Project project, Options options, BuildLog log) {
    return JSON.fromJson(call("predict", project, options, log), Result.class);
  }

  /** Makes and compiles the mutants, and runs no test. */
  public static List<Mutant> mutants(Project project, Options options, BuildLog log) {
    return List.of(JSON.fromJson(call("mutants", project, options, log), Mutant[].class));
  }

  static JsonElement call(String goal, Project project, Options options, BuildLog log) {
    JsonObject request = new JsonObject();
    request.addProperty("goal", goal);
    request.add("project", JSON.toJsonTree(project));
    request.add("options", JSON.toJsonTree(options.values()));
    NativeLibrary.load();
    return JsonParser.parseString(Core.call(request.toString(), new Host(project, log)));
  }
}
