package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.ModuleVisitor;
import org.objectweb.asm.Opcodes;

class ModulePathTest {
  private static final String DESCRIPTOR = "module-info.class";
  private static final int JAVA_40 = 84;

  @TempDir Path folder;

  private final List<Path> classpath = new ArrayList<>();
  private Path main;
  private Path tests;

  @BeforeEach
  void writeClassPath() throws IOException {
    tests = Described.classes(folder.resolve("tests"), "app/deep/AppTest");
    main = Described.classes(folder.resolve("main"), "app/App");
    Files.write(
        main.resolve(DESCRIPTOR),
        descriptor(
            "app",
            module -> {
              module.visitRequire("org.junit.platform.commons", Opcodes.ACC_STATIC_PHASE, null);
              module.visitRequire("by.file", 0, null);
              module.visitUse("app/Service");
            }));
    classpath.addAll(List.of(tests, main, folder.resolve("missing")));
    add(
        "commons.jar",
        Map.of(
            "META-INF/MANIFEST.MF",
            text("Multi-Release: true\n"),
            "META-INF/versions/39/" + DESCRIPTOR,
            descriptor("org.junit.platform.commons", module -> {}),
            "org/junit/util/Preconditions.class",
            text("")));
    add(
        "provider.jar",
        Map.of(DESCRIPTOR, descriptor("provider", it -> it.visitProvide("app/Service", "p/Ours"))));
    add("by-file-1.0.jar", Map.of("f/F.class", text("")));
    add("named.jar", Map.of("META-INF/MANIFEST.MF", text("Automatic-Module-Name: by.manifest\n")));
    add("no-valid-int.jar", Map.of("n/N.class", text("")));
  }

  @Test
  void surefirePatchesTheTestsIntoTheMainModuleAndGradleDoesNot() {
    Described described = described(ModulePath.asSurefire(classpath, main, tests));
    assertThat(names(described))
        .containsExactly("main", "commons.jar", "provider.jar", "by-file-1.0.jar");
    assertThat(described.jvmArguments)
        .containsExactlyInAnyOrder(
            "-ea",
            "--add-modules=ALL-MODULE-PATH",
            "--patch-module=app=" + tests,
            "--add-reads=app=ALL-UNNAMED",
            "--add-opens=app/app.deep=ALL-UNNAMED",
            "--add-opens=org.junit.platform.commons/org.junit.util=ALL-UNNAMED");
    assertThat(ModulePath.asGradle(classpath, List.of(tests))).isSameAs(ModulePath.NONE);
  }

  @Test
  void forAModuleOfTestsOnlyGradleKeepsUnnamedJarsOnTheClassPath() throws IOException {
    Files.write(tests.resolve(DESCRIPTOR), descriptor("checks", module -> {}));
    assertThat(names(described(ModulePath.asSurefire(classpath, main, tests))))
        .containsExactly(
            "tests", "main", "commons.jar", "provider.jar", "by-file-1.0.jar", "named.jar");
    assertThat(names(described(ModulePath.asGradle(classpath, List.of(tests)))))
        .containsExactly("tests", "main", "commons.jar", "provider.jar", "named.jar");
  }

  @Test
  void aModuleOfTestsIsOpenedToTheRunner() throws IOException {
    Files.write(tests.resolve(DESCRIPTOR), descriptor("checks", module -> {}));
    assertThat(ModulePath.asGradle(classpath, List.of(tests)).jvmArguments())
        .contains("--add-opens=checks/app.deep=ALL-UNNAMED");
  }

  @Test
  void aModuleThatTheMainCodeDoesNotNeedStaysOnTheClassPath() throws IOException {
    add(
        "other.jar",
        Map.of(DESCRIPTOR, descriptor("other", it -> it.visitProvide("o/Service", "o/Ours"))));
    assertThat(names(described(ModulePath.asSurefire(classpath, main, tests))))
        .contains("provider.jar")
        .doesNotContain("other.jar");
  }

  @Test
  void withoutModulesTheJvmGetsNoArgument() {
    assertThat(ModulePath.asSurefire(classpath, tests, tests).jvmArguments()).isEmpty();
  }

  private Described described(ModulePath path) {
    return Described.of(new Project(folder).modulePath(path).jvmArguments(List.of("-ea")));
  }

  private static Stream<String> names(Described described) {
    return described.modulePath.stream().map(entry -> Path.of(entry).getFileName().toString());
  }

  private void add(String name, Map<String, byte[]> entries) throws IOException {
    classpath.add(Described.jar(folder.resolve(name), entries));
  }

  private static byte[] text(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static byte[] descriptor(String name, Consumer<ModuleVisitor> directives) {
    ClassWriter file = new ClassWriter(0);
    file.visit(JAVA_40, Opcodes.ACC_MODULE, "module-info", null, null, null);
    ModuleVisitor module = file.visitModule(name, 0, null);
    module.visitRequire("java.base", Opcodes.ACC_MANDATED, null);
    directives.accept(module);
    return file.toByteArray();
  }
}
