package dev.witness;

import com.google.gson.JsonParseException;
import dev.witness.javac.Json;
import java.util.List;
import java.util.Map;

/** The only way into the Rust core. Requests and replies are JSON, and bulk data goes in files. */
final class Core {
  private Core() {}

  /** How much of the project a goal reads, and so which patterns must be matched for it. */
  enum Needs {
    FOLDERS,
    SOURCES,
    SOURCES_AND_TESTS
  }

  /** What a goal returns. It leaves the fields of other goals empty. */
  static final class Reply {
    Result result;
    List<Mutant> mutants;

    /** Whether {@code prioritize} must be called again, with the compiled project. */
    boolean needsCompiledProject;

    /** The JVM argument that makes tests run in order, or null if there is no order. */
    String agentArgument;
  }

  /**
   * Runs one of the goals that Rust's {@code goals::Goal} lists.
   *
   * @param goal the goal's name, or a map from its name to a map of its arguments
   */
  static Reply run(Object goal, Needs needs, Project project, Options options, BuildLog log) {
    Map<String, Object> request =
        Map.of("goal", goal, "project", project.toJson(needs), "options", options.values());
    NativeLibrary.load();
    try {
      return Json.read(call(Json.of(request).toString(), new Host(project, log)), Reply.class);
    } catch (JsonParseException e) {
      throw new WitnessException(
          WitnessException.Kind.INTERNAL,
          "WITNESS hit a bug of its own: "
              + e.getMessage()
              + ". Please report it with the build's debug log.",
          e);
    }
  }

  /** An error or a panic in the core is thrown as a {@link WitnessException}. */
  static native String call(String request, Host host);
}
