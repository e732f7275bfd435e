package dev.witness.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.samples.Launch;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Runs the classes nested in one sample in a JVM with the packaged agent. Classes are named without
 * the sample that encloses them.
 */
final class Fork {
  private final Folder folder;
  private final String prefix;
  private final List<String> options = new ArrayList<>();

  Fork(Path temporary, Class<?> sample) throws IOException {
    folder = new Folder(temporary.resolve("with spaces"));
    prefix = sample.getName() + "$";
    settings("failFast=true").order();
  }

  Fork settings(String... lines) throws IOException {
    folder.write("order.properties", lines);
    return this;
  }

  Fork order(String... tests) throws IOException {
    folder.write("test-order.txt", Arrays.stream(tests).map(prefix::concat).toArray(String[]::new));
    return this;
  }

  Fork option(String option) {
    options.add(option);
    return this;
  }

  Fork failing(String test) {
    return option("-Dfail=" + prefix + test);
  }

  /** What the tests and their set-up printed as they ran. */
  List<String> run(Launch.Way way, String... classes) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:TieredStopAtLevel=1");
    command.add("-javaagent:" + System.getProperty("agent.jar") + "=" + folder.path());
    command.addAll(options);
    command.addAll(List.of("-cp", classPath(), Launch.class.getName(), way.name()));
    Arrays.stream(classes).map(prefix::concat).forEach(command::add);
    Process process =
        new ProcessBuilder(command)
            .directory(folder.path().toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output).doesNotContain("WARNING");
    assertThat(notes()).noneMatch(note -> note.contains("agent failed"));
    return output.lines().filter(line -> line.startsWith(prefix)).map(this::shorten).toList();
  }

  /** The journal's tests, as "Class#method outcome". */
  List<String> results() throws IOException {
    return folder.journal().stream()
        .map(line -> line.split("\t"))
        .filter(fields -> fields[0].equals("test"))
        .map(fields -> shorten(fields[1]) + " " + fields[2])
        .toList();
  }

  List<String> notes() throws IOException {
    return folder.notes().stream().map(this::shorten).toList();
  }

  private String shorten(String text) {
    return text.replace(prefix, "");
  }

  /**
   * The class path leaves out the agent's loose classes and ASM, so that the packaged jar is what
   * is tested.
   */
  private static String classPath() {
    Path loose = Path.of(System.getProperty("agent.classes"));
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> !Path.of(entry).equals(loose))
        .filter(entry -> !new File(entry).getName().startsWith("asm-"))
        .collect(Collectors.joining(File.pathSeparator));
  }
}
