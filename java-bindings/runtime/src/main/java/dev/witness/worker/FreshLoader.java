package dev.witness.worker;

import dev.witness.runtime.WitnessState;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.SecureClassLoader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A class loader that defines the project's classes anew, so that their static initialisers run
 * again and a mutant in one of them takes effect. Libraries stay shared with the system class
 * loader.
 */
final class FreshLoader extends SecureClassLoader {
  /** The class file of each name that was asked for, which is empty for a library's class. */
  private static final Map<String, Optional<ClassFile>> FILES = new ConcurrentHashMap<>();

  /**
   * Finds resources on the module path. A named module hides its resources from the parent loader,
   * and the classes defined here are outside that module.
   */
  private static final URLClassLoader MODULES = modules();

  static {
    registerAsParallelCapable();
  }

  final String label;
  final WitnessState state = new WitnessState();

  FreshLoader(String label) {
    super(ClassLoader.getSystemClassLoader());
    this.label = label;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    ClassFile file = file(name);
    if (file == null) {
      return getParent().loadClass(name);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      definePackageOf(name);
      return defineClass(name, file.bytes, 0, file.bytes.length, file.source);
    }
  }

  @Override
  protected URL findResource(String name) {
    return MODULES.findResource(name);
  }

  @Override
  protected Enumeration<URL> findResources(String name) throws IOException {
    return getParent().getResource(name) == null
        ? MODULES.findResources(name)
        : Collections.emptyEnumeration();
  }

  private static URLClassLoader modules() {
    List<URL> entries = new ArrayList<>();
    for (String entry : System.getProperty("jdk.module.path", "").split(File.pathSeparator)) {
      try {
        if (!entry.isEmpty()) {
          entries.add(new File(entry).toURI().toURL());
        }
      } catch (MalformedURLException e) {
        throw new UncheckedIOException(e);
      }
    }
    return new URLClassLoader(entries.toArray(new URL[0]), null);
  }

  /** Defines a class's package, which Java 8 does not do by itself. */
  private synchronized void definePackageOf(String className) {
    String name = className.substring(0, Math.max(0, className.lastIndexOf('.')));
    if (!name.isEmpty() && getPackage(name) == null) {
      definePackage(name, null, null, null, null, null, null, null);
    }
  }

  private static ClassFile file(String name) {
    Optional<ClassFile> known = FILES.get(name);
    if (known == null) {
      String path = name.replace('.', '/') + ".class";
      byte[] bytes = Swapper.instrumented(path);
      known = Optional.ofNullable(bytes == null ? null : new ClassFile(bytes, location(path)));
      FILES.put(name, known);
    }
    return known.orElse(null);
  }

  /**
   * Returns the folder or jar in which the build keeps that class file, or null if there is none.
   */
  private static URL location(String path) {
    String address = String.valueOf(ClassLoader.getSystemResource(path));
    try {
      if (address.startsWith("jar:")) {
        return new URL(address.substring("jar:".length(), address.lastIndexOf("!/")));
      }
      return new URL(
          new URL(address), "./" + path.replaceAll("[^/]+/", "../").replaceFirst("[^/]+$", ""));
    } catch (MalformedURLException nowhere) {
      return null;
    }
  }

  private static final class ClassFile {
    final byte[] bytes;
    final CodeSource source;

    ClassFile(byte[] bytes, URL location) {
      this.bytes = bytes;
      this.source = new CodeSource(location, (CodeSigner[]) null);
    }
  }
}
