package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Follows the README and the pages on a first run and on releasing, in a clone outside this
 * checkout.
 */
class PackagingTest {
  private static final String SCORE = "utation score: ";
  private static final String NOTICES = "META-INF/THIRD-PARTY.txt";

  private static Checkout checkout;
  private static Path installed;
  private static Path published;
  private static Manual readme;
  private static Manual releasing;

  @TempDir Path folder;

  @BeforeAll
  static void installAndPackage(@TempDir Path machine) throws Exception {
    checkout = new Checkout(machine);
    published = machine.resolve("published");
    readme = new Manual("README.md");
    releasing =
        new Manual("docs/internals/releasing.md")
            .replacing("file:///srv/witness", published.toUri().toString());

    installed = checkout.localRepository("installed");
    make(releasing.commands("make").get(0), "-o core").passed();
    Files.move(checkout.clone.folder.resolve("target/repository"), published);
    assertThat(installed.resolve("dev/witness/witness-bindings/" + Build.VERSION)).doesNotExist();
    make(readme.commands("make").get(0), "-o core").passed();
  }

  @AfterAll
  static void unlink() throws IOException {
    if (checkout != null) {
      checkout.close();
    }
  }

  @Test
  void makeRunAnalysesTheExampleOrAnyProject() throws Exception {
    Build app = Build.of("order/junit4", checkout.clone.folder.resolve("path/to/app"));
    for (String command : readme.commands("make run")) {
      assertThat(make(command, "-o install").passed()).contains(SCORE);
    }
    assertThat(app.read("target/witness/mutants.csv")).contains("fixture.Numbers");
  }

  @ParameterizedTest
  @CsvSource({"mvn,", "gradle, GRADLE9", "gradle, GRADLE8"})
  void theReadmeLeadsFromACloneToAResult(String tool, Gradle gradle) throws Exception {
    // For Gradle, the README links to the page on a first run.
    Manual page = gradle == null ? readme : new Manual("docs/manual/first-run.md");
    follow(page, tool, installed, gradle);
  }

  @ParameterizedTest
  @CsvSource({"mvn,", "gradle, GRADLE9", "gradle, GRADLE8"})
  void theFolderServesAMachineWithoutWitness(String tool, Gradle gradle) throws Exception {
    follow(releasing, tool, checkout.localRepository("bare-" + tool + gradle), gradle);
  }

  @Test
  void thePublishedCommandLineRunsAlone() throws Exception {
    Build project = Build.of("example", folder).withCommandLine();
    String jar = Build.jar(published, "witness-cli", "").toString();
    assertThat(project.run(List.of(Build.JAVA, "-jar", jar), "predict", "-cp", "lib/*").passed())
        .contains(SCORE);
  }

  @Test
  void everyJarHasItsPomSourcesJavadocChecksumAndLicence() throws IOException {
    List<String> artifacts;
    try (Stream<Path> all = Files.list(published.resolve("dev/witness"))) {
      artifacts =
          all.map(path -> path.getFileName().toString())
              .filter(name -> Files.exists(Build.jar(published, name, "")))
              .toList();
    }
    assertThat(artifacts)
        .contains(
            "witness-maven-plugin", "witness-gradle-plugin", "witness-cli", "witness-bindings")
        .doesNotContain("witness-integration-tests");
    for (String artifact : artifacts) {
      Path jar = Build.jar(published, artifact, "");
      assertThat(Path.of(jar + ".sha1")).isNotEmptyFile();
      assertThat(jar.resolveSibling(artifact + "-" + Build.VERSION + ".pom")).isNotEmptyFile();
      assertThat(names(Build.jar(published, artifact, "-sources")))
          .anyMatch(name -> name.endsWith(".java"))
          .noneMatch(name -> name.contains("native/"));
      assertThat(names(Build.jar(published, artifact, "-javadoc"))).contains("index.html");
      assertThat(text(artifact, "META-INF/LICENSE")).contains("Apache License");
    }
  }

  @Test
  void theNoticesCoverTheCratesWhatTheyVendorAndTheJars() throws Exception {
    String tree =
        "cargo tree -q --locked -p witness-core -e normal,no-proc-macro --prefix none -f '{p}'";
    List<String> crates =
        checkout
            .clone
            .shell(tree)
            .passed()
            .lines()
            .filter(line -> !line.startsWith("witness-"))
            .map(line -> line.replaceFirst(" v(\\S+).*", " $1 (Rust crate): "))
            .toList();
    assertThat(crates).hasSizeGreaterThan(50);
    String notices = text("witness-bindings", NOTICES);
    assertThat(notices)
        .contains(crates)
        .contains("lightgbm/LICENSE", "eigen/COPYING.MPL2", "fmt/LICENSE", "Dropbox")
        .contains("com.google.code.gson:gson:", "org.ow2.asm:asm:", "INRIA")
        .contains("org.webjars.npm:prismjs:", "org.webjars.npm:uplot:")
        .doesNotContain("proptest", "assertj");
    assertThat(text("witness-cli", NOTICES)).contains(notices, "info.picocli:picocli:");
    assertThat(text("witness-order-agent", NOTICES)).contains("INRIA");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theLibraryNeedsOnlyTheCAndCppRuntimes() throws Exception {
    List<String> libraries =
        names(Build.jar(published, "witness-bindings", "")).stream()
            .filter(name -> name.endsWith(".so"))
            .toList();
    assertThat(libraries).hasSize(1);
    Files.write(folder.resolve("core.so"), entry("witness-bindings", libraries.get(0)));
    assertThat(new Build(folder).shell("readelf -d core.so | grep NEEDED").passed().lines())
        .isNotEmpty()
        .allMatch(
            line -> line.matches(".*\\[(lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)|ld-.*)\\.so.*"));
  }

  @Test
  void aFolderOfNativesWithNoLibraryIsRefused() throws Exception {
    assertThat(make("make dist NATIVES=" + folder, "").failed()).contains("has no native library");
  }

  /** {@code -o} tells make that a target is up to date. Compiling the core takes minutes. */
  private static Build.Outcome make(String command, String flags) throws Exception {
    return Manual.type(
        command.replaceFirst("make", "make " + flags), checkout.clone, installed, null);
  }

  private void follow(Manual page, String tool, Path repository, Gradle gradle) throws Exception {
    Build project = page.pasteInto(Build.of("example", folder));
    for (String command : page.commands(tool)) {
      assertThat(Manual.type(command, project, repository, gradle).passed()).contains(SCORE);
    }
  }

  private static List<String> names(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream().map(ZipEntry::getName).toList();
    }
  }

  private static byte[] entry(String artifact, String name) throws IOException {
    try (ZipFile zip = new ZipFile(Build.jar(published, artifact, "").toFile())) {
      assertThat(zip.getEntry(name)).as(name + " in " + artifact).isNotNull();
      return zip.getInputStream(zip.getEntry(name)).readAllBytes();
    }
  }

  private static String text(String artifact, String name) throws IOException {
    return new String(entry(artifact, name), StandardCharsets.UTF_8);
  }
}
