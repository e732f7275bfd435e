package dev.witness.cli;

import dev.witness.BuildLog;
import dev.witness.Goal;
import dev.witness.Options;
import dev.witness.WitnessException;
import dev.witness.WitnessException.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The command line, for Ant, Bazel and scripts. */
@Command(
    name = "java -jar witness-cli.jar",
    mixinStandardHelpOptions = true,
    abbreviateSynopsis = true,
    sortOptions = false,
    usageHelpWidth = 100,
    description = {
      "Predictive mutation testing for Java.",
      "Commas separate the items of a list, and @FILE reads arguments from a file."
    },
    parameterListHeading = "%n",
    optionListHeading = "%nThe project%n",
    exitCodeListHeading = "%nExit codes%n")
public final class Main implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "GOAL", description = "One of these goals.")
  private Goal goal;

  @Mixin private Layout layout;

  @Option(
      names = "--agentFile",
      paramLabel = "FILE",
      description = "For prioritize: write a file with which 'java @FILE' runs tests in the order.")
  private Path agentFile;

  @Option(names = "--verbose", description = "Print debug messages and stack traces too.")
  private boolean verbose;

  private Main() {}

  /** Runs one goal, and exits with a code that {@code --help} lists. */
  public static void main(String[] arguments) {
    CommandLine command = new CommandLine(new Main());
    Usage.complete(command.getCommandSpec());
    command.registerConverter(Goal.class, Usage::goal);
    command.setParameterExceptionHandler(Main::refuse);
    System.exit(command.execute(arguments));
  }

  @Override
  public Integer call() {
    try {
      Options options = Usage.options(spec);
      if (agentFile != null && goal != Goal.PRIORITIZE) {
        throw new WitnessException(
            Kind.INVALID_OPTION, "Only prioritize writes --agentFile. Leave it out.");
      }
      new GoalRun(layout, options, this::log).run(goal, agentFile);
      return ExitCode.DONE.number;
    } catch (WitnessException e) {
      return fail(ExitCode.of(e.kind()), e.getMessage(), e);
    } catch (IOException | UncheckedIOException e) {
      String remedy = "). Check its permissions, and that the disk is not full.";
      return fail(ExitCode.FAILED, "A file could not be read or written (" + e + remedy, e);
    } catch (RuntimeException | Error e) {
      // Uncaught, this would make the JVM exit with 1, which is the code of a failed gate.
      return fail(ExitCode.FAILED, "WITNESS stopped on " + e + ". --verbose shows where.", e);
    }
  }

  private static int refuse(ParameterException problem, String[] arguments) {
    System.err.println("error: " + problem.getMessage());
    CommandLine.UnmatchedArgumentException.printSuggestions(problem, System.err);
    System.err.println("--help lists the goals and options.");
    return ExitCode.BAD_USAGE.number;
  }

  private int fail(ExitCode code, String message, Throwable cause) {
    System.err.println("error: " + message);
    if (verbose) {
      cause.printStackTrace();
    }
    return code.number;
  }

  private void log(BuildLog.Level level, String line) {
    if (level == BuildLog.Level.INFO) {
      System.out.println(line);
    } else if (level != BuildLog.Level.DEBUG || verbose) {
      System.err.println(line);
    }
  }
}
