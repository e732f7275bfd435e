package dev.witness.gradle;

import dev.witness.Goal;
import dev.witness.Option;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gradle.api.Action;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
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
              register(
                  project,
                  DESCRIBE,
                  DescribeTask.class,
                  "Describes this project to the WITNESS tasks of those that depend on it.",
                  task -> configureDescription(project, task));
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

  private static <T extends WitnessTask> void register(
      Project project, String name, Class<T> type, String description, Action<T> configure) {
    project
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
              task.getIsOnlyProject().set(project.getRootProject().getChildProjects().isEmpty());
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
  }

  private static void configureAnalysis(Project project, AnalysisTask task, boolean verify) {
    task.getVerify().set(verify);
    JavaModuleReader.read(project, task.getModule(), () -> true);
    UpstreamModules.connect(project, task, verify);
    if (!precedesTraining(project, task)) {
      task.mustRunAfter(TRAIN);
    }
    task.getOutputs().upToDateWhen(self -> ((AnalysisTask) self).options().allowsCaching());
    task.getOutputs()
        .cacheIf(
            "none of since, explain and a time budget is set",
            self -> ((AnalysisTask) self).options().allowsCaching());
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
    JavaModule module = task.getModule();
    JavaModuleReader.read(project, module, () -> true);
    task.dependsOn(module.getTestClasspath(), module.getCompileClasspath());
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
    JavaModuleReader.read(project, task.getModule(), () -> !task.getTestsFollow().get());
    task.dependsOn(task.getModule().getTestClasspath());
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
  }

  private static void configureReport(Project project, ReportTask task) {
    task.getFolders()
        .from(
            (Callable<?>)
                () ->
                    project.getAllprojects().stream()
                        .map(module -> module.getLayout().getBuildDirectory())
                        .collect(Collectors.toList()));
    task.mustRunAfter(
        (Callable<?>)
            () ->
                project.getAllprojects().stream()
                    .map(module -> module.getTasks().withType(AnalysisTask.class))
                    .collect(Collectors.toList()));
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
