package dev.witness.gradle;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gradle.api.Project;
import org.gradle.api.file.FileTree;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.SourceTask;
import org.gradle.api.tasks.compile.CompileOptions;
import org.gradle.api.tasks.compile.JavaCompile;
import org.gradle.jvm.toolchain.JavaInstallationMetadata;

/**
 * Fills a {@link JavaCode} from a project's main source set and its {@code compileJava} task. Each
 * setting is read in a provider, so that it is the one that holds when configuration has ended.
 */
final class JavaCodeReader {
  private JavaCodeReader() {}

  static void read(Project project, JavaCode code) {
    JavaCompile compile = project.getTasks().named("compileJava", JavaCompile.class).get();
    CompileOptions options = compile.getOptions();
    SourceSet main = project.getExtensions().getByType(SourceSetContainer.class).getByName("main");
    code.getSourceRoots().from(main.getAllJava().getSourceDirectories());
    code.getSources().from((Callable<?>) () -> sources(project, main));
    code.getClassDirectories().from(main.getOutput().getClassesDirs());
    code.getCompileClasspath().from((Callable<?>) compile::getClasspath);
    code.getProcessorPath().from((Callable<?>) options::getAnnotationProcessorPath);
    code.getEncoding().set(project.provider(() -> encoding(compile)));
    code.getCompilerArguments()
        .set(
            project.provider(
                () ->
                    new Arguments(
                        options.getCompilerArgs(), options.getCompilerArgumentProviders())));
    code.getLevels().set(project.provider(() -> levels(compile)));
    code.getCompilerHome()
        .set(project.provider(() -> jdk(compile).getInstallationPath().getAsFile()));
    code.getCompilerVersion()
        .set(project.provider(() -> jdk(compile).getLanguageVersion().toString()));
  }

  /** Returns the sources of the tasks that compile Java, which Groovy's and Scala's also do. */
  private static List<FileTree> sources(Project project, SourceSet main) {
    return Stream.of("java", "groovy", "scala")
        .map(language -> project.getTasks().findByName(main.getCompileTaskName(language)))
        .filter(SourceTask.class::isInstance)
        .map(task -> ((SourceTask) task).getSource())
        .collect(Collectors.toList());
  }

  private static String encoding(JavaCompile compile) {
    return Objects.requireNonNullElse(
        compile.getOptions().getEncoding(), Charset.defaultCharset().name());
  }

  private static List<String> levels(JavaCompile compile) {
    return List.of(
        Objects.toString(compile.getOptions().getRelease().getOrNull(), ""),
        compile.getSourceCompatibility(),
        compile.getTargetCompatibility());
  }

  private static JavaInstallationMetadata jdk(JavaCompile compile) {
    return compile.getJavaCompiler().get().getMetadata();
  }
}
