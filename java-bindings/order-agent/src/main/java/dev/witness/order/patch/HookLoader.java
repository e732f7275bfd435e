package dev.witness.order.patch;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;

/**
 * Loads a copy of the hooks for a framework that the agent's own loader cannot see, as under
 * Surefire's {@code useSystemClassLoader=false}. The rest of the agent stays shared.
 */
final class HookLoader extends ClassLoader {
  private static final String AGENT = "dev.witness.order.";
  static final String HOOKS = AGENT + "hooks.";

  private static final ClassLoader AGENT_LOADER = HookLoader.class.getClassLoader();
  private static final Map<ClassLoader, ClassLoader> LOADERS = new HashMap<>();

  private HookLoader(ClassLoader framework) {
    super(framework);
  }

  /** Returns a loader whose hooks link against the classes of the framework's loader. */
  static synchronized ClassLoader seeing(ClassLoader framework) {
    return framework == AGENT_LOADER
        ? AGENT_LOADER
        : LOADERS.computeIfAbsent(framework, HookLoader::new);
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (name.startsWith(HOOKS)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : copy(name);
    }
    return name.startsWith(AGENT) ? AGENT_LOADER.loadClass(name) : super.loadClass(name, resolve);
  }

  private Class<?> copy(String name) throws ClassNotFoundException {
    try (InputStream in = AGENT_LOADER.getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (in == null) {
        throw new ClassNotFoundException(name);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      byte[] buffer = new byte[4096];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        bytes.write(buffer, 0, count);
      }
      return defineClass(name, bytes.toByteArray(), 0, bytes.size());
    } catch (IOException failure) {
      throw new ClassNotFoundException(name, failure);
    }
  }
}
