import dev.witness.BuildLog;
import dev.witness.BuildTool;
import dev.witness.CompilerArguments;
import dev.witness.Goal;
import dev.witness.GradleFilter;
import dev.witness.ModulePath;
import dev.witness.Mutant;
import dev.witness.Option;
import dev.witness.Options;
import dev.witness.Project;
import dev.witness.Result;
import dev.witness.SurefireFilter;
import dev.witness.SurefireVersion;
import dev.witness.TestEngines;
import dev.witness.TestEngines.Framework;
import dev.witness.TestNgSuites;
import dev.witness.TestOrder;
import dev.witness.Witness;
import dev.witness.WitnessException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Uses every public class and member of release 0.1.0. It prints only what later releases must
 * keep, and so no help text and no prediction. Its arguments are a compiled project's folder and
 * JUnit's class path.
 */
public final class Client {
  private final Path base;
  private final Path classes;
  private final Path testClasses;
  private final List<Path> classpath = new ArrayList<>();
  private final List<BuildLog.Level> levels = new ArrayList<>();
  private final BuildLog log = (level, line) -> levels.add(level);

  private Client(Path base, String junit) {
    this.base = base;
    classes = base.resolve("target/classes");
    testClasses = base.resolve("target/test-classes");
    classpath.addAll(List.of(testClasses, classes));
    Stream.of(junit.split(File.pathSeparator)).map(Path::of).forEach(classpath::add);
  }

  public static void main(String[] arguments) throws IOException {
    Client client = new Client(Path.of(arguments[0]), arguments[1]);
    client.enums();
    client.optionQueries();
    client.buildTools();
    client.goals();
    client.ordering();
    client.failures();
  }

  private void enums() {
    constants(BuildLog.Level.values(), BuildLog.Level::valueOf,
        List.of(BuildLog.Level.ERROR, BuildLog.Level.WARN, BuildLog.Level.INFO, BuildLog.Level.DEBUG));
    constants(BuildTool.values(), BuildTool::valueOf, List.of(BuildTool.MAVEN, BuildTool.GRADLE, BuildTool.OTHER));
    constants(Framework.values(), Framework::valueOf,
        List.of(Framework.DETECT, Framework.PLATFORM, Framework.JUNIT, Framework.TESTNG));
    constants(Option.Kind.values(), Option.Kind::valueOf,
        List.of(Option.Kind.TEXT, Option.Kind.LIST, Option.Kind.SWITCH, Option.Kind.NUMBER, Option.Kind.INTEGER,
            Option.Kind.LONG, Option.Kind.FOLDER));

    List<Option.Group> groups = List.of(Option.Group.SCOPE, Option.Group.RUNNING, Option.Group.PREDICTING,
        Option.Group.ORDERING, Option.Group.GATES, Option.Group.FILES);
    constants(Option.Group.values(), Option.Group::valueOf, groups);
    groups.forEach(group -> print("group", group.title()));

    List<Goal> goals = List.of(Goal.PREDICT, Goal.VERIFY, Goal.PRIORITIZE, Goal.TRAIN, Goal.REPORT);
    constants(Goal.values(), Goal::valueOf, goals);
    goals.forEach(goal -> print("goal", goal.key(), "has help", !goal.help().isEmpty()));

    List<Option> options = List.of(
        Option.TARGET_CLASSES, Option.EXCLUDED_CLASSES, Option.EXCLUDED_METHODS, Option.AVOID_CALLS_TO,
        Option.TARGET_TESTS, Option.EXCLUDED_TEST_CLASSES, Option.MUTATORS, Option.CROSS_MODULE, Option.SINCE,
        Option.SHARD, Option.THREADS, Option.BUDGET, Option.FULL_MUTATION_MATRIX, Option.SKIP_FAILING_TESTS,
        Option.DRY_RUN, Option.FAIL_WHEN_NO_MUTATIONS, Option.SKIP, Option.MODEL, Option.THRESHOLD, Option.RULE,
        Option.EXPLAIN, Option.MAJOR_RESULTS, Option.STRATEGY, Option.SEED, Option.FAIL_FAST,
        Option.MUTATION_THRESHOLD, Option.TEST_STRENGTH_THRESHOLD, Option.MAX_SURVIVING, Option.GATE_PREDICTIONS,
        Option.OUTPUT_FORMATS, Option.REPORTS_DIRECTORY, Option.HISTORY_DIRECTORY, Option.INPUTS);
    constants(Option.values(), Option::valueOf, options);
    for (Option option : options) {
      print("option", option.key(), option.group(), option.kind(),
          "has help", !option.meaning().isEmpty() && !option.help().isEmpty(),
          "has a default", !option.byDefault().isEmpty());
    }
  }

