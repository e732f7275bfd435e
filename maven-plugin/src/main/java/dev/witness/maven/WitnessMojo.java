package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.Project;
import dev.witness.Result;
import dev.witness.WitnessException;
import java.util.Objects;
import java.util.function.Function;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.lifecycle.LifecycleExecutor;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;

/** The base of all goals, which describes the module and turns failures into Maven's. */
public abstract class WitnessMojo extends OptionsMojo {
  private static final String EMPTY = "witness.nothingToAnalyse";

  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  MavenSession session;

  @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
  MojoExecution execution;

  @Inject LifecycleExecutor lifecycle;
  @Inject private RepositorySystem repositories;
  @Inject private ToolchainManager toolchains;

  /** Runs the goal. */
  abstract void run();

  @Override
  public final void execute() throws MojoFailureException {
    try {
      if (options().skips(this::log)) {
        return;
      }
      if (execution.getSource() != MojoExecution.Source.CLI
          && TestExecutions.skipsTests(new TestExecutions(session, project).usual().settings)) {
        getLog().info("Skipped: tests are skipped.");
      } else {
        run();
      }
    } catch (WitnessException e) {
      getLog().debug(e);
      throw new MojoFailureException(e.getMessage());
    }
  }

  /** Describes the module as it is. */
  Project plainProject() {
    return new Description(session, project, toolchains).plain();
  }

  /** Compiles the module and its tests, unless this build has done so, and describes it. */
  Project compiledProject() {
    TestExecutions.requireKnown(session, project, options().testSuites());
    return new Description(session, compiled(), toolchains)
        .withSuites(options().testSuites(), repositories, this::log);
  }

  /** Runs {@code predict} or {@code verify}, which take in upstream modules. */
  void analyse(Function<Project, Result> goal) {
    Project described = compiledProject().upstreamModules(Reactor.upstream(session, compiled()));
    LeftOut.tell(session, compiled(), options().testSuites(), this::log);
    Reactor.offer(project, described.workDirectory());
    requireSomeAnalysis(goal.apply(described));
  }

  private MavenProject compiled() {
    MavenProject compiled = Compilation.ensure(session, project, execution, lifecycle);
    // This filter reveals the dependencies that compiling resolved. The prioritize goal asks Maven
    // for none itself, so that it works on unbuilt modules.
    compiled.setArtifactFilter(artifact -> true);
    return compiled;
  }

  /** Fails once every module of the build has turned out to be empty. */
  void requireSomeAnalysis(Result result) {
    project.setContextValue(EMPTY, result.nothingToAnalyse().orElse(null));
    boolean allEmpty =
        session.getProjects().stream()
            .map(module -> module.getContextValue(EMPTY))
            .allMatch(Objects::nonNull);
    if (allEmpty) {
      result.requireAnalysis(options());
    }
  }

  void log(BuildLog.Level level, String line) {
    switch (level) {
      case ERROR:
        getLog().error(line);
        break;
      case WARN:
        getLog().warn(line);
        break;
      case INFO:
        getLog().info(line);
        break;
      default:
        getLog().debug(line);
    }
  }
}
