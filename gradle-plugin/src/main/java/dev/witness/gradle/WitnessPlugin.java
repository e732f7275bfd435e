package dev.witness.gradle;

import dev.witness.Goal;
import dev.witness.Option;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gradle.api.Action;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.tasks.TaskProvider;
import org.gradle.api.tasks.testing.Test;

/**
 * Registers the WITNESS tasks. None is created, and no other task is changed, until a build asks
 * for one.
 */
public final class WitnessPlugin implements Plugin<Project> {
  static final String DESCRIBE = "witnessDescribe";
  static final String PREDICT = "witnessPredict";
  static final String VERIFY = "witnessVerify";
  private static final String TRAIN = "witnessTrain";

  /** Only Gradle calls this constructor. */
  public WitnessPlugin() {}

  @Override
  public void apply(Project project) {
    WitnessExtension extension = project.getExtensions().create("witness", WitnessExtension.class);
    extension
        .getReportsDirectory()
        .convention(project.getLayout().getBuildDirectory().dir("reports/witness"));
    register(
        project,
        "witnessReport",
        ReportTask.class,
        Goal.REPORT.help(),
        task -> configureReport(project, task));
    project
        .getPluginManager()
        .withPlugin(
            "java",
            java -> {
              whenConfigured(project, TestTasks::announce);
              whenConfigured(project, PlatformJars::offerForVerification);
              TaskProvider<DescribeTask> describe =
                  register(
                      project,
                      DESCRIBE,
                      DescribeTask.class,
                      "Describes this project to the WITNESS tasks of those that depend on it.",
                      task -> configureDescription(project, task));
              OtherProject.publish(project, describe);
              register(
                  project,
                  PREDICT,
                  AnalysisTask.class,
                  Goal.PREDICT.help(),
                  task -> configureAnalysis(project, task, false));
              register(
                  project,
                  VERIFY,
                  AnalysisTask.class,
                  Goal.VERIFY.help(),
                  task -> configureAnalysis(project, task, true));
              register(
                  project,
                  TRAIN,
                  TrainTask.class,
                  Goal.TRAIN.help(),
                  task -> configureTraining(project, task));
              register(
                  project,
                  "witnessPrioritize",
                  PrioritizeTask.class,
                  Goal.PRIORITIZE.help() + " Follow it with the test task.",
                  task -> configureOrder(project, task));
            });
  }

  private static void whenConfigured(Project project, Action<Project> action) {
    if (project.getState().getExecuted()) {
      action.execute(project);
    } else {
      project.afterEvaluate(action);
    }
  }

  private static <T extends WitnessTask> TaskProvider<T> register(
      Project project, String name, Class<T> type, String description, Action<T> configure) {
    return project
        .getTasks()
        .register(
            name,
            type,
            task -> {
              task.setGroup("verification");
              task.setDescription(description);
              OptionSources.fill(
                  task.getOptions(),
                  project.getExtensions().getByType(WitnessExtension.class),
                  project.getProviders());
              task.getProjectName().set(project.getName());
              task.getRootDirectory().set(project.getRootDir());
              task.getIsOnlyProject()
                  .set(project.getPath().equals(":") && project.getSubprojects().isEmpty());
              task.onlyIf(
                  "the skip option is not set", self -> !((WitnessTask) self).options().skips());
              configure.execute(task);
            });
  }

  private static void configureDescription(Project project, DescribeTask task) {
    task.setGroup(null);
    // The task runs even when the project is skipped, to withdraw an earlier description.
    task.setOnlyIf(self -> true);
    JavaCode code = task.getCode();
    JavaCodeReader.read(project, code);
    task.dependsOn(code.getClassDirectories(), code.getCompileClasspath());
    keepTasksIf(project, task, () -> code.getCompilerArguments().get().referToTask());
  }

  private static void configureModule(
      Project project, WitnessTask task, JavaModule module, BooleanSupplier needsEngines) {
    new TestTasks(project, task).read(module, needsEngines);
    keepTasksIf(
        project,
        task,
        () ->
            module.getCompilerArguments().get().referToTask()
                || needsEngines.getAsBoolean()
                    && module.getSuites().get().stream().anyMatch(TestSuite::needsTask));
  }

