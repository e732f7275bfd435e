package dev.witness.worker;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;

/**
 * Defines the project's classes anew, so that their initialisers run again. Libraries stay shared.
 */
final class FreshLoader extends URLClassLoader {
  static {
    registerAsParallelCapable();
  }

  final String label;

  FreshLoader(String jar, String label) throws MalformedURLException {
    super(new URL[] {new File(jar).toURI().toURL()}, ClassLoader.getSystemClassLoader());
    this.label = label;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      boolean ours = findResource(name.replace('.', '/') + ".class") != null;
      return ours ? findClass(name) : getParent().loadClass(name);
    }
  }
}
