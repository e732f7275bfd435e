package dev.witness.order.patch;

import dev.witness.order.patch.Patch.Kind;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes the calls to one hook into one method.
 *
 * <p>The inserted code names only JDK types and finds the {@link Dispatcher} by reflection, because
 * Gradle's worker classes and named modules may be unable to link to the agent.
 */
final class HookWriter extends MethodVisitor implements Opcodes {
  private static final String OBJECT = "java/lang/Object";
  private static final String FUNCTION = "java/util/function/BiFunction";

  private final String descriptor;
  private final boolean hasFrames;
  private final Patch patch;
  private final int id;
  private final Runnable onWritten;

  HookWriter(
      MethodVisitor next, String descriptor, boolean hasFrames, Hook hook, Runnable onWritten) {
    super(ASM9, next);
    this.descriptor = descriptor;
    this.hasFrames = hasFrames;
    this.patch = hook.patch;
    this.id = Dispatcher.register(hook);
    this.onWritten = onWritten;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    if (patch.kind == Kind.ENTRY) {
      callHook();
      mv.visitInsn(POP);
    } else if (patch.kind == Kind.GUARD && descriptor.endsWith(")V")) {
      Label body = new Label();
      callHook();
      mv.visitFieldInsn(GETSTATIC, "java/lang/Boolean", "TRUE", "Ljava/lang/Boolean;");
      mv.visitInsn(SWAP);
      mv.visitMethodInsn(INVOKEVIRTUAL, OBJECT, "equals", "(Ljava/lang/Object;)Z", false);
      mv.visitJumpInsn(IFEQ, body);
      mv.visitInsn(RETURN);
      mv.visitLabel(body);
      if (hasFrames) {
        mv.visitFrame(F_SAME, 0, null, 0, null);
        // The body may open with a stack map frame of its own, and two frames cannot share an
        // offset.
        mv.visitInsn(NOP);
      }
    }
  }

  @Override
  public void visitInsn(int opcode) {
    if (opcode == RETURN && patch.kind == Kind.EXIT) {
      callHook();
      mv.visitInsn(POP);
    } else if (opcode == ARETURN && patch.kind == Kind.RESULT) {
      replaceValue(Type.getReturnType(descriptor));
    }
    super.visitInsn(opcode);
  }

  @Override
  public void visitMethodInsn(
      int opcode, String owner, String name, String calleeDescriptor, boolean isInterface) {
    super.visitMethodInsn(opcode, owner, name, calleeDescriptor, isInterface);
    if (name.equals(patch.callee)) {
      replaceValue(Type.getReturnType(calleeDescriptor));
    }
  }

  private void replaceValue(Type type) {
    callHook();
    mv.visitTypeInsn(CHECKCAST, type.getInternalName());
  }

  /**
   * Writes code that takes the value off the stack, if the patch replaces one, and leaves the
   * hook's result there.
   */
  private void callHook() {
    pushArguments();
    pushDispatcher();
    mv.visitInsn(SWAP);
    mv.visitLdcInsn(id);
    mv.visitMethodInsn(
        INVOKESTATIC, "java/lang/Integer", "valueOf", "(I)Ljava/lang/Integer;", false);
    mv.visitInsn(SWAP);
    mv.visitMethodInsn(
        INVOKEINTERFACE,
        FUNCTION,
        "apply",
        "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
        true);
    onWritten.run();
  }

  private void pushArguments() {
    List<Integer> locals = objectArguments();
    int first = patch.replacesValue() ? 2 : 1;
    mv.visitLdcInsn(first + locals.size());
    mv.visitTypeInsn(ANEWARRAY, OBJECT);
    if (patch.replacesValue()) {
      // The stack goes from (value, array) to (array, array, 1, value), which stores the value at
      // index 1.
      mv.visitInsn(DUP_X1);
      mv.visitInsn(SWAP);
      mv.visitInsn(ICONST_1);
      mv.visitInsn(SWAP);
      mv.visitInsn(AASTORE);
    }
    store(0, 0);
    for (int i = 0; i < locals.size(); i++) {
      store(first + i, locals.get(i));
    }
  }

  private List<Integer> objectArguments() {
    List<Integer> locals = new ArrayList<>();
    int local = 1;
    for (Type type : Type.getArgumentTypes(descriptor)) {
      if (type.getSort() == Type.OBJECT) {
        locals.add(local);
      }
      local += type.getSize();
    }
    return locals;
  }

  private void store(int index, int local) {
    mv.visitInsn(DUP);
    mv.visitLdcInsn(index);
    mv.visitVarInsn(ALOAD, local);
    mv.visitInsn(AASTORE);
  }

  private void pushDispatcher() {
    mv.visitLdcInsn(Dispatcher.class.getName());
    mv.visitInsn(ICONST_1);
    mv.visitMethodInsn(
        INVOKESTATIC,
        "java/lang/ClassLoader",
        "getSystemClassLoader",
        "()Ljava/lang/ClassLoader;",
        false);
    mv.visitMethodInsn(
        INVOKESTATIC,
        "java/lang/Class",
        "forName",
        "(Ljava/lang/String;ZLjava/lang/ClassLoader;)Ljava/lang/Class;",
        false);
    mv.visitLdcInsn("INSTANCE");
    mv.visitMethodInsn(
        INVOKEVIRTUAL,
        "java/lang/Class",
        "getField",
        "(Ljava/lang/String;)Ljava/lang/reflect/Field;",
        false);
    mv.visitInsn(ACONST_NULL);
    mv.visitMethodInsn(
        INVOKEVIRTUAL,
        "java/lang/reflect/Field",
        "get",
        "(Ljava/lang/Object;)Ljava/lang/Object;",
        false);
    mv.visitTypeInsn(CHECKCAST, FUNCTION);
  }
}
