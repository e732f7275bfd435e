package dev.witness.cli;

import dev.witness.Goal;
import dev.witness.Option;
import dev.witness.Options;
import dev.witness.Witness;
import dev.witness.WitnessException;
import dev.witness.WitnessException.Kind;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.TypeConversionException;

/** Gives the command the goals and options that every front end has, and reads them back. */
final class Usage {
  private Usage() {}

  static void complete(CommandSpec command) {
    command.version("WITNESS " + Usage.class.getPackage().getImplementationVersion());
    for (Option.Group group : Option.Group.values()) {
      ArgGroupSpec.Builder section =
          ArgGroupSpec.builder()
              .heading("%n" + group.title() + "%n")
              .order(group.ordinal())
              .validate(false);
      Arrays.stream(Option.values())
          .filter(option -> option.group() == group)
          .forEach(option -> section.addArg(flag(option)));
      command.addArgGroup(section.build());
    }
    StringBuilder goals = new StringBuilder("%nGoals%n");
    for (Goal goal : Goal.values()) {
      goals.append(String.format("  %-12s%s", goal.key(), goal.help())).append("%n");
    }
    Map<String, String> codes = new LinkedHashMap<>();
    for (ExitCode code : ExitCode.values()) {
      codes.put(String.valueOf(code.number), code.help);
    }
    command.usageMessage().parameterListHeading(goals + "%n").exitCodeList(codes);
  }

  private static OptionSpec flag(Option option) {
    OptionSpec.Builder flag =
        OptionSpec.builder("--" + option.key()).description(option.help().replace("%", "%%"));
    switch (option.kind()) {
      case SWITCH:
        return flag.type(Boolean.class)
            .arity("0..1")
            .paramLabel("BOOL")
            .fallbackValue("true")
            .build();
      case LIST:
        return flag.type(List.class).auxiliaryTypes(String.class).paramLabel("LIST").build();
      default:
        return flag.type(String.class).paramLabel("VALUE").build();
    }
  }

  static Goal goal(String name) {
    for (Goal goal : Goal.values()) {
      if (goal.key().equalsIgnoreCase(name)) {
        return goal;
      }
    }
    String goals = Arrays.stream(Goal.values()).map(Goal::key).collect(Collectors.joining(", "));
    throw new TypeConversionException("there is no goal '" + name + "'. Use one of " + goals + ".");
  }

  /** Reads the options and checks them at once, so that a wrong value costs no compilation. */
  static Options options(CommandSpec command) {
    Options options = new Options();
    for (Option option : Option.values()) {
      options.set(option.key(), command.findOption("--" + option.key()).getValue());
    }
    if (!options.testSuites().isEmpty()) {
      throw new WitnessException(
          Kind.INVALID_OPTION,
          "testSuites names suites of a Maven or Gradle build, and the command line has only one."
              + " Choose its tests with --testSources or --targetTests.");
    }
    Witness.objection(options)
        .ifPresent(
            objection -> {
              throw new WitnessException(Kind.INVALID_OPTION, objection);
            });
    return options;
  }
}
