package dev.witness;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Loads the core from this jar. The JVM ties a library file to one class loader, and build tools
 * load plugins many times, so each load unpacks a file of its own.
 */
final class NativeLibrary {
  private static final String DIRECTORY_PROPERTY = "witness.nativeDirectory";

  private static boolean loaded;

  private NativeLibrary() {}

  static synchronized void load() {
    if (loaded) {
      return;
    }
    String name = System.mapLibraryName("witness_core");
    String platform = System.getProperty("os.name") + "-" + System.getProperty("os.arch");
    String parent = System.getProperty(DIRECTORY_PROPERTY, System.getProperty("java.io.tmpdir"));
    try (InputStream library =
        NativeLibrary.class.getResourceAsStream("native/" + platform + "/" + name)) {
      if (library == null) {
        throw new WitnessException(
            "This WITNESS jar has no native library for "
                + platform
                + ". Run 'make install' on this platform.");
      }
      unpackAndLoad(library, Files.createTempDirectory(Path.of(parent), "witness").resolve(name));
    } catch (IOException | UnsatisfiedLinkError e) {
      throw new WitnessException(
          "The native library could not be loaded from "
              + parent
              + " ("
              + e
              + "). Set -D"
              + DIRECTORY_PROPERTY
              + " to a folder that is writable and allows execution.",
          e);
    }
    loaded = true;
  }

  private static void unpackAndLoad(InputStream library, Path path) throws IOException {
    try {
      Files.copy(library, path);
      System.load(path.toAbsolutePath().toString());
    } finally {
      for (File file : new File[] {path.toFile(), path.getParent().toFile()}) {
        if (!file.delete()) {
          file.deleteOnExit();
        }
      }
    }
  }
}
