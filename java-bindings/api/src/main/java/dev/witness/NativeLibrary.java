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
  private static final String MOVE_IT =
      " Set -D" + DIRECTORY_PROPERTY + " to a folder that is writable and allows execution.";
  private static final String BUILD_IT =
      " Build WITNESS on this machine, with 'make install' in a clone of its sources.";

  private static boolean loaded;

  private NativeLibrary() {}

  static synchronized void load() {
    if (loaded) {
      return;
    }
    String name = System.mapLibraryName("witness_core");
    String slot = slot(System.getProperty("os.name"), System.getProperty("os.arch"));
    String parent = System.getProperty(DIRECTORY_PROPERTY, System.getProperty("java.io.tmpdir"));
    try (InputStream library =
        NativeLibrary.class.getResourceAsStream("native/" + slot + "/" + name)) {
      if (library == null) {
        throw new WitnessException(
            "This WITNESS jar has no native library for " + slot + "." + BUILD_IT);
      }
      Path folder = Files.createDirectories(Path.of(parent).toAbsolutePath().normalize());
      unpackAndLoad(library, Files.createTempDirectory(folder, "witness").resolve(name));
    } catch (IOException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE,
          "The native library could not be unpacked into " + parent + " (" + e + ")." + MOVE_IT,
          e);
    }
    loaded = true;
  }

  /** Names the jar's folder for a platform, in the same way as this module's POM does. */
  static String slot(String system, String processor) {
    return system.replaceFirst("^Windows.*", "Windows").replaceFirst("^Mac.*", "macOS")
        + "-"
        + processor.replace("amd64", "x86_64");
  }

  private static void unpackAndLoad(InputStream library, Path path) throws IOException {
    try {
      Files.copy(library, path);
      System.load(path.toString());
    } catch (UnsatisfiedLinkError e) {
      throw new WitnessException(diagnosis(path, e), e);
    } finally {
      // Files are deleted on exit in reverse order, and Windows keeps a loaded one until then.
      boolean deleted = path.toFile().delete();
      File folder = path.getParent().toFile();
      if (!folder.delete()) {
        folder.deleteOnExit();
      }
      if (!deleted) {
        path.toFile().deleteOnExit();
      }
    }
  }

  /**
   * Explains why loading failed. On a noexec mount, a file is not executable whatever its mode
   * says.
   */
  private static String diagnosis(Path path, UnsatisfiedLinkError error) {
    if (!path.toFile().setExecutable(true) || !Files.isExecutable(path)) {
      return "The native library cannot run from "
          + path.getParent().getParent()
          + ", which forbids execution (noexec)."
          + MOVE_IT;
    }
    return "The native library could not be loaded ("
        + error.getMessage()
        + "). This system's C and C++ runtimes may be missing, older than it needs, or musl."
        + BUILD_IT
        + " Or, if a security policy guards that folder:"
        + MOVE_IT;
  }
}
