package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Very long and very deep code, in a JVM whose memory and time are capped. Parentheses and {@code
 * else if} stop short of the rest, since they take javac itself quadratic time.
 */
class SourceLimitsTest {
  /** The stacks of javac and of the core, the heap and the JVM itself reserve most of it. */
  private static final int KILOBYTES = 2_500_000;

  @TempDir Path folder;

  @Test
  @EnabledOnOs(OS.LINUX)
  void largeCodeIsLeftOutAndItsNeighboursStay() throws Exception {
    String row = "{" + chain("-1.5, Double.NaN, (float) 2", ",", 50) + "}";
    String members =
        String.join(
            "\n",
            "static final boolean ON = true;",
            "int ints(int a) { a++; return " + chain("a", "+", 10_000) + "; }",
            "boolean ands(int a) { a++; return " + chain("ON", "&&", 10_000) + "; }",
            "int signs(int a) { a++; return " + "~".repeat(1001) + "a; }",
            "String strings(String s) { return " + chain(chain("s", "+", 1000), "+1+", 10) + "; }",
            "int parentheses(int a) { return " + nested("-a", 5000) + "; }",
            "void elses(boolean b, Error e) { " + chain("if (b) throw e;", " else ", 1000) + " }",
            "Object table(int a) { a++; return new double[][] {" + chain(row, ",", 11) + "}; }",
            "Object smallTable() { return new int[] {" + chain("1", ",", 1000) + "}; }");
    new Fixture(folder)
        .write("main/Large.java", "class Large {\n" + members + "\n}")
        .write(
            "main/Calls.java",
            "class Calls { Calls f() { throw " + chain("f()", ".", 10_000) + ".e; } Error e; }")
        .write("test/DeepTest.java", "class DeepTest { int n = " + nested("1", 200_000) + "; }");

    Path output = folder.resolve("output.txt");
    ProcessBuilder command =
        new ProcessBuilder(
            "sh",
            "-c",
            "ulimit -v " + KILOBYTES + " && exec \"$@\"",
            "sh",
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx384m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:CompressedClassSpaceSize=64m",
            "-cp",
            System.getProperty("java.class.path"),
            Capped.class.getName(),
            folder.toString());
    command.environment().put("MALLOC_ARENA_MAX", "2");
    command.directory(folder.toFile()).redirectErrorStream(true).redirectOutput(output.toFile());
    Process process = command.start();
    try {
      assertThat(process.waitFor(4, TimeUnit.MINUTES)).as("ends").isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue()).as(Files.readString(output)).isZero();
    assertThat(Files.readString(output)).doesNotContain("Calls.java");
    assertThat(Files.readAllLines(output))
        .filteredOn(line -> line.startsWith("Large#"))
        .containsExactly(
            "Large#ands STD: 1",
            "Large#elses COR: 2000",
            "Large#ints STD: 1",
            "Large#parentheses ORU: 2",
            "Large#signs STD: 1",
            "Large#smallTable LVR: 2000",
            "Large#strings LVR: 18",
            "Large#table STD: 1");
  }

  @Test
  void aMethodNear64KilobytesIsWithdrawnAndItsNeighboursStay() throws IOException {
    String call = "all(" + chain("a", ",", 100) + ");";
    String text =
        "class Full { static void all(%s) {} int one() { return 1; } void full(int a) { %s } int two() { return 2; } }"
            .formatted(chain("int a#", ",", 100), call.repeat(630));
    List<Mutant> mutants = new Fixture(folder).write("main/Full.java", text).mutants();
    assertThat(Files.size(folder.resolve("target/classes/Full.class"))).isGreaterThan(64_000);
    assertThat(mutants)
        .hasSize(634)
        .filteredOn(mutant -> !mutant.withdrawn())
        .extracting(Mutant::after)
        .containsExactly("0", "-1", "0", "-2");
  }

  /** Each link has its number in place of {@code #}. */
  private static String chain(String link, String joint, int length) {
    String[] links = new String[length];
    for (int n = 0; n < length; n++) {
      links[n] = link.replace("#", String.valueOf(n));
    }
    return String.join(joint, links);
  }

  private static String nested(String code, int depth) {
    return "(".repeat(depth) + code + ")".repeat(depth);
  }

  /** Prints the log, and how many mutants each method has. */
  static final class Capped {
    public static void main(String[] arguments) {
      Fixture fixture = new Fixture(Path.of(arguments[0]));
      Map<String, Integer> counts = new TreeMap<>();
      for (Mutant mutant : Witness.mutants(fixture.project(), Fixture.options(), fixture::log)) {
        String name = mutant.className() + "#" + mutant.method() + " " + mutant.operator();
        counts.merge(name + (mutant.withdrawn() ? " withdrawn" : ""), 1, Integer::sum);
      }
      System.out.println(fixture.console());
      counts.forEach((name, count) -> System.out.println(name + ": " + count));
    }
  }
}
