package dev.witness.weave;

import com.google.gson.Gson;
import com.google.gson.JsonIOException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Weaves hooks into the bytecode of the project's main and test classes, and writes two jars. The
 * one on which mutants run has the {@link TraceHooks} and the {@link RunHooks}. The one for the
 * probed run has the {@link TraceHooks} and the {@link FlowHooks}.
 *
 * <p>Weaving adds no method, and no field but that of {@link SerialVersion}, so reflection and
 * serialisation see the original class.
 */
public final class Weaver {
  /**
   * Only this many classes are held as ASM trees at once, to bound the memory that weaving takes.
   */
  private static final int CLASSES_AT_A_TIME = 64;

  private final Table table = new Table();
  private final Members members = new Members();
  private final Map<String, byte[]> files = new TreeMap<>();
  private final Map<String, byte[]> originals;
  private final Map<String, byte[]> tests;
  private final boolean digests;
  private final Set<String> rewritten = new HashSet<>();

  private Weaver(Map<String, byte[]> main, Map<String, byte[]> tests, boolean digests) {
    this.originals = main;
    this.tests = tests;
    this.digests = digests;
    originals.putAll(tests);
  }

  /**
   * Weaves the classes in the folders. {@code instrumented} holds class files, keyed by their path
   * in a jar, that replace main classes. {@code digests} asks for {@link Digests} in the table.
   */
  public static void weave(
      List<String> classDirectories,
      Map<String, byte[]> instrumented,
      List<String> testClassDirectories,
      boolean digests,
      Outputs outputs)
      throws IOException {
    Weaver weaver =
        new Weaver(ClassFiles.read(classDirectories), unambiguous(testClassDirectories), digests);
    weaver.rewritten.addAll(Rewriting.find(weaver.originals, instrumented));
    Map<String, byte[]> usable = new HashMap<>(instrumented);
    usable.keySet().removeIf(weaver::isRewritten);
    List.of(weaver.originals, usable, weaver.tests).forEach(weaver.files::putAll);
    weaver.files.values().forEach(weaver.members::add);
    weaver.writeClasses(outputs);
    try (Writer out = Files.newBufferedWriter(outputs.table)) {
      new Gson().toJson(weaver.table, out);
    } catch (JsonIOException e) {
      throw new IOException(e.getCause().getMessage(), e);
    }
  }

  /** Reads the test classes, without those of which two suites have different versions. */
  private static Map<String, byte[]> unambiguous(List<String> directories) throws IOException {
    Map<String, byte[]> classes = new TreeMap<>();
    Set<String> ambiguous = new HashSet<>();
    for (String directory : directories) {
      for (Map.Entry<String, byte[]> file : ClassFiles.read(List.of(directory)).entrySet()) {
        byte[] earlier = classes.putIfAbsent(file.getKey(), file.getValue());
        if (earlier != null && !Arrays.equals(earlier, file.getValue())) {
          ambiguous.add(file.getKey());
        }
      }
    }
    classes.keySet().removeAll(ambiguous);
    return classes;
  }

  private void writeClasses(Outputs outputs) throws IOException {
    List<String> paths = new ArrayList<>(files.keySet());
    boolean probes = outputs.probedJar != null;
    try (ZipOutputStream traced = open(outputs.jar);
        ZipOutputStream probed = probes ? open(outputs.probedJar) : null;
        CodeFile code = probes ? new CodeFile(outputs.code) : null) {
      for (int from = 0; from < paths.size(); from += CLASSES_AT_A_TIME) {
        List<String> some = paths.subList(from, Math.min(paths.size(), from + CLASSES_AT_A_TIME));
        List<WovenClass> woven =
            some.parallelStream().map(path -> weave(path, probes)).collect(Collectors.toList());
        for (int i = 0; i < some.size(); i++) {
          store(some.get(i), woven.get(i).traced, traced);
          if (probes) {
            store(some.get(i), woven.get(i).probed, probed);
            code.write(woven.get(i).flow);
          }
          table.add(woven.get(i).entry, woven.get(i).methods);
        }
      }
    }
  }

  private WovenClass weave(String path, boolean probes) {
    WovenClass woven =
        new WovenClass(files.get(path), original(path), tests.containsKey(path), probes, members);
    woven.entry.rewritten = isRewritten(path);
    if (digests) {
      woven.digest(original(path));
    }
    // A jar for probes alone, which has no digests, never runs a mutant.
    if (digests || !probes) {
      woven.traced = RunHooks.add(woven.traced, members);
    }
    return woven;
  }

  private boolean isRewritten(String path) {
    return !rewritten.isEmpty() && rewritten.contains(Rewriting.topLevel(path));
  }

  private byte[] original(String path) {
    return originals.getOrDefault(path, files.get(path));
  }

  private static ZipOutputStream open(Path jar) throws IOException {
    return new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar), 1 << 16));
  }

  /**
   * Adds a class to a jar. The entry's comment is the checksum of the original class file, by which
   * the test JVM's agent recognises the class that it must replace.
   */
  private void store(String path, byte[] bytes, ZipOutputStream out) throws IOException {
    ZipEntry entry = new ZipEntry(path);
    entry.setMethod(ZipEntry.STORED);
    entry.setSize(bytes.length);
    entry.setCrc(checksum(bytes));
    entry.setComment(Long.toString(checksum(original(path))));
    out.putNextEntry(entry);
    out.write(bytes);
  }

  private static long checksum(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    return checksum.getValue();
  }

  /** The paths of the two jars, the {@link Table} and the {@link CodeFile}. */
  public static final class Outputs {
    final Path jar;
    final Path probedJar;
    final Path table;
    final Path code;

    /** If {@code probedJar} and {@code code} are null, neither file is written. */
    public Outputs(String jar, String probedJar, String table, String code) {
      this.jar = Path.of(jar);
      this.probedJar = probedJar == null ? null : Path.of(probedJar);
      this.table = Path.of(table);
      this.code = code == null ? null : Path.of(code);
    }
  }
}