  private void optionQueries() {
    Options unset = new Options();
    Options set = new Options().set("skip", true).set("failWhenNoMutations", false).set("crossModule", false)
        .set("model", "other.model").set("since", "main").set("threads", 2).set("shard", "2/8")
        .set("outputFormats", List.of("XML", "SARIF"));
    for (Options options : List.of(unset, set)) {
      print("outputFormats", options.get(Option.OUTPUT_FORMATS));
      print("skips", options.skips(), options.skips(log));
      print("failsWhenNoMutations", options.failsWhenNoMutations());
      print("crossesModules", options.crossesModules());
      print("modelFile", options.modelFile());
      print("caching", options.allowsCaching(), options.cacheKey());
      print("files", Witness.resultFiles(options), Witness.storedResults(options));
    }
    log.log(BuildLog.Level.WARN, "A line of the client's own");
    print("logged", levels);
    print("constant", Options.OWN_MODEL);
    print("text", Options.text(List.of("a", 1)), Options.isOn("skip", " TRUE "));
    print("objection", Witness.objection(unset), Witness.objection(new Options().set("threads", "many")).isPresent());
  }

  private void buildTools() {
    print("level", CompilerArguments.withLevel(List.of("-g"), Optional.of("11"), "8", "8"),
        CompilerArguments.withLevel(List.of(), Optional.empty(), "8", "9"));
    for (SurefireVersion version : List.of(SurefireVersion.USUAL, SurefireVersion.of("2.12.4"))) {
      print("surefire", version.defaultIncludes(), version.hasModulePath());
    }
    print("tags", new SurefireFilter(testClasses).tagExpression("fast AND NOT slow"));
    print("no modules", ModulePath.asSurefire(classpath, classes, testClasses) == ModulePath.NONE,
        ModulePath.asGradle(classpath, List.of(testClasses)) == ModulePath.NONE);

    TestEngines engines = TestEngines.of(classpath, Framework.DETECT);
    print("engines", engines.hasFramework(), engines.runs(Framework.PLATFORM), engines.runs(Framework.TESTNG),
        engines.missing());
    print("jars left out", classpath.size() - engines.classpath().size(),
        classpath.size() - engines.classpath(id -> !id.equals("junit-jupiter")).size());
    print("as Surefire",
        TestEngines.asSurefire(classpath, SurefireVersion.USUAL, List.of(), List.of(), true).runs(Framework.PLATFORM));
    print("missing", TestEngines.missing(classpath, Framework.JUNIT).stream()
        .map(coordinates -> coordinates.split(":")[1]).collect(Collectors.toList()));
  }

  private Project project() {
    Path home = Path.of(System.getProperty("java.home"));
    Project project = new Project(base)
        .buildTool(BuildTool.OTHER)
        .name("client")
        .rootDirectory(base)
        .outputIn(Path.of("unused"))
        .buildDirectory(Path.of("target"))
        .reportsDirectory(Path.of("target/reports"))
        .workDirectory(Path.of("target/work"))
        .testReportDirectories(List.of(Path.of("target/test-reports")))
        .sourceRoots(List.of(Path.of("main")))
        .sourceFilter(List.of("**/*.java"), List.of("**/Draft.java"))
        .testSourceRoots(List.of(Path.of("test")))
        .classDirectories(List.of(classes))
        .testClassDirectories(List.of(testClasses))
        .compileClasspath(List.of(classes))
        .processorPath(List.of())
        .upstreamModules(List.of())
        .encoding("UTF-8")
        .compilerArguments(List.of("-parameters"))
        .compilerHome(home)
        .testClasspath(classpath)
        .modulePath(ModulePath.NONE)
        .engineClasspath(List.of())
        .testJava(home.resolve("bin/java"))
        .workingDirectory(base)
        .jvmArguments(List.of("-XX:TieredStopAtLevel=1", "-Dclient.argument=set"))
        .systemProperties(Map.of("client.property", "set"))
        .environment(Map.of("CLIENT_VARIABLE", "set"))
        .testIncludes(List.of("**/*Test.java"))
        .testExcludes(List.of("**/Slow*.java"))
        .includedTestNames(GradleFilter.testNames(List.of("SumsTest")))
        .excludedTestNames(List.of(".*#isLeftOutByName"))
        .includedTags(List.of())
        .excludedTags(List.of("broken"))
        .platformParameters(Map.of("junit.jupiter.execution.parallel.enabled", "false"))
        .ignoresFailures(false);
    TestNgSuites.apply(project, List.of(), List.of(), log);
    return project;
  }

