package dev.witness.weave;

import com.google.gson.Gson;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassTooLargeException;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Puts the project's main and test classes, with tracing hooks, into one jar, and with {@link
 * FlowHooks} besides into another, which only the probed run uses. It adds no field or method, so
 * reflection and serialisation see the original. A jar has no folder entries, so a search for a
 * resource folder still finds the project's own.
 */
public final class Weaver {
  private final Table table = new Table();
  private final Members members = new Members();

  private Weaver() {}

  /** {@code instrumented} holds class files, by their path in a jar, that replace main classes. */
  public static void weave(
      List<String> classDirectories,
      Map<String, byte[]> instrumented,
      List<String> testClassDirectories,
      boolean digests,
      Outputs outputs)
      throws IOException {
    Map<String, byte[]> originals = read(classDirectories);
    Map<String, byte[]> files = new TreeMap<>(originals);
    files.putAll(instrumented);
    Map<String, byte[]> tests = read(testClassDirectories);
    files.putAll(tests);
    originals.putAll(tests);

    Weaver weaver = new Weaver();
    Map<String, Woven> woven = new TreeMap<>();
    files.forEach((path, bytes) -> weaver.register(bytes, tests.containsKey(path), woven));
    if (digests) {
      woven.entrySet().parallelStream()
          .forEach(
              entry ->
                  weaver.digest(
                      entry.getValue(),
                      originals.getOrDefault(entry.getKey(), entry.getValue().bytes)));
    }
    woven.values().parallelStream().forEach(weaver::weave);
    write(woven, outputs.jar);
    FlowHooks[] code = new FlowHooks[weaver.table.methods.size()];
    woven.values().parallelStream().forEach(each -> weaver.weaveFlow(each, code));
    write(woven, outputs.probedJar);
    CodeFile.write(code, outputs.code);
    Files.writeString(outputs.table, new Gson().toJson(weaver.table));
  }

