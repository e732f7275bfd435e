package dev.witness.javac;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import dev.witness.weave.Weaver;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/** Runs one job on the running JDK's compiler. Nothing is written but the job's own outputs. */
final class Javac {
  private final JavaCompiler compiler;
  private final Job job;
  private final Job.Reply reply = new Job.Reply();
  private final Map<URI, Source> sources = new LinkedHashMap<>();

  private Javac(JavaCompiler compiler, Job job) throws IOException {
    this.compiler = compiler;
    this.job = job;
    Source.all(job).forEach(source -> sources.put(source.toUri(), source));
  }

  static Job.Reply run(JavaCompiler compiler, Job job) throws IOException {
    Javac javac = new Javac(compiler, job);
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, Locale.ROOT, null)) {
      if (job.step.equals("type")) {
        javac.type(files);
      } else {
        javac.compile(files);
      }
    }
    return javac.reply;
  }

  private void type(StandardJavaFileManager files) throws IOException {
    JavacTask task = task(files, new InMemory(files));
    Iterable<? extends CompilationUnitTree> units = task.parse();
    task.analyze();
    Trees trees = Trees.instance(task);
    TypeCodes types = new TypeCodes(task.getTypes(), task.getElements());
    Output.write(
        job.output,
        out -> {
          for (CompilationUnitTree unit : units) {
            Source source = sources.get(unit.getSourceFile().toUri());
            if (source != null) {
              FileFacts.writeText(source.path, out);
              FileFacts.writeText(source.text, out);
              facts(source, unit, trees, types).write(source.text, out);
            }
          }
        });
  }

  private FileFacts facts(Source source, CompilationUnitTree unit, Trees trees, TypeCodes types) {
    if (reply.errors.stream().noneMatch(error -> error.file.equals(source.path))) {
      try {
        return FactScanner.scan(unit, new Nodes(trees, unit, source.text), types, job.judgeJumps);
      } catch (RuntimeException | StackOverflowError e) {
        report(source, 0, 0, "witness", "its types could not be read (" + e + ")");
      }
    }
    return new FileFacts();
  }

  private void compile(StandardJavaFileManager files) throws IOException {
    InMemory output = new InMemory(files);
    if (!sources.isEmpty() && !task(files, output).call()) {
      return;
    }
    if (job.step.equals("stage")) {
      Output.attempt(job.staged, () -> Staged.add(output.classes, job));
      return;
    }
    Staged.read(job).forEach(output.classes::putIfAbsent);
    Output.attempt(
        job.output,
        () ->
            Weaver.weave(
                job.classDirectories,
                output.classes,
                job.testClassDirectories,
                job.digests,
                new Weaver.Outputs(job.output, job.probedJar, job.table, job.code)));
  }

  private JavacTask task(StandardJavaFileManager files, InMemory output) throws IOException {
    List<JavaFileObject> inputs = new ArrayList<>(sources.values());
    List<String> options = Levels.adjusted(job.arguments, job.home);
    List<String> classpath = new ArrayList<>(job.classpath);
    Optional<NamedModule> module =
        Levels.hasModules(options) ? NamedModule.in(job.ownClasses) : Optional.empty();
    if (module.isPresent()) {
      inputs.add(module.get().declaration());
      module.get().configure(options);
    } else {
      classpath.addAll(0, job.ownClasses);
    }
    files.setLocation(
        StandardLocation.CLASS_PATH,
        classpath.stream().map(File::new).collect(Collectors.toList()));
    files.setLocation(StandardLocation.SOURCE_PATH, List.of());
    options.addAll(Lombok.options(sources.values(), job, files));
    options.addAll(List.of("-implicit:none", "-nowarn", "-Xlint:none", "-Xmaxerrs", "100000"));
    // An error in one file must not hide the types, or the errors, of the others.
    options.add("-XDshould-stop.ifError=FLOW");
    return (JavacTask)
        compiler.getTask(Writer.nullWriter(), output, this::collect, options, null, inputs);
  }

  private void collect(Diagnostic<? extends JavaFileObject> diagnostic) {
    if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
      Source source =
          diagnostic.getSource() == null ? null : sources.get(diagnostic.getSource().toUri());
      report(
          source,
          diagnostic.getLineNumber(),
          diagnostic.getPosition(),
          diagnostic.getCode(),
          diagnostic.getMessage(Locale.ROOT));
    }
  }

  private void report(Source source, long line, long position, String code, String message) {
    Job.Problem problem = new Job.Problem();
    if (source != null) {
      problem.file = source.path;
      problem.offset =
          Utf8.offsets(source.text)[(int) Math.min(Math.max(0, position), source.text.length())];
    }
    problem.line = Math.max(0, line);
    problem.code = code;
    problem.message = message;
    reply.errors.add(problem);
  }
}
