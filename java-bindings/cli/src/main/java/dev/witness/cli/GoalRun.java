package dev.witness.cli;

import dev.witness.BuildLog;
import dev.witness.Goal;
import dev.witness.Options;
import dev.witness.Project;
import dev.witness.Result;
import dev.witness.TestOrder;
import dev.witness.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs one goal on the project that the arguments describe. */
final class GoalRun {
  private final Layout layout;
  private final Options options;
  private final BuildLog log;

  GoalRun(Layout layout, Options options, BuildLog log) {
    this.layout = layout;
    this.options = options;
    this.log = log;
  }

  void run(Goal goal, Path agentFile) throws IOException {
    String agent = "";
    if (!options.skips(log)) {
      result(goal).requireAnalysis(options);
      agent = agentFile == null ? "" : agentArgument();
    }
    // The file is written even without an order, because the script's next command reads it.
    if (agentFile != null) {
      Path file = layout.resolve(agentFile);
      Files.createDirectories(file.getParent());
      // The launcher reads the system's encoding of file names, which on Windows is seldom UTF-8.
      Files.write(file, agent.getBytes(System.getProperty("sun.jnu.encoding", "UTF-8")));
    }
  }

  private Result result(Goal goal) {
    switch (goal) {
      case PREDICT:
        return Witness.predict(compiled(), options, log);
      case VERIFY:
        return Witness.verify(compiled(), options, log);
      case TRAIN:
        return Witness.train(compiled(), options, log);
      case PRIORITIZE:
        return Witness.prioritize(layout.withSources(), this::compiled, options, log);
      default:
        return Witness.report(layout.folders(), List.of(layout.build()), options, log);
    }
  }

  private Project compiled() {
    return layout.compiled(log);
  }

  /**
   * Returns the ordering agent's argument, quoted for an argument file of the {@code java}
   * launcher.
   */
  private String agentArgument() {
    return new TestOrder(layout.folders(), options, log)
        .jvmArgument(false, false, false)
        .map(argument -> '"' + argument.replace("\\", "\\\\").replace("\"", "\\\"") + "\"\n")
        .orElse("");
  }
}
