package dev.witness.worker;

import dev.witness.runtime.WitnessLoop;
import dev.witness.runtime.WitnessTrace;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Stops a test that has had its time. It first interrupts the test, and gives up on the JVM if that
 * does not help. Time spent waiting for a processor does not count, so a loaded machine gives no
 * false timeout. A test that is asleep will wake, so it gets longer, unless its loop is endless.
 */
final class Watchdog {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long SLEEP_NANOS = TimeUnit.SECONDS.toNanos(30);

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
  private long waited;
  private long extension;
  private boolean isWatched;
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
    waited = 0;
    extension = -1;
    isWatched = false;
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
      waited += TICK_NANOS;
    } else if (lastProcessorTime >= 0) {
      used += processorTime - lastProcessorTime;
    }
    lastProcessorTime = processorTime;
    elapsed += TICK_NANOS;
    if (elapsed % GRACE_NANOS == 0) {
      channel.checkParent();
    }
    if (!isWatched && 3 * waited > allowed) {
      isWatched = true;
      WitnessTrace.watch();
    }
    long over = Math.max(used, elapsed / WALL_CLOCK_FACTOR) - allowed;
    if (over > 0) {
      if (extension < 0) {
        extension = 2 * waited > used && isAsleep() ? SLEEP_NANOS : 0;
      }
      if (over < extension && WitnessLoop.repeats()) {
        extension = over - 1;
      }
      over -= extension;
    }
    if (over > GRACE_NANOS) {
      giveUp.run();
    } else if (over > 0) {
      WitnessTrace.expire();
      watched.interrupt();
    }
  }

  /** Whether the test waits with a time limit, or some thread that it may wait for sleeps. */
  private boolean isAsleep() {
    return watched.getState() == Thread.State.TIMED_WAITING
        || Thread.getAllStackTraces().values().stream()
            .anyMatch(stack -> stack.length > 0 && stack[0].getMethodName().startsWith("sleep"));
  }
}
