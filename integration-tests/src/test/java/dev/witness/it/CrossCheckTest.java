package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The {@code crossCheck} option with real builds. Its crate tests each ruling with a fake one. */
class CrossCheckTest {
  @TempDir Path folder;

  @Test
  void mavenAgreesWithRecalledVerdictsThoughAGateFails() throws Exception {
    Build build = Build.of("example", folder);
    String[] verify = {Build.PLUGIN + ":verify", "-Dwitness.maxSurviving=0", ""};
    verify[2] = "-Dwitness.crossCheck=0";
    build.maven(verify).failed();
    verify[2] = "-Dwitness.crossCheck=2";
    assertThat(build.maven(verify).failed())
        .containsSubsequence(
            "its results stand",
            "2 agree with the build, 0 disagree, 0 not judged",
            "maxSurviving");
    List<String> rows = build.lines("target/witness/cross-check.csv");
    assertThat(rows).hasSize(3);
    assertThat(rows.get(1)).contains(",survived,true,");
    assertThat(rows.get(2)).contains(",killed,executed,killed,true,shop.");
  }

  @Test
  void theCommandLineRunsItsBuildCommandAndHasNoSuites() throws Exception {
    Build build = Build.of("example", folder).withCommandLine();
    assertThat(build.witness("verify", "--testSuites=all").failed()).contains("has only one");
    String failure =
        build
            .witness(
                "verify",
                "--classpath=lib/*",
                "--targetClasses=shop.Shipping",
                "--crossCheck=1",
                "--testReports=reports",
                "--build-command=echo no compiler && exit 1")
            .failed();
    assertThat(failure).contains("with no mutant it stops: no compiler");
  }
}
