package dev.witness.order.patch;

import dev.witness.order.Run;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;

/**
 * The hook method of one {@link Patch}. It is looked up at its first call, in a class loader that
 * sees the patched class.
 */
final class Hook {
  final Patch patch;
  private final ClassLoader patchedLoader;
  private volatile Method method;

  Hook(Patch patch, ClassLoader patchedLoader) {
    this.patch = patch;
    this.patchedLoader = patchedLoader;
  }

  /**
   * Calls the hook, and never throws. If the hook fails, the patched method goes on as if it were
   * not patched.
   */
  Object call(Object[] arguments) {
    try {
      if (method == null) {
        method = link();
      }
      return method.invoke(null, Arrays.copyOf(arguments, method.getParameterCount()));
    } catch (Throwable failure) {
      Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
      Run.current().journal().agentFailed(patch.hook, cause);
      return patch.replacesValue() ? arguments[1] : null;
    }
  }

  private Method link() throws ReflectiveOperationException {
    int dot = patch.hook.indexOf('.');
    String className = HookLoader.HOOKS + patch.hook.substring(0, dot);
    for (Method candidate : HookLoader.seeing(patchedLoader).loadClass(className).getMethods()) {
      if (candidate.getName().equals(patch.hook.substring(dot + 1))) {
        return candidate;
      }
    }
    throw new NoSuchMethodException(patch.hook);
  }
}
