package dev.witness;

import java.io.IOException;
import java.io.InputStream;
import java.lang.module.FindException;
import java.lang.module.InvalidModuleDescriptorException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipFile;

/** A jar or a class folder that can be on the module path. */
final class ModuleFile {
  private static final String DESCRIPTOR = "module-info.class";
  private static final Runtime.Version ANY_RELEASE = Runtime.Version.parse("99");
  private static final int VERSION_OFFSET = 4;
  private static final int JAVA_9 = 53;

  final Path path;
  final ModuleDescriptor descriptor;

  /** Whether a descriptor or the manifest names the module, and not the file's name. */
  final boolean isNamed;

  private ModuleFile(Path path, ModuleDescriptor descriptor, boolean isNamed) {
    this.path = path;
    this.descriptor = descriptor;
    this.isNamed = isNamed;
  }

  /** Reads the entry's module, or returns nothing if the entry can only be on the class path. */
  static Optional<ModuleFile> read(Path path) {
    try {
      if (Files.isRegularFile(path)) {
        return readJar(path);
      }
      Path file = path.resolve(DESCRIPTOR);
      return Files.exists(file) ? explicit(path, Files.readAllBytes(file)) : Optional.empty();
    } catch (IOException | FindException | InvalidModuleDescriptorException noModule) {
      return Optional.empty();
    }
  }

  private static Optional<ModuleFile> readJar(Path path) throws IOException {
    try (JarFile jar = new JarFile(path.toFile(), false, ZipFile.OPEN_READ, ANY_RELEASE)) {
      JarEntry entry = jar.getJarEntry(DESCRIPTOR);
      if (entry != null) {
        try (InputStream in = jar.getInputStream(entry)) {
          return explicit(path, in.readAllBytes());
        }
      }
      Manifest manifest = jar.getManifest();
      boolean isNamed =
          manifest != null
              && manifest.getMainAttributes().getValue("Automatic-Module-Name") != null;
      return ModuleFinder.of(path).findAll().stream()
          .findFirst()
          .map(module -> new ModuleFile(path, module.descriptor(), isNamed));
    }
  }

  /**
   * Reads a descriptor as if Java 9 had written it. The JDK refuses a class file version above its
   * own, though the format has not changed.
   */
  private static Optional<ModuleFile> explicit(Path path, byte[] bytes) {
    if (bytes.length < VERSION_OFFSET + Integer.BYTES) {
      return Optional.empty();
    }
    ByteBuffer file = ByteBuffer.wrap(bytes).putInt(VERSION_OFFSET, JAVA_9);
    return Optional.of(new ModuleFile(path, ModuleDescriptor.read(file), true));
  }

  String name() {
    return descriptor.name();
  }
}
