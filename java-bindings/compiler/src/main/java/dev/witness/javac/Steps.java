package dev.witness.javac;

import dev.witness.weave.Weaver;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * Carries out one job. Nothing is written but the job's own outputs.
 *
 * <p>javac holds the trees of all that it is given, so it gets the files in batches, and takes the
 * rest from the build's classes. Those serve as well as the instrumented copy would, since a mutant
 * changes no signature and no constant.
 */
final class Steps {
  private static final int CHARACTERS_PER_BATCH = 2 << 20;

  private final Job job;
  private final Job.Reply reply = new Job.Reply();

  private Steps(Job job) {
    this.job = job;
  }

  static Job.Reply run(Job job) throws IOException {
    Steps steps = new Steps(job);
    if (job.step == Job.Step.DECODE) {
      steps.decode();
    } else if (job.step == Job.Step.TYPE) {
      steps.type();
    } else {
      steps.compile();
    }
    return steps.reply;
  }

  private void decode() throws IOException {
    ByteArrayOutputStream texts = new ByteArrayOutputStream();
    for (int file = 0; file < job.files.size(); file++) {
      FileFacts.writeText(Source.read(job, file).text, new DataOutputStream(texts));
    }
    Output.write(job.output, texts::writeTo);
  }

  private void type() throws IOException {
    List<ByteArrayOutputStream> batches = new ArrayList<>();
    inBatches(
        javac -> {
          ByteArrayOutputStream facts = new ByteArrayOutputStream();
          javac.type(new DataOutputStream(facts));
          batches.add(facts);
        });
    Output.write(
        job.output,
        out -> {
          for (ByteArrayOutputStream facts : batches) {
            facts.writeTo(out);
          }
        });
  }

  private void compile() throws IOException {
    Map<String, byte[]> classes = new HashMap<>();
    inBatches(javac -> classes.putAll(javac.compile()));
    if (!reply.errors.isEmpty()) {
      return;
    }
    if (job.step == Job.Step.STAGE) {
      Output.attempt(job.staged, () -> Staged.add(classes, job));
      return;
    }
    Staged.read(job).forEach(classes::putIfAbsent);
    Output.attempt(
        job.output,
        () ->
            Weaver.weave(
                job.classDirectories,
                classes,
                job.testClassDirectories,
                job.digests,
                new Weaver.Outputs(job.output, job.probedJar, job.table, job.code)));
  }

  private void inBatches(Work work) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new IOException("this Java has no compiler. Run the build on a JDK, not a JRE");
    }
    Optional<NamedModule> module =
        Levels.hasModules(Levels.adjusted(job.arguments, job.home))
            ? NamedModule.in(job.ownClasses)
            : Optional.empty();
    int next = 0;
    while (next < job.files.size()) {
      List<Source> batch = new ArrayList<>();
      int characters = 0;
      while (next < job.files.size() && characters < CHARACTERS_PER_BATCH) {
        Source source = Source.read(job, next++);
        characters += source.text.length();
        batch.add(source);
      }
      try (Javac javac = new Javac(compiler, job, module, batch, reply)) {
        work.on(javac);
      }
    }
  }

  /** The work that a step does on each batch. */
  private interface Work {
    void on(Javac javac) throws IOException;
  }
}
