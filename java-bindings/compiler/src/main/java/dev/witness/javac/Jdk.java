package dev.witness.javac;

import static java.util.stream.Collectors.toList;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Runs the core's compiler jobs on the project's JDK. A job runs in this JVM if this is that JDK
 * and the job is small, and in a forked JVM otherwise.
 */
public final class Jdk {
  /** javac recurses once for each operand of a chain, and the instrumented copy nests deeper. */
  private static final long STACK_BYTES = 1L << 29;

  private static final long MAX_SOURCE_BYTES_HERE = 3 << 20;
  private static final long HEAP_BYTES_PER_SOURCE_BYTE = 300;

  /** The last flag prevents a crash report, which would list the environment. */
  private static final List<String> FLAGS =
      List.of(
          "-XX:+IgnoreUnrecognizedVMOptions",
          "-XX:TieredStopAtLevel=1",
          "-XX:+SuppressFatalErrorMessage");

  private static final List<String> MEMORY =
      List.of("-XX:+UseSerialGC", "-Xms96m", "-Xmn32m", "-XX:MinHeapFreeRatio=20");

  /** These variables may name a collector or a heap size that {@link #MEMORY} would clash with. */
  private static final List<String> OPTION_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  private Jdk() {}

  /** Whether the folder is the home of a JDK or JRE 8. */
  public static boolean isJava8(Path home) {
    return HomeKind.of(home.toString()) == HomeKind.JAVA_8;
  }

  /**
   * Returns the JDK that a job, given as JSON, must be forked to, or nothing if it can run here.
   */
  public static Optional<String> otherHome(String job) throws IOException {
    Job parsed = Json.read(job, Job.class);
    String home = parsed.home;
    String running = System.getProperty("java.home");
    boolean isHere =
        HomeKind.of(home) != HomeKind.MODULAR || Files.isSameFile(Path.of(home), Path.of(running));
    return isHere ? Optional.of(running).filter(same -> isLarge(parsed)) : Optional.of(home);
  }

  /**
   * A large job is forked, because the build's JVM may have too small a heap for it, and would keep
   * the memory that it grew by.
   */
  private static boolean isLarge(Job job) {
    long bytes = job.files.stream().mapToLong(path -> new File(path).length()).sum();
    long room = Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_SOURCE_BYTE;
    return job.step != Job.Step.DECODE && bytes > Math.min(room, MAX_SOURCE_BYTES_HERE);
  }

  /**
   * Runs a forked job, given the paths of the job and of its reply. The JVM halts when its standard
   * input closes, so that it never outlives its parent.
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

  /** Runs a job in this JVM. The job and the reply are JSON. */
  public static String runHere(String job) throws IOException, InterruptedException {
    FutureTask<Job.Reply> task = new FutureTask<>(() -> Steps.run(Json.read(job, Job.class)));
    Thread thread = new Thread(null, task, "witness-javac", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
    try {
      return Json.of(task.get()).toString();
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      throw cause instanceof Output.Failure
          ? (IOException) cause
          : new IOException(cause.toString(), cause);
    }
  }

  /**
   * Runs a job in another JVM, from this module's standalone jar. Scratch files go beside the jar.
   */
  public static String runForked(String home, String job, Path jar)
      throws IOException, InterruptedException {
    if (isLarge(Json.read(job, Job.class))) {
      // The build has likely just compiled as much in this JVM, which keeps that memory until a
      // collection.
      System.gc();
    }
    Path scratch = jar.getParent();
    Path request = Files.writeString(scratch.resolve("javac-job.json"), job);
    Path reply = scratch.resolve("javac-reply.json");
    List<String> command = new ArrayList<>(List.of(Path.of(home, "bin", "java").toString()));
    command.addAll(FLAGS);
    if (OPTION_VARIABLES.stream().allMatch(name -> System.getenv(name) == null)) {
      command.addAll(MEMORY);
    }
    command.addAll(
        List.of("-cp", jar.toString(), Jdk.class.getName(), request.toString(), reply.toString()));
    try {
      await(new ProcessBuilder(command), scratch.resolve("javac.log"));
    } finally {
      // The compiler's arguments may be secret.
      Files.deleteIfExists(request);
    }
    return Files.readString(reply);
  }

  /**
   * Runs a forked JVM to its end. Its log gets only stack frames, because the JVM and annotation
   * processors may print the environment.
   */
  private static void await(ProcessBuilder command, Path log)
      throws IOException, InterruptedException {
    Process process = command.redirectErrorStream(true).start();
    try {
      FutureTask<byte[]> output = new FutureTask<>(process.getInputStream()::readAllBytes);
      Thread reader = new Thread(output, "witness-javac-output");
      reader.setDaemon(true);
      reader.start();
      String text = new String(output.get(), StandardCharsets.UTF_8);
      Files.write(log, text.lines().filter(it -> it.startsWith("\tat ")).collect(toList()));
      if (process.waitFor() != 0) {
        Optional<String> cause = text.lines().filter(it -> !it.contains("Picked up ")).findFirst();
        throw new IOException(cause.orElse("it stopped") + " (see " + log + ")");
      }
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    } finally {
      process.destroyForcibly();
    }
  }
}
