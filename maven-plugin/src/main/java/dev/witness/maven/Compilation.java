package dev.witness.maven;

import dev.witness.WitnessException;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.lifecycle.LifecycleExecutionException;
import org.apache.maven.lifecycle.LifecycleExecutor;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.project.MavenProject;

/**
 * Runs the lifecycle up to the compiled tests, if this build has not. An {@code @Execute}
 * annotation would run those phases a second time when a goal is bound to a phase.
 */
final class Compilation {
  private static final String LAST_PHASE = "process-test-classes";
  private static final String DONE = "witness.compiledProject";

  private Compilation() {}

  /**
   * Compiles if need be, and returns the project with the source roots and properties that those
   * phases added.
   */
  static MavenProject ensure(
      MavenSession session,
      MavenProject project,
      MojoExecution current,
      LifecycleExecutor lifecycle) {
    if (project.hasLifecyclePhase("test-compile")) {
      return project;
    }
    if (project.getContextValue(DONE) != null) {
      return (MavenProject) project.getContextValue(DONE);
    }
    List<MojoExecution> steps = remainingSteps(session, project, current, lifecycle);
    MavenProject compiled = project;
    if (!steps.isEmpty()) {
      MojoExecution fork = new MojoExecution(current.getMojoDescriptor(), current.getExecutionId());
      fork.setForkedExecutions(
          project.getGroupId() + ':' + project.getArtifactId() + ':' + project.getVersion(), steps);
      try {
        lifecycle.executeForkedExecutions(fork, session);
        compiled = project.getExecutionProject();
      } catch (LifecycleExecutionException e) {
        throw new WitnessException(
            WitnessException.Kind.NOT_COMPILED,
            "The project does not build, so it cannot be analysed. Make 'mvn test-compile' pass first.\n"
                + e.getMessage(),
            e);
      }
    }
    project.setContextValue(DONE, compiled);
    return compiled;
  }

  private static List<MojoExecution> remainingSteps(
      MavenSession session,
      MavenProject project,
      MojoExecution current,
      LifecycleExecutor lifecycle) {
    List<MojoExecution> steps = new ArrayList<>();
    try {
      steps.addAll(lifecycle.calculateExecutionPlan(session, LAST_PHASE).getMojoExecutions());
    } catch (Exception e) {
      // Maven declares ten unrelated exceptions here.
      throw new WitnessException(
          "Maven could not plan the compilation. Make 'mvn test-compile' pass first.\n"
              + e.getMessage(),
          e);
    }
    steps.removeIf(
        step ->
            project.hasLifecyclePhase(step.getLifecyclePhase())
                || step.getPlugin().equals(current.getPlugin()));
    return steps;
  }
}
