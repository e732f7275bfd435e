package dev.witness.javac;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import java.io.Closeable;
import java.io.DataOutputStream;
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

/**
 * Runs the current JDK's compiler on one batch of a job's files, either to read their types or to
 * compile them. It writes no file.
 */
final class Javac implements Closeable {
  private final JavaCompiler compiler;
  private final StandardJavaFileManager files;
  private final Job job;
  private final Optional<NamedModule> module;
  private final Job.Reply reply;
  private final Map<URI, Source> sources = new LinkedHashMap<>();

  /** Prepares a batch whose compile errors will be added to {@code reply}. */
  Javac(
      JavaCompiler compiler,
      Job job,
      Optional<NamedModule> module,
      List<Source> batch,
      Job.Reply reply) {
    this.compiler = compiler;
    this.files = compiler.getStandardFileManager(null, Locale.ROOT, null);
    this.job = job;
    this.module = module;
    this.reply = reply;
    batch.forEach(source -> sources.put(source.toUri(), source));
  }

  @Override
  public void close() throws IOException {
    files.close();
  }

  /** Writes the path, the text and the {@link FileFacts} of each file to {@code out}. */
  void type(DataOutputStream out) throws IOException {
    JavacTask task = task(new InMemory(files));
    Iterable<? extends CompilationUnitTree> units = task.parse();
    task.analyze();
    Trees trees = Trees.instance(task);
    TypeCodes types = new TypeCodes(task.getTypes(), task.getElements());
    for (CompilationUnitTree unit : units) {
      Source source = sources.get(unit.getSourceFile().toUri());
      if (source != null) {
        FileFacts.writeText(source.path, out);
        FileFacts.writeText(source.text, out);
        facts(source, unit, trees, types).write(source.text, out);
      }
    }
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

  /** Compiles the batch, and returns its class files, keyed by their path in a jar. */
  Map<String, byte[]> compile() throws IOException {
    InMemory output = new InMemory(files);
    if (!task(output).call() && reply.errors.isEmpty()) {
      report(null, 0, 0, "witness", "javac failed and gave no reason");
    }
    return output.classes;
  }

  private JavacTask task(InMemory output) throws IOException {
    List<JavaFileObject> inputs = new ArrayList<>(sources.values());
    List<String> options = Levels.adjusted(job.arguments, job.home);
    List<String> classpath = new ArrayList<>(job.classpath);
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