  private static void write(Map<String, Woven> woven, Path jar) throws IOException {
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
      for (Map.Entry<String, Woven> entry : woven.entrySet()) {
        store(entry.getKey(), entry.getValue().bytes, out);
      }
    }
  }

  private static Map<String, byte[]> read(List<String> directories) throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (String directory : directories) {
      if (!Files.isDirectory(Path.of(directory))) {
        continue;
      }
      Path root = Path.of(directory).toRealPath();
      try (Stream<Path> paths = Files.walk(root)) {
        for (Path path : (Iterable<Path>) paths::iterator) {
          String name = root.relativize(path).toString().replace(File.separatorChar, '/');
          if (name.endsWith(".class")
              && !name.endsWith("module-info.class")
              && Files.isRegularFile(path)) {
            byte[] bytes = Files.readAllBytes(path);
            if (isClassAt(name, bytes)) {
              files.putIfAbsent(name, bytes);
            }
          }
        }
      }
    }
    return files;
  }

  /** False for a class file that is only a resource, or a copy for another Java version. */
  private static boolean isClassAt(String path, byte[] bytes) {
    try {
      return path.equals(new ClassReader(bytes).getClassName() + ".class");
    } catch (IllegalArgumentException | IndexOutOfBoundsException notAClass) {
      return false;
    }
  }

  private void register(byte[] bytes, boolean test, Map<String, Woven> woven) {
    ClassNode node = new ClassNode();
    new ClassReader(bytes).accept(node, 0);
    Table.ClassEntry entry = new Table.ClassEntry();
    entry.name = node.name.replace('/', '.');
    entry.sourceFile = node.sourceFile == null ? "" : node.sourceFile;
    entry.test = test;
    Members.parentsOf(node).forEach(parent -> entry.parents.add(parent.replace('/', '.')));
    woven.put(node.name + ".class", new Woven(node, bytes, entry, table.methods.size()));
    members.add(node);
    for (MethodNode method : node.methods) {
      table.methods.add(describe(method, table.classes.size()));
    }
    table.classes.add(entry);
  }

  private static Table.MethodEntry describe(MethodNode method, int owner) {
    Table.MethodEntry entry = new Table.MethodEntry();
    entry.owner = owner;
    entry.name = method.name;
    entry.descriptor = method.desc;
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LineNumberNode) {
        int line = ((LineNumberNode) instruction).line;
        entry.firstLine = entry.firstLine == 0 ? line : Math.min(entry.firstLine, line);
        entry.lastLine = Math.max(entry.lastLine, line);
      }
    }
    return entry;
  }

  private void digest(Woven woven, byte[] original) {
    Digests digests = new Digests(original);
    woven.entry.shape = digests.shape;
    for (Table.MethodEntry method :
        table.methods.subList(woven.firstMethod, woven.firstMethod + woven.node.methods.size())) {
      method.digest = digests.of(method.name, method.descriptor);
    }
  }

  /** A class that has no room even for the fewest hooks keeps its bytes. */
  private void weave(Woven woven) {
    for (int i = 0; i < woven.node.methods.size(); i++) {
      table.methods.get(woven.firstMethod + i).accesses =
          members.accesses(woven.node.methods.get(i));
      Hooks.add(
          woven.node,
          woven.node.methods.get(i),
          woven.firstMethod + i,
          woven.entry.test,
          members::initialiserOf);
    }
    woven.hooked = assemble(woven, (name, descriptor) -> Hooks.thin(woven.node, name, descriptor));
  }

  /** Other compilers construct objects in ways that the hooks do not expect. */
  private void weaveFlow(Woven woven, FlowHooks[] code) {
    String source = woven.entry.sourceFile;
    if (!woven.hooked || !source.isEmpty() && !source.endsWith(".java")) {
      return;
    }
    Map<String, FlowHooks> hooks = new HashMap<>();
    for (int i = 0; i < woven.node.methods.size(); i++) {
      MethodNode method = woven.node.methods.get(i);
      if (method.instructions.size() > 0) {
        code[woven.firstMethod + i] = new FlowHooks(method, woven.firstMethod + i, members);
        hooks.put(method.name + method.desc, code[woven.firstMethod + i]);
      }
    }
    if (!assemble(woven, (name, descriptor) -> hooks.get(name + descriptor).undo())) {
      hooks.values().forEach(FlowHooks::undo);
    }
  }

  /** {@code shrink} takes a method that is too large, and says whether it could. */
  private static boolean assemble(Woven woven, BiPredicate<String, String> shrink) {
    while (true) {
      try {
        ClassWriter writer = new ClassWriter(0);
        woven.node.accept(writer);
        woven.bytes = writer.toByteArray();
        return true;
      } catch (MethodTooLargeException e) {
        if (!shrink.test(e.getMethodName(), e.getDescriptor())) {
          return false;
        }
      } catch (ClassTooLargeException e) {
        return false;
      }
    }
  }

  private static void store(String name, byte[] bytes, ZipOutputStream out) throws IOException {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    ZipEntry entry = new ZipEntry(name);
    entry.setMethod(ZipEntry.STORED);
    entry.setSize(bytes.length);
    entry.setCrc(checksum.getValue());
    out.putNextEntry(entry);
    out.write(bytes);
  }

  /** Where the two jars, the {@link Table} and the {@link CodeFile} go. */
  public static final class Outputs {
    final Path jar;
    final Path probedJar;
    final Path table;
    final Path code;

    /** Takes paths. */
    public Outputs(String jar, String probedJar, String table, String code) {
      this.jar = Path.of(jar);
      this.probedJar = Path.of(probedJar);
      this.table = Path.of(table);
      this.code = Path.of(code);
    }
  }

  private static final class Woven {
    final ClassNode node;
    final Table.ClassEntry entry;
    final int firstMethod;
    byte[] bytes;
    boolean hooked;

    Woven(ClassNode node, byte[] bytes, Table.ClassEntry entry, int firstMethod) {
      this.node = node;
      this.bytes = bytes;
      this.entry = entry;
      this.firstMethod = firstMethod;
    }
  }
}
