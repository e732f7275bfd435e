package dev.witness;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The part of the tests' class path that a build tool puts on the module path, and the JVM
 * arguments that go with it. Give it to {@link Project#modulePath}.
 */
public final class ModulePath {
  /** With this module path, everything stays on the class path. */
  public static final ModulePath NONE = new ModulePath(List.of());

  private final List<Path> entries = new ArrayList<>();
  private final List<String> arguments = new ArrayList<>();

  private ModulePath(List<ModuleFile> modules) {
    for (ModuleFile module : modules) {
      entries.add(module.path);
      // A launcher or an engine on the class path uses packages that JUnit exports only to modules.
      if (module.name().startsWith("org.junit.") && !module.descriptor.isAutomatic()) {
        open(module, module.path);
      }
    }
    if (!modules.isEmpty()) {
      arguments.add("--add-modules=ALL-MODULE-PATH");
    }
  }

  /**
   * Splits the class path as Surefire does. If the tests are a module, every module is on the
   * module path. If only the main code is one, the tests are patched into it, and what it does not
   * need stays on the class path.
   */
  public static ModulePath asSurefire(Collection<Path> classpath, Path classes, Path testClasses) {
    if (ModuleFile.read(testClasses).isPresent()) {
      return ofTestModule(classpath, List.of(testClasses), module -> true);
    }
    return ModuleFile.read(classes).map(main -> patched(main, classpath, testClasses)).orElse(NONE);
  }

  /**
   * Splits the class path as Gradle does, which uses modules only if the tests are one. Jars that
   * do not name a module stay on the class path.
   */
  public static ModulePath asGradle(Collection<Path> classpath, Collection<Path> testClasses) {
    return modules(testClasses).isEmpty()
        ? NONE
        : ofTestModule(classpath, testClasses, module -> module.isNamed);
  }

  List<Path> entries() {
    return entries;
  }

  List<String> jvmArguments() {
    return arguments;
  }

  private static ModulePath ofTestModule(
      Collection<Path> classpath, Collection<Path> testClasses, Predicate<ModuleFile> wanted) {
    ModulePath path =
        new ModulePath(modules(classpath).stream().filter(wanted).collect(Collectors.toList()));
    modules(testClasses).forEach(tests -> path.open(tests, tests.path));
    return path;
  }

  private static ModulePath patched(ModuleFile main, Collection<Path> classpath, Path testClasses) {
    List<ModuleFile> modules = modules(classpath);
    Set<String> needed = new HashSet<>();
    collect(main, modules, needed);
    modules.removeIf(module -> !needed.contains(module.name()));
    ModulePath path = new ModulePath(modules);
    path.arguments.add("--patch-module=" + main.name() + "=" + testClasses);
    path.arguments.add("--add-reads=" + main.name() + "=ALL-UNNAMED");
    path.open(main, testClasses);
    return path;
  }

  /** Adds the module, what it requires, and the providers of the services that it uses. */
  private static void collect(ModuleFile module, List<ModuleFile> available, Set<String> needed) {
    if (!needed.add(module.name())) {
      return;
    }
    for (ModuleFile other : available) {
      boolean isRequired =
          module.descriptor.requires().stream().anyMatch(each -> each.name().equals(other.name()));
      boolean serves =
          !other.descriptor.isAutomatic()
              && other.descriptor.provides().stream()
                  .anyMatch(each -> module.descriptor.uses().contains(each.service()));
      if (isRequired || serves) {
        collect(other, available, needed);
      }
    }
  }

  private static List<ModuleFile> modules(Collection<Path> entries) {
    return entries.stream()
        .map(ModuleFile::read)
        .flatMap(Optional::stream)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /** Opens the packages of {@code classes} to the class path, where the test runner is. */
  private void open(ModuleFile module, Path classes) {
    ClassFiles.in(classes).stream()
        .filter(name -> name.contains("/"))
        .map(name -> name.substring(0, name.lastIndexOf('/')).replace('/', '.'))
        .distinct()
        .forEach(
            name -> arguments.add("--add-opens=" + module.name() + "/" + name + "=ALL-UNNAMED"));
  }
}
