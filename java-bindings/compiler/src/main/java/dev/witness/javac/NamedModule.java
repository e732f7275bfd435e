package dev.witness.javac;

import dev.witness.weave.ClassFiles;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.ModuleNode;

/**
 * Compiles sources as part of their named module, which is the only place where a sealed type may
 * have subclasses in other packages. The module is declared anew with only the JDK's modules
 * required. It reads its libraries from the class path, so no jar has to work on the module path.
 *
 * <p>Modules without such a sealed type are compiled on the class path, because in a named module
 * javac misses a package of the class path that encloses one of the module's own, as {@code a}
 * encloses {@code a.b}.
 */
final class NamedModule {
  private final ModuleNode module;
  private final List<String> classDirectories;

  private NamedModule(ModuleNode module, List<String> classDirectories) {
    this.module = module;
    this.classDirectories = classDirectories;
  }

  /** Returns the module in these class folders if it has to be compiled as a named module. */
  static Optional<NamedModule> in(List<String> classDirectories) throws IOException {
    for (String folder : classDirectories) {
      Path file = Path.of(folder, "module-info.class");
      if (Files.isRegularFile(file)
          && ClassFiles.read(List.of(folder)).values().stream()
              .anyMatch(bytes -> sealsAcrossPackages(read(bytes)))) {
        return Optional.ofNullable(read(Files.readAllBytes(file)).module)
            .map(own -> new NamedModule(own, classDirectories));
      }
    }
    return Optional.empty();
  }

  private static boolean sealsAcrossPackages(ClassNode node) {
    return node.permittedSubclasses != null
        && node.permittedSubclasses.stream()
            .anyMatch(subclass -> !packageOf(subclass).equals(packageOf(node.name)));
  }

  private static String packageOf(String name) {
    return name.substring(0, name.lastIndexOf('/') + 1);
  }

  private static ClassNode read(byte[] classFile) {
    ClassNode node = new ClassNode();
    try {
      new ClassReader(classFile).accept(node, ClassReader.SKIP_CODE);
    } catch (IllegalArgumentException | IndexOutOfBoundsException onlyAResource) {
      return new ClassNode();
    }
    return node;
  }

  /** Makes the {@code module-info.java} that stands in for the module's own. */
  Source declaration() {
    Set<String> required = new TreeSet<>(Set.of("java.se"));
    ModuleFinder jdk = ModuleFinder.ofSystem();
    if (module.requires != null) {
      module.requires.stream()
          .map(requirement -> requirement.module)
          .filter(name -> jdk.find(name).isPresent())
          .forEach(required::add);
    }
    String body =
        required.stream().map(name -> "requires " + name + ";").collect(Collectors.joining());
    String path = Path.of(classDirectories.get(0), "module-info.java").toString();
    return new Source(path, path, "module " + module.name + " {" + body + "}");
  }

  /** Adds the javac options that give the module its compiled classes and the class path. */
  void configure(List<String> options) {
    for (int i = 1; i < options.size(); i++) {
      if (options.get(i - 1).equals("--add-exports")) {
        options.set(i, options.get(i) + "," + module.name);
      }
    }
    options.addAll(
        List.of(
            "--patch-module",
            module.name + "=" + String.join(File.pathSeparator, classDirectories),
            "--add-reads",
            module.name + "=ALL-UNNAMED"));
  }
}
