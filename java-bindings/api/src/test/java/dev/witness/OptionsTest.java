package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptionsTest {
  @Test
  void theCoreGetsEveryValueAsTextButThoseThatAFrontEndActsOn() {
    Options options =
        new Options()
            .set("mutators", Arrays.asList("AOR", null, "ROR"))
            .set("threads", 2)
            .set("threads", null)
            .set("skip", false)
            .set("failWhenNoMutations", false);
    assertThat(options.values()).isEqualTo(Map.of("mutators", "AOR,ROR", "threads", "2"));
  }

  @ParameterizedTest
  @CsvSource({"'', false, true, true", "' TRUE ', true, true, true", "False, false, false, false"})
  void anEmptySwitchHasItsDefault(String value, boolean skips, boolean fails, boolean crosses) {
    Options options =
        new Options()
            .set("skip", value)
            .set("failWhenNoMutations", value)
            .set("crossModule", value);
    List<String> log = new ArrayList<>();
    assertThat(options.skips((level, line) -> log.add(line))).isEqualTo(skips);
    assertThat(log).hasSize(skips ? 1 : 0);
    assertThat(options.failsWhenNoMutations()).isEqualTo(fails);
    assertThat(options.crossesModules()).isEqualTo(crosses);
  }

  @Test
  void theSwitchesThatFrontEndsActOnHaveTheirStatedDefaults() {
    Options none = new Options();
    assertThat(Option.SKIP.byDefault()).isEqualTo("`" + none.skips() + "`");
    assertThat(Option.FAIL_WHEN_NO_MUTATIONS.byDefault())
        .isEqualTo("`" + none.failsWhenNoMutations() + "`");
    assertThat(Option.CROSS_MODULE.byDefault()).isEqualTo("`" + none.crossesModules() + "`");
  }

  @Test
  void aSwitchWithAnotherValueIsRefused() {
    assertThatThrownBy(new Options().set("skip", "yes")::skips)
        .hasMessage("Option skip is 'yes'. Use true or false.");
  }

  @ParameterizedTest
  @CsvSource({
    "budget, '', true",
    "budget, Exact, true",
    "budget, 3, true",
    "budget, 90s, false",
    "since, main, false",
    "explain, A.java:1, false"
  })
  void gitTheClockAndPrintedReasonsRuleOutCaching(String name, String value, boolean allowed) {
    assertThat(new Options().set(name, value).allowsCaching()).isEqualTo(allowed);
  }

  @Test
  void onlyOptionsThatCanChangeAResultAreInTheCacheKey() {
    String plain = new Options().cacheKey();
    assertThat(new Options().set("threads", 4).set("historyDirectory", "h").cacheKey())
        .isEqualTo(plain);
    assertThat(new Options().set("mutators", "AOR").cacheKey()).isNotEqualTo(plain);
  }

  @Test
  void theModelIsTheProjectsOwnUnlessOneIsNamed() {
    assertThat(new Options().modelFile()).isEqualTo("witness.model");
    assertThat(new Options().set("model", "other").modelFile()).isEqualTo("other");
  }
}
