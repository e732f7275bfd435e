package dev.witness.worker;

import dev.witness.runtime.WitnessTrace;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Stops a test that blocks or spins in library code, where no steps are counted. It first
 * interrupts the test, and gives up on the JVM if that does not help. Time spent waiting for a
 * processor does not count, so a loaded machine gives no false timeout.
 */
final class Watchdog {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /**
   * A test is also stopped after this multiple of its limit in wall-clock time. A thread inside a
   * native call, such as a read, looks runnable but uses no processor time.
   */
  private static final int WALL_CLOCK_FACTOR = 10;

  private final Thread watched = Thread.currentThread();
  private final Channel channel;
  private final Runnable giveUp;
  private ThreadMXBean threads;
  private long allowed = -1;
  private long used;
  private long elapsed;
  private long lastProcessorTime;

  /** Watches the calling thread. {@code giveUp} runs if the test cannot be stopped. */
  Watchdog(Channel channel, Runnable giveUp) {
    this.channel = channel;
    this.giveUp = giveUp;
    Thread thread = new Thread(this::watch, "witness-watchdog");
    thread.setDaemon(true);
    thread.start();
  }

  synchronized void start(long allowedMillis) {
    allowed = TimeUnit.MILLISECONDS.toNanos(allowedMillis);
    used = 0;
    elapsed = 0;
    lastProcessorTime = -1;
  }

  synchronized void stop() {
    allowed = -1;
  }

  private void watch() {
    while (true) {
      LockSupport.parkNanos(TICK_NANOS);
      try {
        tick();
      } catch (OutOfMemoryError causedByAMutant) {
        continue;
      }
    }
  }

  private synchronized void tick() {
    if (allowed < 0) {
      return;
    }
    threads = threads != null ? threads : ManagementFactory.getThreadMXBean();
    long processorTime = threads.getThreadCpuTime(watched.getId());
    if (watched.getState() != Thread.State.RUNNABLE || processorTime < 0) {
      used += TICK_NANOS;
    } else if (lastProcessorTime >= 0) {
      used += processorTime - lastProcessorTime;
    }
    lastProcessorTime = processorTime;
    elapsed += TICK_NANOS;
    if (elapsed % GRACE_NANOS == 0) {
      channel.checkParent();
    }
    long over = Math.max(used, elapsed / WALL_CLOCK_FACTOR) - allowed;
    if (over > GRACE_NANOS) {
      giveUp.run();
    } else if (over > 0) {
      WitnessTrace.expire();
      watched.interrupt();
    }
  }
}