  /**
   * Makes a build that runs this task do without the configuration cache, if the task must reach
   * the compile task or a test task. A build that is loaded from that cache has neither.
   */
  private static void keepTasksIf(Project project, WitnessTask task, BooleanSupplier isNeeded) {
    project
        .getGradle()
        .getTaskGraph()
        .whenReady(
            graph -> {
              if (graph.hasTask(task) && !task.options().skips() && isNeeded.getAsBoolean()) {
                task.notCompatibleWithConfigurationCache(
                    "WITNESS must run another task's doFirst, onlyIf or argument provider.");
              }
            });
  }

  private static void configureAnalysis(Project project, AnalysisTask task, boolean verify) {
    task.getVerify().set(verify);
    configureModule(project, task, task.getModule(), () -> true);
    task.getOmissions()
        .set(project.provider(() -> new Omissions(project, new TestTasks(project, task))));
    UpstreamModules.connect(project, task, verify);
    if (!precedesTraining(project, task)) {
      task.mustRunAfter(TRAIN);
    }
    task.getOutputs().upToDateWhen(self -> ((AnalysisTask) self).allowsCaching());
    task.getOutputs().upToDateWhen(self -> ((AnalysisTask) self).readsAreUnchanged());
    task.getOutputs()
        .cacheIf(
            "there is no since, explain, crossCheck, time budget or doFirst action",
            self -> ((AnalysisTask) self).allowsCaching());
    // An analysis that runs only because a task such as check depends on it is skipped whenever
    // the tests are.
    boolean isNamed = position(project, task.getName()) >= 0;
    boolean skipsTests =
        project.getGradle().getStartParameter().getExcludedTaskNames().stream()
                .anyMatch(name -> name.matches("(.*:)?test"))
            || project
                .getProviders()
                .gradleProperty("skipTests")
                .filter(value -> !value.equals("false"))
                .isPresent();
    task.onlyIf("tests are not skipped", self -> isNamed || !skipsTests);
  }

  private static void configureTraining(Project project, TrainTask task) {
    configureModule(project, task, task.getModule(), () -> true);
    task.mustRunAfter(
        project
            .getTasks()
            .withType(AnalysisTask.class)
            .matching(analysis -> precedesTraining(project, analysis)));
  }

  /**
   * Tells whether the command line names this analysis before {@code witnessTrain}, which then
   * learns from it. Any other analysis waits for the new model.
   */
  private static boolean precedesTraining(Project project, AnalysisTask task) {
    int position = position(project, task.getName());
    return position >= 0 && position < position(project, TRAIN);
  }

  /**
   * Returns the index of a task among those that the command line names, or -1 if it is not named.
   */
  private static int position(Project project, String task) {
    List<String> named = project.getGradle().getStartParameter().getTaskNames();
    return IntStream.range(0, named.size())
        .filter(index -> named.get(index).endsWith(task))
        .findFirst()
        .orElse(-1);
  }

  private static void configureOrder(Project project, PrioritizeTask task) {
    Test test = project.getTasks().named("test", Test.class).get();
    test.mustRunAfter(task);
    task.mustRunAfter(project.getTasks().withType(AnalysisTask.class), TRAIN);
    task.getTestsFollow().convention(false);
    project
        .getGradle()
        .getTaskGraph()
        .whenReady(
            graph -> {
              if (graph.hasTask(task) && graph.hasTask(test)) {
                task.getTestsFollow().set(true);
                test.doFirst(
                    new OrderedTests(task, test.getExtensions().findByName("retry") != null));
              }
            });
    configureModule(project, task, task.getModule(), () -> !task.getTestsFollow().get());
  }

  private static void configureReport(Project project, ReportTask task) {
    Callable<List<OtherProject>> subprojects =
        () ->
            OtherProject.find(
                project,
                project.getSubprojects().stream()
                    .map(Project::getPath)
                    .collect(Collectors.toList()));
    task.getFolders()
        .from(
            project.getLayout().getBuildDirectory(),
            (Callable<?>)
                () -> subprojects.call().stream().map(OtherProject::buildDirectory).toArray());
    task.mustRunAfter(
        project.getTasks().withType(AnalysisTask.class),
        (Callable<?>)
            () ->
                subprojects.call().stream()
                    .flatMap(other -> Stream.of(other.task(PREDICT), other.task(VERIFY)))
                    .toArray());
    // Naming witnessReport also selects that task in each subproject, which may have no results.
    boolean isRoot = project.getParent() == null;
    task.onlyIf(
        "there are results",
        self ->
            isRoot
                || !((ReportTask) self).options().get(Option.INPUTS).isEmpty()
                || ((ReportTask) self).reportsDirectory().toFile().exists());
  }
}
