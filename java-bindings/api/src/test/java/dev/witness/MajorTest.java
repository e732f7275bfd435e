package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares our mutants with those that Major 1.3.4 logged for the same files. */
class MajorTest {
  private static final Pattern RECORD =
      Pattern.compile(
          "(?ms)^\\d+:([A-Z]{3}):[^\\n]*?:((?:p\\.P|Q)[\\w$]*)(?:@([\\w<>]+)\\([^:]*\\))?:(\\d+):[^\\n]* \\|==> (.*?)\\n(?=\\d+:[A-Z]{3}:|\\z)");

  @TempDir Path folder;

  @Test
  void theDefaultsAreThePapersOperators() throws IOException {
    assertThat(differences("P.java", "d4j.mutants.log", "DEFAULTS")).isEmpty();
  }

  @Test
  void allOperatorsDifferOnlyAsTheManualSays() throws IOException {
    assertThat(differences("P.java", "all.mutants.log", "DEFAULTS,EVR,JUMPS"))
        .containsExactlyInAnyOrder(
            "Major only: EVR p.P  4 0",
            "ours only: STD p.P loops 62 ;",
            "ours only: STD p.P loops 62 ;");
  }

  @Test
  void definiteAssignmentAndJumpsFollowMajor() throws IOException {
    assertThat(differences("Q.java", "Q.all.mutants.log", "DEFAULTS,EVR,JUMPS")).isEmpty();
  }

  private List<String> differences(String source, String log, String mutators) throws IOException {
    String data = System.getenv().getOrDefault("WITNESS_DATA", "");
    assumeTrue(!data.isEmpty(), "needs the reference data");
    Path samples = Path.of(data, "major", "operators");
    Fixture fixture =
        new Fixture(folder).write("main/" + source, Files.readString(samples.resolve(source)));
    List<String> ours = new ArrayList<>();
    for (Mutant mutant : fixture.mutants("mutators", mutators)) {
      assertThat(mutant.withdrawn()).as("%s", mutant).isFalse();
      ours.add(
          key(
              mutant.operator(),
              mutant.className(),
              mutant.method(),
              "" + mutant.line(),
              mutant.after()));
    }
    List<String> differences = new ArrayList<>();
    Matcher record = RECORD.matcher(Files.readString(samples.resolve(log)));
    while (record.find()) {
      String key =
          key(
              record.group(1),
              record.group(2),
              record.group(3) == null ? "" : record.group(3),
              record.group(4),
              record.group(5));
      if (!ours.remove(key)) {
        differences.add("Major only: " + key);
      }
    }
    ours.forEach(key -> differences.add("ours only: " + key));
    return differences;
  }

  /** Major prints the tree anew, so layout, parentheses and the spelling of literals differ. */
  private static String key(
      String operator, String className, String method, String line, String after) {
    String code =
        after
            .replace("<NO-OP>", ";")
            .replaceAll("(?s)\\{.*", "")
            .replaceAll("[\\s()]", "")
            .replace("0x10", "16")
            .replace("2.5f", "2.5F");
    return String.join(" ", operator, className, method, line, code);
  }
}
