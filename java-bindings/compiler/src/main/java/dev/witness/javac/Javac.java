package dev.witness.javac;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import dev.witness.weave.Weaver;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/** Runs one job on the running JDK's compiler. Nothing is written but the job's own outputs. */
final class Javac {
  private final JavaCompiler compiler;
  private final Job job;
  private final Job.Reply reply = new Job.Reply();
  private final Map<URI, Source> sources = new HashMap<>();

  private Javac(JavaCompiler compiler, Job job) {
    this.compiler = compiler;
    this.job = job;
  }

  static Job.Reply run(JavaCompiler compiler, Job job) throws IOException {
    Javac javac = new Javac(compiler, job);
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, Locale.ROOT, null)) {
      files.setLocation(
          StandardLocation.CLASS_PATH,
          job.classpath.stream().map(File::new).collect(Collectors.toList()));
      files.setLocation(StandardLocation.SOURCE_PATH, List.of());
      if (job.step.equals("type")) {
        javac.type(files);
      } else {
        javac.compile(files);
      }
    }
    return javac.reply;
  }

  private void type(JavaFileManager files) throws IOException {
    JavacTask task = task(files);
    Iterable<? extends CompilationUnitTree> units = task.parse();
    task.analyze();
    Trees trees = Trees.instance(task);
    TypeCodes types = new TypeCodes(task.getTypes(), task.getElements());
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(Files.newOutputStream(Path.of(job.output))))) {
      for (CompilationUnitTree unit : units) {
        Source source = sources.get(unit.getSourceFile().toUri());
        FileFacts facts = new FileFacts();
        if (reply.errors.stream().noneMatch(error -> error.file.equals(source.path))) {
          try {
            facts = FactScanner.scan(unit, new Nodes(trees, unit), types, job.judgeJumps);
          } catch (RuntimeException | StackOverflowError e) {
            report(source, 0, 0, "witness", "its types could not be read (" + e + ")");
          }
        }
        write(source, facts, out);
      }
      for (String path : job.testFiles) {
        write(new Source(path, Charset.forName(job.encoding)), new FileFacts(), out);
      }
    }
  }

  private static void write(Source source, FileFacts facts, DataOutputStream out)
      throws IOException {
    FileFacts.writeText(source.path, out);
    FileFacts.writeText(source.text, out);
    facts.write(source.text, out);
  }

  private void compile(JavaFileManager files) throws IOException {
    InMemory output = new InMemory(files);
    if (job.files.isEmpty() || task(output).call()) {
      Weaver.weave(
          job.classDirectories,
          output.classes,
          job.testClassDirectories,
          job.digests,
          new Weaver.Outputs(job.output, job.probedJar, job.table, job.code));
    }
  }

  private JavacTask task(JavaFileManager files) throws IOException {
    List<Source> inputs = new ArrayList<>();
    for (String path : job.files) {
      Source source = new Source(path, Charset.forName(job.encoding));
      inputs.add(source);
      sources.put(source.toUri(), source);
    }
    List<String> options = new ArrayList<>(job.arguments);
    // What processors generated is among the project's classes already.
    options.addAll(
        List.of("-proc:none", "-implicit:none", "-nowarn", "-Xlint:none", "-Xmaxerrs", "100000"));
    // An error in one file must not hide the types, or the errors, of the others.
    options.add("-XDshould-stop.ifError=FLOW");
    return (JavacTask)
        compiler.getTask(Writer.nullWriter(), files, this::collect, options, null, inputs);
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

  /** Keeps class files by their path in a jar. */
  private static final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
    final Map<String, byte[]> classes = new HashMap<>();

    InMemory(JavaFileManager files) {
      super(files);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
      return new SimpleJavaFileObject(URI.create("memory:///class"), kind) {
        @Override
        public OutputStream openOutputStream() {
          return new ByteArrayOutputStream() {
            @Override
            public void close() {
              classes.put(name.replace('.', '/') + ".class", toByteArray());
            }
          };
        }
      };
    }
  }
}
