package dev.witness.it;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicLongArray;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.UniqueId;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/**
 * Runs chosen tests with nothing of WITNESS: {@code PLAN RESULT [ROUNDS]}. It stops at the first
 * failure, unless it is given rounds to time. It keeps to Java 8 and to the API that every JUnit
 * Platform has.
 *
 * <p>The plan's lines are {@code property NAME VALUE}, {@code parameter NAME VALUE} and {@code test
 * CLASS#METHOD UNIQUE_ID...}, with URL-encoded fields. The result's lines are {@code passed} and
 * the tests' seconds in each round, or {@code failed}, the test and the cause, or {@code empty}.
 */
public final class PlainRun implements TestExecutionListener {
  private final Map<String, String> parameters = new HashMap<>();
  private final Set<DiscoverySelector> selectors = new LinkedHashSet<>();
  private final Set<String> names = new HashSet<>();
  private final Set<String> containers = new HashSet<>();

  /** The place in the plan of the test that each unique id belongs to. */
  private final Map<String, Integer> ids = new HashMap<>();

  private final List<String> passed = new ArrayList<>(Collections.singleton("passed"));
  private final Path result;
  private final boolean timed;
  private volatile boolean ranAny;
  private AtomicLongArray nanos;

  private PlainRun(Path result, boolean timed) {
    this.result = result;
    this.timed = timed;
  }

  public static void main(String[] args) throws IOException {
    PlainRun run = new PlainRun(Paths.get(args[1]), args.length > 2);
    for (String line : Files.readAllLines(Paths.get(args[0]))) {
      List<String> fields = new ArrayList<>();
      for (String field : line.split(" ", -1)) {
        fields.add(URLDecoder.decode(field, "UTF-8"));
      }
      run.plan(fields.get(0), fields.get(1), fields.subList(2, fields.size()));
    }
    try {
      run.execute(run.timed ? Integer.parseInt(args[2]) : 1);
    } catch (RuntimeException | Error escaped) {
      run.fail("", escaped);
    }
    run.write(run.ranAny ? run.passed : Collections.singletonList("empty"));
    System.exit(0);
  }

  private void plan(String kind, String name, List<String> values) {
    if (kind.equals("property")) {
      System.setProperty(name, values.get(0));
    } else if (kind.equals("parameter")) {
      parameters.put(name, values.get(0));
    } else {
      names.add(name);
      for (String id : values) {
        ids.put(id, names.size() - 1);
        containers.addAll(lineage(id));
        selectors.add(selector(UniqueId.parse(id)));
      }
    }
  }

  /** Selecting the whole class and filtering it keeps its tests in their usual order. */
  private static DiscoverySelector selector(UniqueId id) {
    String top = id.getSegments().get(1).getValue();
    return ClassLoader.getSystemResource(top.replace('.', '/') + ".class") == null
        ? DiscoverySelectors.selectUniqueId(id)
        : DiscoverySelectors.selectClass(top);
  }

  private void execute(int rounds) {
    Launcher launcher = LauncherFactory.create();
    PostDiscoveryFilter filter = (TestDescriptor test) -> FilterResult.includedIf(wanted(test));
    for (int round = 0; round < rounds; round++) {
      nanos = new AtomicLongArray(names.size());
      launcher.execute(
          LauncherDiscoveryRequestBuilder.request()
              .selectors(new ArrayList<>(selectors))
              .filters(filter)
              .configurationParameters(parameters)
              .build(),
          this);
      StringJoiner seconds = new StringJoiner(" ");
      for (int test = 0; test < nanos.length(); test++) {
        seconds.add(Double.toString(nanos.get(test) / 1e9));
      }
      passed.add(seconds.toString());
    }
  }

  private boolean wanted(TestDescriptor test) {
    return wanted(test.getUniqueId().toString(), test.getSource().orElse(null));
  }

  private boolean wanted(String id, TestSource source) {
    // JUnit 4 reports a class whose set-up threw during discovery as a test of this name.
    return id.contains("[test:initializationError")
        || containers.contains(id)
        || names.contains(name(source))
        || lineage(id).stream().anyMatch(ids::containsKey);
  }

  /** The id, and those of the containers above it. */
  private static List<String> lineage(String id) {
    List<String> all = new ArrayList<>(Collections.singleton(id));
    for (int end = id.indexOf("]/["); end >= 0; end = id.indexOf("]/[", end + 1)) {
      all.add(id.substring(0, end + 1));
    }
    return all;
  }

  private static String name(TestSource source) {
    if (!(source instanceof MethodSource)) {
      return "";
    }
    MethodSource method = (MethodSource) source;
    return method.getClassName() + "#" + method.getMethodName().split("[\\[(]", 2)[0];
  }

  private void clock(TestIdentifier node, long time) {
    Integer test = ids.get(node.getUniqueId());
    if (test != null) {
      nanos.addAndGet(test, time);
    }
  }

  @Override
  public void executionStarted(TestIdentifier node) {
    clock(node, -System.nanoTime());
  }

  @Override
  public void executionFinished(TestIdentifier node, TestExecutionResult outcome) {
    clock(node, System.nanoTime());
    TestSource source = node.getSource().orElse(null);
    ranAny |= node.getParentId().isPresent();
    // A runner that cannot be filtered runs the chosen tests' neighbours too.
    if (!timed
        && outcome.getStatus() == TestExecutionResult.Status.FAILED
        && wanted(node.getUniqueId(), source)) {
      fail(
          name(source).isEmpty() ? node.getUniqueId() : name(source),
          outcome.getThrowable().orElseGet(AssertionError::new));
    }
  }

  private synchronized void fail(String test, Throwable cause) {
    try {
      write(Arrays.asList("failed", test, cause.getClass().getName()));
      cause.printStackTrace();
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  private void write(List<String> lines) {
    try {
      Files.write(result, lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
