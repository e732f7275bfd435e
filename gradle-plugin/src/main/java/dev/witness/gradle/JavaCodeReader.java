package dev.witness.gradle;

import dev.witness.CompilerArguments;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.gradle.api.Project;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.compile.JavaCompile;
import org.gradle.jvm.toolchain.JavaInstallationMetadata;

/** Fills a {@link JavaCode} from a project's source sets and its {@code compileJava} task. */
final class JavaCodeReader {
  private JavaCodeReader() {}

  static void read(Project project, JavaCode code) {
    JavaCompile compile = project.getTasks().named("compileJava", JavaCompile.class).get();
    SourceSetContainer sets = project.getExtensions().getByType(SourceSetContainer.class);
    SourceSet main = sets.getByName("main");
    code.getSourceRoots().from(main.getAllJava().getSourceDirectories());
    code.getTestSourceRoots().from(sets.getByName("test").getAllJava().getSourceDirectories());
    code.getSourceIncludes().set(project.provider(() -> main.getJava().getIncludes()));
    code.getSourceExcludes().set(project.provider(() -> excludes(main, compile)));
    code.getClassDirectories().from(main.getOutput().getClassesDirs());
    code.getCompileClasspath().from((Callable<?>) compile::getClasspath);
    code.getProcessorPath()
        .from((Callable<?>) () -> compile.getOptions().getAnnotationProcessorPath());
    code.getEncoding().set(project.provider(() -> encoding(compile)));
    code.getCompilerArguments().set(project.provider(() -> arguments(compile)));
    code.getCompilerHome()
        .set(project.provider(() -> jdk(compile).getInstallationPath().getAsFile()));
    code.getCompilerVersion()
        .set(project.provider(() -> jdk(compile).getLanguageVersion().toString()));
  }

  private static List<String> excludes(SourceSet main, JavaCompile compile) {
    List<String> both = new ArrayList<>(main.getJava().getExcludes());
    both.addAll(compile.getExcludes());
    return both;
  }

  private static String encoding(JavaCompile compile) {
    return Objects.requireNonNullElse(
        compile.getOptions().getEncoding(), Charset.defaultCharset().name());
  }

  private static List<String> arguments(JavaCompile compile) {
    return CompilerArguments.withLevel(
        compile.getOptions().getCompilerArgs(),
        Optional.ofNullable(compile.getOptions().getRelease().getOrNull()).map(String::valueOf),
        compile.getSourceCompatibility(),
        compile.getTargetCompatibility());
  }

  private static JavaInstallationMetadata jdk(JavaCompile compile) {
    return compile.getJavaCompiler().get().getMetadata();
  }
}
