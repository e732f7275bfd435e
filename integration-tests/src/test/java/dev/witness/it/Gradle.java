package dev.witness.it;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The versions of Gradle that the tests run. Their builds share daemons, as a user's builds do, so
 * one JVM loads the plugin and its native library many times. The daemons stop with the tests' JVM.
 */
enum Gradle {
  GRADLE9,

  /** The oldest supported version. CI has it without a daemon, so no test may rely on one here. */
  GRADLE8;

  /**
   * A Gradle user home that keeps the developer's settings, caches and daemons out of the tests.
   */
  static final Path USER_HOME = Path.of("target", "gradle-user-home").toAbsolutePath();

  /** The memory limits are Gradle's defaults, which naming any other argument would lift. */
  static final String DAEMON_JVM = "-Xmx512m -XX:MaxMetaspaceSize=384m " + Build.QUICK_JVM;

  // The idle timeout, in milliseconds, ends the daemons of a test run that was killed.
  static {
    try {
      new Build(USER_HOME)
          .write(
              "gradle.properties",
              """
              org.gradle.jvmargs=%s
              org.gradle.daemon.idletimeout=600000
              org.gradle.java.installations.auto-download=false
              org.gradle.welcome=never
              """
                  .formatted(DAEMON_JVM));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean hasRun;

  /** Returns the program to run, or skips the calling test if this version is not installed. */
  synchronized String executable() {
    String executable = Build.equipment(name());
    if (!hasRun) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stopDaemons(executable)));
      hasRun = true;
    }
    return executable;
  }

  /**
   * Returns the flag that keeps projects furthest apart. The Gradle 8 in CI has an init script that
   * configures all projects, which isolated projects forbid.
   */
  String isolation() {
    return this == GRADLE8 ? "--configuration-cache" : "-Dorg.gradle.unsafe.isolated-projects=true";
  }

  private static void stopDaemons(String executable) {
    try {
      new Build(USER_HOME).run(List.of(executable), "--stop");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Marks a test that runs once on each version, which it takes as its parameter. */
  @Target(ElementType.METHOD)
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @EnumSource(Gradle.class)
  @interface EachVersion {}

  /** Marks a test that runs only on the latest version, since one without a daemon is slow. */
  @Target(ElementType.METHOD)
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @EnumSource(names = "GRADLE9")
  @interface Latest {}
}
