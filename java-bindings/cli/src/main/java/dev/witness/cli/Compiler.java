package dev.witness.cli;

import dev.witness.WitnessException;
import dev.witness.WitnessException.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles a project that comes as sources alone, with the running JDK. */
final class Compiler {
  private final List<String> arguments = new ArrayList<>(List.of("-g"));
  private final Charset encoding;

  Compiler(List<String> arguments, Charset encoding) {
    this.arguments.addAll(arguments);
    this.encoding = encoding;
  }

  /**
   * Compiles the sources into an emptied {@code output}, and returns that as the list of class
   * folders.
   */
  List<Path> compile(List<Path> roots, List<Path> classpath, Path output) {
    try {
      empty(output);
      List<Path> sources = sources(roots);
      if (!sources.isEmpty() && !javac(sources, classpath, output)) {
        throw new WitnessException(
            Kind.NOT_COMPILED,
            "The sources do not compile. Fix the errors above, or complete --classpath.");
      }
      return List.of(output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean javac(List<Path> sources, List<Path> classpath, Path output) throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    if (javac == null) {
      throw new WitnessException(Kind.SETUP, "This Java has no compiler. Run WITNESS on a JDK.");
    }
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, encoding)) {
      files.setLocationFromPaths(StandardLocation.CLASS_PATH, classpath);
      files.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, List.of(output));
      Path[] paths = sources.toArray(new Path[0]);
      return javac
          .getTask(null, files, null, arguments, null, files.getJavaFileObjects(paths))
          .call();
    } catch (IllegalArgumentException e) {
      throw new WitnessException(
          Kind.INVALID_OPTION,
          "javac refuses an argument (" + e.getMessage() + "). Correct --compilerArg.");
    }
  }

  /** Lists the sources without module declarations, because the tests run on the class path. */
  private static List<Path> sources(List<Path> roots) throws IOException {
    List<Path> sources = new ArrayList<>();
    for (Path root : roots) {
      try (Stream<Path> files = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
        files
            .filter(file -> file.toString().endsWith(".java") && Files.isRegularFile(file))
            .filter(file -> !file.endsWith("module-info.java"))
            .sorted()
            .forEach(sources::add);
      }
    }
    return sources;
  }

  /** Empties the folder, because the class of a deleted test would otherwise still run. */
  private static void empty(Path folder) throws IOException {
    Files.createDirectories(folder);
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file :
          files.skip(1).sorted(Comparator.reverseOrder()).collect(Collectors.toList())) {
        Files.delete(file);
      }
    }
  }
}
