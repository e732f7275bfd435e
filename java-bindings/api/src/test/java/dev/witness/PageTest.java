package dev.witness;

import static dev.witness.Reported.PREDICTED;
import static dev.witness.Reported.VERIFIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogType;

/** Our page and Stryker's viewer, in a real Chromium that can resolve no host. */
class PageTest {
  private static final List<String> VIEWS =
      List.of(
          "overview", "findings", "files", "mutants", "tests", "matrix", "source/0/7", "test/0");

  @TempDir static Path folder;
  private static Fixture fixture;
  private static ChromeDriver browser;

  @BeforeAll
  static void start() throws IOException {
    String driver = System.getenv().getOrDefault("WITNESS_CHROMEDRIVER", "");
    assumeTrue(!driver.isEmpty(), "needs Chromium");
    fixture = Reported.in(folder);
    ChromeOptions options =
        new ChromeOptions()
            .addArguments(
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-dev-shm-usage",
                "--window-size=1280,900",
                "--host-resolver-rules=MAP * ~NOTFOUND");
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(new File(driver)).build(),
            options);
    browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(60));
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.quit();
    }
  }

  @AfterEach
  void nothingFailedOrWasRefused() {
    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
  }

  @Test
  void everyViewShowsUsersTextAsTextAndLoadsNothing() {
    for (String view : VIEWS) {
      open(VERIFIED, view);
      assertThat(find("main").getText()).isNotBlank().doesNotContain("no such page", "undefined");
      assertThat(count("img, b")).isZero();
    }
    assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
        .isEqualTo(0L);
    assertThat(find("h1").getText()).contains(Reported.NAME);
    open(VERIFIED, "source/0/7");
    assertThat(find("#target code").getDomProperty("textContent")).contains(Reported.MARKUP);
    assertThat(find("#target + .finding").getText()).contains("it lacks an assertion");
    assertThat(find(".token.keyword").getText()).isEqualTo("package");
  }

  @Test
  void predictedAndObservedVerdictsDifferInWordsAndInShape() {
    open(PREDICTED, "overview");
    assertThat(find(".card").getText()).startsWith("Predicted mutation score\n~");
    assertThat(find(".badge.killed").getText()).contains("predicted killed");
    assertThat(find(".badge.killed").getCssValue("border-top-style")).isEqualTo("dashed");
    open(PREDICTED, "source/0/4");
    find("#target .chips").sendKeys(Keys.ENTER);
    assertThat(find(".reasons").getText()).contains("p.GateTest#admits");
    open(VERIFIED, "overview");
    assertThat(find(".card").getText()).startsWith("Mutation score").doesNotContain("~", "predict");
    assertThat(find(".badge.killed").getCssValue("border-top-style")).isEqualTo("solid");
    assertThat(find(".trend").getAccessibleName()).matches(".*: [\\d.]+% predicted, [\\d.]+%");
  }

  @Test
  void theKeyboardLeadsFromASearchToTheMutantsOfALine() {
    open(VERIFIED, "overview");
    press("/");
    press("LIMIT ==");
    assertThat(find("[role=status]").getText()).startsWith("1 of ");
    press(Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER);
    assertThat(find("#target").getText()).contains("count < limit");
    press(Keys.TAB, Keys.ENTER);
    assertThat(find(".mutants").getText()).contains("killed by p.GateTest#admits", "survived");
    press("n");
    press("n");
    assertThat(browser.switchTo().activeElement().getText()).endsWith(".java:7");

    open(VERIFIED, "matrix");
    assertThat(find("[role=status]").getText()).contains("p.GateTest#admits");
    press(Keys.TAB, Keys.ARROW_RIGHT);
    assertThat(find("[role=status]").getText()).endsWith("p.GateTest#notes: not reached");
  }

  @Test
  void theViewByTestNamesSoleKillersAndTestsThatKillNothing() {
    open(VERIFIED, "tests");
    find("select").sendKeys("Kills nothing (o");
    assertThat(find("tbody").getText()).startsWith("p.GateTest#notes").doesNotContain("\n");
    open(VERIFIED, "test/0");
    assertThat(find(".card").getText()).startsWith("Only it kills").contains("count != limit");
    open(PREDICTED, "test/0");
    assertThat(find(".card").getText()).startsWith("Predicted: only it kills");
  }

  @Test
  void theThemeSwitches() {
    open(VERIFIED, "overview");
    String before = find("body").getCssValue("background-color");
    find("#theme").sendKeys(Keys.ENTER);
    assertThat(find("body").getCssValue("background-color")).isNotEqualTo(before);
  }

  @Test
  void theListsStaySmallWithOverAHundredThousandMutants() throws IOException {
    String page = fixture.read(VERIFIED + "index.html");
    int start = page.indexOf("{\"project\"");
    int end = page.indexOf("</script>", start);
    JsonObject data = JsonParser.parseString(page.substring(start, end)).getAsJsonObject();
    JsonArray mutants = data.getAsJsonArray("mutants");
    while (mutants.size() < 100_000) {
      mutants.addAll(mutants);
    }
    String large = data.toString().replace("<", "\\u003c");
    fixture.write("large/index.html", page.substring(0, start) + large + page.substring(end));
    open("large/", "mutants");
    assertThat(find("[role=status]").getText()).matches("\\d{3},\\d{3} of .*");
    assertThat(count("tbody tr")).isEqualTo(50);
    find(".more").sendKeys(Keys.ENTER);
    assertThat(count("tbody tr")).isEqualTo(100);
  }

  @Test
  void strykersViewerOpensOurReport() throws IOException {
    try (InputStream viewer =
        getClass().getResourceAsStream("/elements/mutation-test-elements.js")) {
      Files.copy(viewer, folder.resolve(PREDICTED + "viewer.js"));
    }
    fixture.write(
        PREDICTED + "viewer.html",
        "<meta charset=utf-8><script src=viewer.js></script><mutation-test-report-app/>");
    browser.get(folder.resolve(PREDICTED + "viewer.html").toUri().toString());
    Object shown =
        browser.executeAsyncScript(
            """
            const [report, done] = arguments;
            const app = document.querySelector('mutation-test-report-app');
            app.report = JSON.parse(report);
            setInterval(() => {
              const table = ['mte-mutant-view', 'mte-metrics-table', 'tbody']
                .reduce((outer, name) => outer?.shadowRoot?.querySelector(name), app);
              if (table) done(table.textContent);
            }, 50);
            """,
            fixture.read(PREDICTED + "mutations.json"));
    JsonObject summary =
        JsonParser.parseString(fixture.read(PREDICTED + "summary.json")).getAsJsonObject();
    assertThat(shown.toString())
        .contains(
            "Gate [1]",
            summary.get("score").getAsString(),
            summary.get("scoreOfAll").getAsString());
  }

  private static void open(String reports, String view) {
    browser.get("about:blank");
    browser.get(folder.resolve(reports + "index.html").toUri() + "#" + view);
  }

  private static WebElement find(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  private static long count(String selector) {
    return (Long)
        browser.executeScript("return document.querySelectorAll(arguments[0]).length", selector);
  }

  private static void press(CharSequence... keys) {
    new Actions(browser).sendKeys(keys).perform();
  }
}
