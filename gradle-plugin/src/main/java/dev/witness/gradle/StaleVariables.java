package dev.witness.gradle;

import dev.witness.WitnessException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the environment variables that only an earlier build in this daemon had. On Unix, Gradle
 * hides them from Java but leaves them in the process as empty, and the core's test JVMs inherit
 * the environment of the process.
 */
final class StaleVariables {
  private static final File ENV = new File("/usr/bin/env");

  private StaleVariables() {}

  static Set<String> names() {
    if (!ENV.canExecute()) {
      return Set.of();
    }
    Set<String> current = new ProcessBuilder().environment().keySet();
    // A builder whose environment was never asked for hands on that of the process.
    try (InputStream listing = new ProcessBuilder(ENV.getPath()).start().getInputStream()) {
      return new String(listing.readAllBytes(), Charset.defaultCharset())
          .lines()
          .filter(line -> line.matches("[^=]+="))
          .map(line -> line.substring(0, line.length() - 1))
          .filter(name -> !current.contains(name))
          .collect(Collectors.toSet());
    } catch (IOException e) {
      throw new WitnessException(
          "Cannot run " + ENV + " to list the daemon's environment: " + e.getMessage(), e);
    }
  }
}