  private static Options options() {
    return new Options().set("mutators", "AOR").set("threads", 1);
  }

  private void goals() {
    print("work directory", base.relativize(project().workDirectory()).toString().replace(File.separatorChar, '/'));
    Witness.describe(project(), options(), log);
    print("described", Files.isDirectory(project().workDirectory()));

    for (Mutant it : Witness.mutants(project(), options(), log)) {
      print("mutant", it.id(), it.file(), it.line(), it.column(), it.endLine(), it.endColumn(), it.className(),
          it.method(), it.operator(), it.before(), it.after(), it.withdrawn(), it.features().get("StatementDiff"),
          it.toString());
    }

    Project onlyAdds = project();
    new SurefireFilter(testClasses).select(onlyAdds, List.of("SumsTest#adds"), List.of());
    Result predicted = Witness.predict(onlyAdds, options(), log);
    print("predict", predicted.mutants(), predicted.covered());

    print("verify", Witness.verify(project(), options(), log));
    print("report", Witness.report(joined(), List.of(base.resolve("target/reports")), new Options(), log));
  }

  private Project joined() {
    return project().reportsDirectory(Path.of("target/joined"));
  }

  private void ordering() throws IOException {
    Witness.prioritize(project(), this::project, options(), log);
    print("ordered", Files.readAllLines(base.resolve("target/reports/test-order.txt")).stream()
        .sorted().collect(Collectors.toList()));

    TestOrder order = new TestOrder(project(), options(), log);
    print("planned", order.plan(), order.jvmArgument(false, false, false).orElseThrow().startsWith("-javaagent:"));
    order.review("mvn test");
    levels.clear();
    print("guarded", TestOrder.guarded(log, () -> "done"), TestOrder.guarded(log, () -> {
      throw new WitnessException("The step failed.");
    }), levels);
  }

  private void failures() {
    failure("gate", () -> Witness.report(
        joined(), List.of(base.resolve("target/reports")), new Options().set("mutationThreshold", 100), log));
    failure("failing test", () -> Witness.predict(project().excludedTags(List.of()), options(), log));
    failure("too few labels", () -> Witness.train(project(), options().set("budget", "exact"), log));
    failure("bad option", () -> Witness.predict(project(), options().set("threads", "many"), log));

    Result empty = Witness.predict(project().sourceRoots(List.of()), options(), log);
    print("empty", empty);
    failure("nothing to analyse", () -> empty.requireAnalysis(options()));
    failure("nothing, allowed", () -> empty.requireAnalysis(options().set("failWhenNoMutations", false)));

    RuntimeException own = new WitnessException("The client failed.", new IOException("Its disk is full."));
    print("own", own.getMessage(), own.getCause().getMessage());
    failure("own", () -> {
      throw own;
    });
  }

  private static void failure(String name, Runnable call) {
    try {
      call.run();
      print(name, "passed");
    } catch (WitnessException e) {
      print(name, "isFailedGate", e.isFailedGate(), "isFailingTests", e.isFailingTests(),
          "isNothingToAnalyse", e.isNothingToAnalyse());
    }
  }

  /** A later release may add constants, so this asks only for those that it knows. */
  private static <E extends Enum<E>> void constants(E[] all, Function<String, E> valueOf, List<E> known) {
    print(known.get(0).getDeclaringClass().getSimpleName(), known,
        List.of(all).containsAll(known) && known.stream().allMatch(it -> valueOf.apply(it.name()) == it));
  }

  private static void print(String name, Result result) {
    print(name, "mutants", result.mutants(), "covered", result.covered(), "killed", result.killed(),
        "score", result.score(), "modelWritten", result.modelWritten(),
        "nothingToAnalyse", result.nothingToAnalyse().isPresent());
  }

  private static void print(String name, Object... values) {
    System.out.println((name + ": " + Stream.of(values).map(String::valueOf).collect(Collectors.joining(" "))).trim());
  }
}
