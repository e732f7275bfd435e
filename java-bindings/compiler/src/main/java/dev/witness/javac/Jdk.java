package dev.witness.javac;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * Runs the core's compiler jobs on the project's JDK: in this JVM if it is that JDK, else forked.
 */
public final class Jdk {
  /** javac recurses once for each operand of a chain, and the instrumented copy nests deeper. */
  private static final long STACK_BYTES = 1L << 29;

  private Jdk() {}

  /**
   * Whether jobs for the JDK at {@code home}, or for the running one if null, can run in this JVM.
   */
  public static boolean isHere(String home) throws IOException {
    // Java 8 cannot run this class, and a newer javac compiles for it just as well.
    return home == null
        || !Files.exists(Path.of(home, "lib", "modules"))
        || Files.isSameFile(Path.of(home), Path.of(System.getProperty("java.home")));
  }

  /** The forked side: takes the files of the job and of its reply. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Files.writeString(Path.of(args[1]), runHere(Files.readString(Path.of(args[0]))));
  }

  /** Takes a job as JSON and gives its reply as JSON. */
  public static String runHere(String job) throws IOException, InterruptedException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new IOException("this Java has no compiler. Run the build on a JDK, not a JRE");
    }
    Gson json = new Gson();
    FutureTask<Job.Reply> task =
        new FutureTask<>(() -> Javac.run(compiler, json.fromJson(job, Job.class)));
    Thread thread = new Thread(null, task, "witness-javac", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
    try {
      return json.toJson(task.get());
    } catch (ExecutionException e) {
      throw new IOException(e.getCause().toString(), e.getCause());
    }
  }

  /** The same on another JDK, from this module's standalone jar. Its folder takes scratch files. */
  public static String runForked(String home, String job, Path jar)
      throws IOException, InterruptedException {
    Path scratch = jar.getParent();
    Path request = Files.writeString(scratch.resolve("javac-job.json"), job);
    Path reply = scratch.resolve("javac-reply.json");
    Path log = scratch.resolve("javac.log");
    Process process =
        new ProcessBuilder(
                Path.of(home, "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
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
