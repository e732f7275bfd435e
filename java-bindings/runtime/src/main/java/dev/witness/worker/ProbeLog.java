package dev.witness.worker;

import dev.witness.runtime.Recorder;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes the probe log, which the core's witness-probe crate reads. The {@link Recorder}'s segments
 * come first. The tests, their results and the tests of each scope are kept in memory, and appended
 * when the log is closed.
 */
final class ProbeLog implements Closeable {
  // The tag that opens each kind of record.
  private static final char TEST = 'T';
  private static final char RAN = 'R';
  private static final char COUPLING = 'K';
  private static final char FAILED = 'F';
  private static final char CLASS_FAILED = 'C';
  private static final char SCOPE_MEMBERS = 'G';
  private static final char END = 'E';

  private final DataOutputStream file;
  private final DataOutputStream flowFile;
  private final ByteArrayOutputStream tailBytes = new ByteArrayOutputStream();
  private final DataOutputStream tail = new DataOutputStream(tailBytes);
  private final Map<String, Integer> numbers = new HashMap<>();
  private final int firstScope;

  /** The tests of each closed scope. A container's set may still grow as it registers tests. */
  private final List<Collection<Integer>> members = new ArrayList<>();

  /**
   * Opens the probe log and the flow log. A JVM that does not start at scope 0 appends to the flow
   * log of the JVMs before it.
   */
  ProbeLog(String path, String flowPath, int firstScope) throws IOException {
    file = open(path, false);
    flowFile = open(flowPath, firstScope > 0);
    this.firstScope = firstScope;
    Recorder.writeTo(file, flowFile);
    Recorder.switchScope(firstScope);
  }

  private static DataOutputStream open(String path, boolean append) throws IOException {
    return new DataOutputStream(
        new BufferedOutputStream(new FileOutputStream(path, append), 1 << 16));
  }

  /** Returns a test's number, and declares the test in the log if it has none yet. */
  int number(TestName name) {
    Integer known = numbers.get(name.toString());
    if (known != null) {
      return known;
    }
    append(TEST, name.className, name.method, name.declaringClass());
    numbers.put(name.toString(), numbers.size());
    return numbers.size() - 1;
  }

  /** Records that one node of a test ran. Selecting {@code uniqueId} runs that node again. */
  void ran(int test, String uniqueId, long nanos) {
    append(RAN, test, uniqueId, nanos);
  }

  void couple(int test, Coupling coupling) {
    append(COUPLING, test, coupling.classId, coupling.isCoupled ? 1 : 0);
  }

  /** Returns the numbers of all tests, as a view that grows with them. */
  Collection<Integer> allTests() {
    return numbers.values();
  }

  void failed(int test, Throwable failure) {
    append(FAILED, test, Failures.describe(failure));
  }

  /** Records a failure of a class that belongs to none of its tests. */
  void classFailed(String className, Throwable failure) {
    append(CLASS_FAILED, className, Failures.describe(failure));
  }

  /** Attributes all that was recorded since the last call to these tests. */
  void closeScope(Collection<Integer> tests) {
    members.add(tests);
    Recorder.switchScope(firstScope + members.size());
  }

  int closedScopes() {
    return members.size();
  }

  /** Attributes every scope from this one on to these tests instead. */
  void reassign(int from, Collection<Integer> tests) {
    members.subList(from, members.size()).replaceAll(old -> tests);
  }

  @Override
  public void close() throws IOException {
    boolean complete = Recorder.complete();
    Recorder.writeTo(null, null);
    flowFile.close();
    try (DataOutputStream out = file) {
      if (!complete) {
        throw new IOException("a write failed");
      }
      for (int scope = 0; scope < members.size(); scope++) {
        append(SCOPE_MEMBERS, firstScope + scope, members.get(scope).size());
        members.get(scope).forEach(this::write);
      }
      append(END, Runtime.getRuntime().totalMemory());
      tailBytes.writeTo(out);
    }
  }

  private void append(char tag, Object... fields) {
    tailBytes.write(tag);
    for (Object field : fields) {
      write(field);
    }
  }

  private void write(Object field) {
    try {
      if (field instanceof Integer) {
        tail.writeInt((Integer) field);
      } else if (field instanceof Long) {
        tail.writeLong((Long) field);
      } else {
        byte[] text = field.toString().getBytes(StandardCharsets.UTF_8);
        tail.writeInt(text.length);
        tail.write(text);
      }
    } catch (IOException impossibleInMemory) {
      throw new AssertionError(impossibleInMemory);
    }
  }
}
