package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.TestOrder;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Optional;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/**
 * Adds the ordering agent to Surefire's {@code argLine} just as Surefire starts. By then JaCoCo has
 * set its property, and an {@code argLine} written in the POM cannot hide ours.
 */
final class OrderedTests implements InvocationHandler {
  private static final String ATTACHED = "witness.orderedTests";

  private final TestOrder order;
  private final MavenSession session;
  private final MavenProject project;
  private final BuildLog log;
  private final ExecutionListener next;
  private boolean running;

  private OrderedTests(TestOrder order, MavenSession session, MavenProject project, BuildLog log) {
    this.order = order;
    this.session = session;
    this.project = project;
    this.log = log;
    this.next = session.getRequest().getExecutionListener();
  }

  static void attach(TestOrder order, MavenSession session, MavenProject project, BuildLog log) {
    MavenExecutionRequest request = session.getRequest();
    synchronized (request) {
      if (project.getContextValue(ATTACHED) == null) {
        project.setContextValue(ATTACHED, true);
        Class<?>[] type = {ExecutionListener.class};
        request.setExecutionListener(
            (ExecutionListener)
                Proxy.newProxyInstance(
                    type[0].getClassLoader(),
                    type,
                    new OrderedTests(order, session, project, log)));
      }
    }
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    Object result;
    try {
      result = next == null ? null : method.invoke(next, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
    if (arguments != null && arguments[0] instanceof ExecutionEvent) {
      observe((ExecutionEvent) arguments[0]);
    }
    return result;
  }

  private void observe(ExecutionEvent event) {
    MojoExecution mojo = event.getMojoExecution();
    if (mojo == null
        || !project.equals(event.getProject())
        || !mojo.getArtifactId().equals(Runner.SUREFIRE.artifactId())
        || !mojo.getGoal().equals("test")) {
      return;
    }
    if (event.getType() == ExecutionEvent.Type.MojoStarted) {
      running = TestOrder.guarded(log, () -> addAgent(mojo.getConfiguration())).orElse(false);
    } else if (running) {
      running = false;
      order.review("mvn test -Dwitness.skip");
    }
  }

  private boolean addAgent(Xpp3Dom configuration) {
    PluginSettings surefire = new PluginSettings(session, project, configuration);
    String forks = surefire.text("forkCount").orElse("1");
    if (TestExecutions.skipsTests(surefire)) {
      return false;
    }
    if (forks.equals("0") || surefire.text("forkMode").filter("never"::equals).isPresent()) {
      log.log(
          BuildLog.Level.WARN,
          "The tests could not be ordered, because they run in Maven's own JVM. Set Surefire's forkCount to 1.");
      return false;
    }
    boolean keepsClassOrder =
        surefire.text("runOrder").filter(name -> !name.equalsIgnoreCase("filesystem")).isPresent();
    boolean forksByClass =
        !forks.equals("1")
            || surefire.text("reuseForks").filter("false"::equalsIgnoreCase).isPresent();
    Optional<String> agent = order.jvmArgument(keepsClassOrder, forksByClass, false);
    agent.ifPresent(
        argument -> {
          String usual = surefire.text("argLine").orElse("");
          if (configuration.getChild("argLine") == null) {
            configuration.addChild(new Xpp3Dom("argLine"));
          }
          configuration.getChild("argLine").setValue(usual + " \"" + argument + "\"");
        });
    return agent.isPresent();
  }
}
