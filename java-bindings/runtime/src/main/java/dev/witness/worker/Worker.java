package dev.witness.worker;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The main class of a forked test JVM. It obeys these orders:
 *
 * <ul>
 *   <li>{@code property NAME VALUE} sets a system property, as the build's test task would;
 *   <li>the settings of {@link Platform#configure} shape the Platform's requests;
 *   <li>{@code probe LOG FLOW_LOG FIRST_SCOPE CLASS...} runs the test classes once, records them
 *       and exits;
 *   <li>{@code run ...} runs one test under one mutant: see {@link MutantRun};
 *   <li>{@code quit} exits, running the shutdown hooks by which tests clean up.
 * </ul>
 */
public final class Worker {
  private static final int MAX_OUTPUT_BYTES = 1 << 20;

  private Worker() {}

  /** Needs {@link Swapper} as an agent. */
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

  private static void serve(Channel channel, Platform platform) throws IOException {
    MutantRun mutants = null;
    while (true) {
      String[] order = channel.nextOrder();
      List<String> rest = new ArrayList<>(Arrays.asList(order).subList(1, order.length));
      switch (order[0]) {
        case "property":
          System.setProperty(order[1], order[2]);
          break;
        case "probe":
          channel.watchParent();
          ProbeRun.run(
              platform,
              new ProbeLog(order[1], order[2], Integer.parseInt(order[3])),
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
          platform.configure(order[0], rest);
      }
    }
  }

  /** Keeps the start of what tests print, for diagnosis. Closing it does nothing. */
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
