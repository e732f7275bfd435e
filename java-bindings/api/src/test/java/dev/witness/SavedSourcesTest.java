package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "links need a privilege")
class SavedSourcesTest {
  private static final String MAIN = "main/p/Calculator.java";
  private static final String TEST = "test/p/CalculatorTest.java";

  @TempDir Path folder;

  @Test
  void encodingsLineEndsAndLinksChangeNothing() throws Exception {
    Fixture real = Fixture.calculator(folder.resolve("deep/real"));
    String before = real.read(MAIN).replace("return a + b;", "return /* größe */ a + b;");
    String after = before.replace("a + b", "b + a");
    real.write(MAIN, before).committed().write(MAIN, after).predict("since", "HEAD");
    List<String> clean = List.of(real.read("target/witness/mutants.csv"), shownSource(real));
    assertThat(clean.get(0)).contains("b - a").doesNotContain("isSmall");

    // The sources are now behind a link, and a second one leads to them again.
    Files.move(real.folder.resolve("main"), real.folder.resolve("shared"));
    Files.createSymbolicLink(real.folder.resolve("main"), Path.of("shared"));
    Files.createSymbolicLink(real.folder.resolve("twice"), Path.of("main"));
    save(real, TEST, real.read(TEST));
    save(real, MAIN, before);
    real.committed();
    save(real, MAIN, after);
    Fixture linked = new Fixture(Files.createSymbolicLink(folder.resolve("link"), real.folder));
    Project project =
        linked.project().encoding("UTF-16").sourceRoots(List.of(Path.of("main"), Path.of("twice")));
    Witness.predict(project, Fixture.options("since", "HEAD"), linked::log);
    assertThat(List.of(real.read("target/witness/mutants.csv"), shownSource(real)))
        .isEqualTo(clean);
  }

  private static void save(Fixture fixture, String path, String text) throws Exception {
    Files.writeString(
        fixture.folder.resolve(path), text.replace('\n', '\r'), StandardCharsets.UTF_16);
  }

  private static String shownSource(Fixture fixture) throws Exception {
    return JsonParser.parseString(fixture.read("target/witness/mutations.json"))
        .getAsJsonObject()
        .getAsJsonObject("files")
        .getAsJsonObject(MAIN)
        .get("source")
        .getAsString();
  }
}
