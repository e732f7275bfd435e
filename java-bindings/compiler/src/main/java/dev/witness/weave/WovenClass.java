package dev.witness.weave;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassTooLargeException;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Weaves one class. It holds the class's bytes for each of the {@link Weaver}'s two jars, and its
 * entries in the {@link Table}.
 */
final class WovenClass {
  private static final int TIMEOUT_FACTOR = 100;
  private static final Pattern SETTER =
      Pattern.compile(
          "(set(?!All|Of)[A-Z]|register|install).*|(add|insert)Provider.*|clearProperty");

  final Table.ClassEntry entry = new Table.ClassEntry();
  final List<Table.MethodEntry> methods = new ArrayList<>();

  /** The flow hooks of each method, with null for a method that has none. */
  final FlowHooks[] flow;

  /**
   * The class with its tracing hooks, or without any if even the essential ones make it too large.
   */
  byte[] traced;

  /**
   * The class with flow hooks and fast paths as well. It is {@link #traced} if those are not wanted
   * or cannot be added.
   */
  final byte[] probed;

  private final ClassNode node = new ClassNode();
  private final Map<Integer, String> blocks = new HashMap<>();
  private final Members members;
  private final int firstMethod;

  /**
   * Weaves {@code bytes}, which may be instrumented. {@code original} is the class as the build
   * compiled it.
   */
  WovenClass(byte[] bytes, byte[] original, boolean test, boolean probes, Members members) {
    this.members = members;
    new ClassReader(bytes).accept(node, ClassReader.EXPAND_FRAMES);
    if (bytes != original) {
      SerialVersion.keep(node, original);
    }
    firstMethod = members.firstMethod(node.name);
    flow = new FlowHooks[node.methods.size()];
    describe(test);
    byte[] withHooks = trace();
    traced = withHooks == null ? bytes : withHooks;
    // Compilers of other languages construct objects in ways that the flow hooks do not expect.
    boolean isJava = entry.sourceFile.isEmpty() || entry.sourceFile.endsWith(".java");
    byte[] withFlow = probes && withHooks != null && isJava ? logFlow() : null;
    probed = withFlow == null ? traced : withFlow;
  }

  void digest(byte[] original) {
    Digests digests = new Digests(original);
    entry.shape = digests.shape;
    methods.forEach(method -> method.digest = digests.of(method.name, method.descriptor));
  }

  private void describe(boolean test) {
    entry.name = node.name.replace('/', '.');
    entry.sourceFile = node.sourceFile == null ? "" : node.sourceFile;
    entry.test = test;
    entry.managed =
        test
            && node.visibleAnnotations != null
            && node.visibleAnnotations.stream().anyMatch(WovenClass::bringsFramework);
    Members.parentsOf(node).forEach(parent -> entry.parents.add(parent.replace('/', '.')));
    for (MethodNode method : node.methods) {
      Table.MethodEntry described = new Table.MethodEntry();
      described.name = method.name;
      described.descriptor = method.desc;
      described.accesses = members.accesses(method);
      described.isStatic = (method.access & Opcodes.ACC_STATIC) != 0;
      for (AbstractInsnNode instruction : method.instructions) {
        described.setsUpLibrary |= setsUpLibrary(instruction);
        if (instruction instanceof LineNumberNode) {
          int line = ((LineNumberNode) instruction).line;
          described.firstLine =
              described.firstLine == 0 ? line : Math.min(described.firstLine, line);
          described.lastLine = Math.max(described.lastLine, line);
        }
      }
      methods.add(described);
    }
  }

  private boolean setsUpLibrary(AbstractInsnNode instruction) {
    if (instruction.getOpcode() != Opcodes.INVOKESTATIC) {
      return false;
    }
    MethodInsnNode call = (MethodInsnNode) instruction;
    return SETTER.matcher(call.name).matches() && members.target(call) < 0;
  }

  private static boolean bringsFramework(AnnotationNode annotation) {
    return annotation.desc.matches(".*/(RunWith|ExtendWith|Extensions);")
        || !annotation.desc.matches("L(org/junit|org/testng|java|kotlin)/.*");
  }

  private byte[] trace() {
    for (int i = 0; i < node.methods.size(); i++) {
      TraceHooks.add(node, node.methods.get(i), firstMethod + i, entry.test, members);
    }
    return assemble(index -> TraceHooks.dropOptional(node.methods.get(index)));
  }

  private byte[] logFlow() {
    for (int i = 0; i < node.methods.size(); i++) {
      MethodNode method = node.methods.get(i);
      if (entry.test && method.visibleAnnotations != null) {
        method.visibleAnnotations.forEach(WovenClass::extendTimeout);
      }
      if (method.instructions.size() > 0) {
        FastPath fastPath =
            FastPath.suits(method, entry.test)
                ? new FastPath(node.name, method, this::admits)
                : null;
        flow[i] = new FlowHooks(method, firstMethod + i, members);
        if (fastPath != null) {
          fastPath.install();
        }
      }
    }
    byte[] bytes = assemble(index -> flow[index].undo());
    if (bytes == null) {
      Arrays.fill(flow, null);
    }
    return bytes;
  }

  /**
   * Whether a block may get an unprobed copy. javac may compile a site more than once, as in a
   * {@code finally} block, and one block number must always stand for the same hooks.
   */
  private boolean admits(Block block) {
    return blocks.computeIfAbsent(block.number(), free -> block.members()).equals(block.members());
  }

  /**
   * Extends the timeout of a JUnit 4 or TestNG test, which should not fail because the probes slow
   * it down. Jupiter's timeouts are handled by a configuration parameter instead.
   */
  private static void extendTimeout(AnnotationNode annotation) {
    List<Object> values = annotation.values;
    if (values != null && annotation.desc.matches("Lorg/(junit|testng/annotations)/Test;")) {
      int at = Math.max(values.indexOf("timeout"), values.indexOf("timeOut"));
      if (at >= 0 && at % 2 == 0) {
        values.set(at + 1, Math.min((Long) values.get(at + 1), Integer.MAX_VALUE) * TIMEOUT_FACTOR);
      }
    }
  }

  /**
   * Returns the class's bytes, or null if it is too large. {@code shrink} is given the index of a
   * method that is too large, and returns whether it made that method smaller.
   */
  private byte[] assemble(IntPredicate shrink) {
    while (true) {
      try {
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
      } catch (MethodTooLargeException e) {
        if (!shrink.test(
            members.method(node.name, e.getMethodName(), e.getDescriptor()) - firstMethod)) {
          return null;
        }
      } catch (ClassTooLargeException e) {
        return null;
      }
    }
  }
}
