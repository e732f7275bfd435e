package dev.witness.worker;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;

/**
 * The main class of a forked test JVM. It reads commands from its {@link Channel} and obeys these:
 *
 * <ul>
 *   <li>{@code property NAME VALUE} sets a system property, as the build's test task would;
 *   <li>the settings of {@link Platform#configure} shape the Platform's requests;
 *   <li>{@code probe LOG FLOW_LOG FIRST_SCOPE CLASS...} runs the test classes once, records them
 *       and exits. Classes between commas share one request to the Platform;
 *   <li>{@code run ...} runs tests under one mutant: see {@link MutantRun};
 *   <li>{@code quit} exits, running the shutdown hooks by which tests clean up.
 * </ul>
 */
public final class Worker {
  private static final int MAX_OUTPUT_BYTES = 1 << 20;

  private Worker() {}

  /** Serves commands until the last one. The JVM must have {@link Swapper} as an agent. */
  public static void main(String[] args) throws IOException {
    Channel channel = new Channel();
    PrintStream output = new PrintStream(new CappedOutput());
    System.setOut(output);
    System.setErr(output);
    try {
      Platform platform = new Platform();
      serve(channel, platform);
      platform.close();
    } catch (Throwable failure) {
      channel.reply("broken", Failures.describe(failure));
      failure.printStackTrace(new PrintStream(new FileOutputStream(FileDescriptor.err)));
      Halt.now();
    }
    System.exit(0);
  }

  private static void serve(Channel channel, Platform platform) throws Exception {
    MutantRun mutants = null;
    while (true) {
      String[] command = channel.nextCommand();
      List<String> rest = Arrays.asList(command).subList(1, command.length);
      switch (command[0]) {
        case "property":
          platform.setProperty(command[1], command[2]);
          break;
        case "probe":
          channel.watchParent();
          ProbeRun.run(
              platform,
              new ProbeLog(command[1], command[2], Integer.parseInt(command[3])),
              rest.subList(3, rest.size()),
              channel);
          return;
        case "run":
          mutants = mutants != null ? mutants : new MutantRun(platform, channel);
          mutants.run(rest);
          break;
        case "quit":
          return;
        default:
          platform.configure(command[0], rest);
      }
    }
  }

  /**
   * Passes the start of what tests print on to standard error, for diagnosis, and drops the rest. A
   * test cannot close it.
   */
  private static final class CappedOutput extends OutputStream {
    private final OutputStream log = new FileOutputStream(FileDescriptor.err);
    private long written;

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      if (written < MAX_OUTPUT_BYTES) {
        log.write(bytes, offset, (int) Math.min(length, MAX_OUTPUT_BYTES - written));
        written += length;
      }
    }
  }
}
