package dev.witness.worker;

import dev.witness.runtime.ReadHooks;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Puts a call of {@link ReadHooks} at the start of each method that a {@link ReadHook} names. The
 * call returns before the method goes on, so no frame is added to the stacks that probes measure.
 */
final class ReadHookWriter implements ClassFileTransformer {
  private static final String HOOKS = Type.getInternalName(ReadHooks.class);
  private static final String DESCRIPTOR = "(ILjava/lang/Object;Ljava/lang/Object;)V";

  /** The hook of each method, by the names of its class and of itself. */
  private final Map<String, Map<String, ReadHook>> hooks = new HashMap<>();

  private final Set<String> written = ConcurrentHashMap.newKeySet();

  private ReadHookWriter() {
    for (ReadHook hook : ReadHook.values()) {
      for (List<String> place : hook.places()) {
        hooks.putIfAbsent(place.get(0), new HashMap<>());
        for (String method : place.subList(1, place.size())) {
          hooks.get(place.get(0)).put(method, hook);
        }
      }
    }
  }

  /** Hooks the JDK, and returns whether every class took its hooks. */
  static boolean install(Instrumentation instrumentation) {
    ReadHookWriter writer = new ReadHookWriter();
    List<Class<?>> classes = new ArrayList<>();
    for (String name : writer.hooks.keySet()) {
      try {
        classes.add(Class.forName(name.replace('/', '.'), false, null));
      } catch (ClassNotFoundException onAnotherSystem) {
        continue;
      }
    }
    try {
      // The transformer stays, since a mocking library may transform these classes again.
      instrumentation.addTransformer(writer, true);
      instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
    } catch (UnmodifiableClassException | RuntimeException | LinkageError refused) {
      return false;
    }
    return writer.written.size() == classes.size();
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    Map<String, ReadHook> methods = loader == null && redefined != null ? hooks.get(name) : null;
    if (methods == null) {
      return null;
    }
    ClassReader reader = new ClassReader(bytes);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String method, String descriptor, String signature, String[] thrown) {
            MethodVisitor next = super.visitMethod(access, method, descriptor, signature, thrown);
            ReadHook hook = methods.get(method);
            return hook == null ? next : new Entry(next, hook, objects(access, method, descriptor));
          }
        },
        0);
    byte[] hooked = writer.toByteArray();
    written.add(name);
    return hooked;
  }

  /** Lists the local variables that hold objects as a method starts. */
  private static List<Integer> objects(int access, String method, String descriptor) {
    List<Integer> slots = new ArrayList<>();
    int slot = (access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
    if (slot == 1 && !method.equals("<init>")) {
      slots.add(0);
    }
    for (Type argument : Type.getArgumentTypes(descriptor)) {
      if (argument.getSort() >= Type.ARRAY) {
        slots.add(slot);
      }
      slot += argument.getSize();
    }
    return slots;
  }

  private static final class Entry extends MethodVisitor {
    private final ReadHook hook;
    private final List<Integer> objects;

    Entry(MethodVisitor next, ReadHook hook, List<Integer> objects) {
      super(Opcodes.ASM9, next);
      this.hook = hook;
      this.objects = objects;
    }

    @Override
    public void visitCode() {
      super.visitCode();
      super.visitIntInsn(Opcodes.BIPUSH, hook.ordinal());
      for (int at = 0; at < 2; at++) {
        if (at < objects.size()) {
          super.visitVarInsn(Opcodes.ALOAD, objects.get(at));
        } else {
          super.visitInsn(Opcodes.ACONST_NULL);
        }
      }
      super.visitMethodInsn(Opcodes.INVOKESTATIC, HOOKS, hook.receiver, DESCRIPTOR, false);
    }

    @Override
    public void visitMaxs(int stack, int locals) {
      super.visitMaxs(Math.max(stack, 3), locals);
    }
  }
}
