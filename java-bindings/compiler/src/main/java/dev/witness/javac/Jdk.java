package dev.witness.javac;

import com.google.gson.Gson;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Runs the core's compiler jobs on the project's JDK: in this JVM if it is that JDK and the job is
 * small, else forked.
 */
public final class Jdk {
  /** javac recurses once for each operand of a chain, and the instrumented copy nests deeper. */
  private static final long STACK_BYTES = 1L << 29;

  private static final long MAX_SOURCE_BYTES_HERE = 3 << 20;
  private static final long HEAP_BYTES_PER_SOURCE_BYTE = 300;

  private Jdk() {}

  /** The JDK that a job, given as JSON, must be forked to. Empty if it can run in this JVM. */
  public static Optional<String> otherHome(String job) throws IOException {
    Job parsed = new Gson().fromJson(job, Job.class);
    String home = parsed.home;
    String running = System.getProperty("java.home");
    boolean isHere =
        HomeKind.of(home) != HomeKind.MODULAR || Files.isSameFile(Path.of(home), Path.of(running));
    return isHere ? Optional.of(running).filter(same -> isLarge(parsed)) : Optional.of(home);
  }

  /** The build's JVM may have too small a heap for it, and would keep what it grew by. */
  private static boolean isLarge(Job job) {
    long bytes = job.files.stream().mapToLong(path -> new File(path).length()).sum();
    long room = Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_SOURCE_BYTE;
    return job.step != Job.Step.DECODE && bytes > Math.min(room, MAX_SOURCE_BYTES_HERE);
  }

  /**
   * The forked side: takes the files of the job and of its reply. It halts when its standard input
   * closes, so that it never outlives its parent.
   */
  public static void main(String[] args) throws InterruptedException {
    Thread watch = new Thread(Jdk::haltWithParent, "witness-parent");
    watch.setDaemon(true);
    watch.start();
    int status = 0;
    try {
      Files.writeString(Path.of(args[1]), runHere(Files.readString(Path.of(args[0]))));
    } catch (IOException e) {
      System.err.println(e.getMessage());
      e.printStackTrace();
      status = 1;
    }
    Runtime.getRuntime().halt(status);
  }

  private static void haltWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      e.printStackTrace();
    }
    Runtime.getRuntime().halt(1);
  }

  /** Takes a job as JSON and gives its reply as JSON. */
  public static String runHere(String job) throws IOException, InterruptedException {
    Gson json = new Gson();
    FutureTask<Job.Reply> task = new FutureTask<>(() -> Steps.run(json.fromJson(job, Job.class)));
    Thread thread = new Thread(null, task, "witness-javac", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
    try {
      return json.toJson(task.get());
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      throw cause instanceof Output.Failure
          ? (IOException) cause
          : new IOException(cause.toString(), cause);
    }
  }

  /** The same in another JVM, from this module's standalone jar. Its folder takes scratch files. */
  public static String runForked(String home, String job, Path jar)
      throws IOException, InterruptedException {
    if (isLarge(new Gson().fromJson(job, Job.class))) {
      // The build has likely just compiled as much in this JVM, which keeps that room until asked.
      System.gc();
    }
    Path scratch = jar.getParent();
    Path request = Files.writeString(scratch.resolve("javac-job.json"), job);
    Path reply = scratch.resolve("javac-reply.json");
    Path log = scratch.resolve("javac.log");
    Process process =
        new ProcessBuilder(
                Path.of(home, "bin", "java").toString(),
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xms96m",
                "-Xmn32m",
                "-XX:MinHeapFreeRatio=20",
                "-cp",
                jar.toString(),
                Jdk.class.getName(),
                request.toString(),
                reply.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      if (process.waitFor() != 0) {
        String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
        throw new IOException(
            output.lines().findFirst().orElse("it stopped") + " (see " + log + ")");
      }
    } finally {
      process.destroyForcibly();
    }
    return Files.readString(reply);
  }
}
