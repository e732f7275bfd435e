package dev.witness.worker;

import dev.witness.runtime.Fingerprint;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.nio.charset.StandardCharsets;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * The Java agent that gives the project's classes their instrumented bytes as they load. The class
 * path and the module path stay the build's own, so a class has its usual location, module and
 * loader.
 *
 * <p>Another class may have the same name as one of the project's. The comment of each entry in the
 * instrumented jar therefore holds the checksum of the class file that it replaces.
 */
public final class Swapper implements ClassFileTransformer {
  private static final String HOOKS = "dev/witness/runtime/";
  private static final Set<String> MISSED = new ConcurrentSkipListSet<>();
  private static final Set<String> REWRITTEN = new ConcurrentSkipListSet<>();

  /** Whether some loader has defined hooks of its own, which know of no mutant. */
  private static boolean hooksAreCopied;

  private static ZipFile jar;

  private Swapper() {}

  /**
   * Starts the agent. A system property names the instrumented jar, because the JVM mangles paths
   * that are not ASCII in an agent's options.
   */
  public static void premain(String unused, Instrumentation instrumentation) throws IOException {
    jar = new ZipFile(System.clearProperty("witness.classes"));
    // This call loads the classes that the transformer needs, since they must not load while it
    // runs.
    matches(new ZipEntry(FreshLoader.class.getName()), new byte[0]);
    instrumentation.addTransformer(new Swapper());
    Reads.install(instrumentation);
    Fingerprint.openPackagesWith(new PackageOpener(instrumentation));
  }

  /**
   * Returns the instrumented class file at that path, or null if the class is not the project's.
   */
  static byte[] instrumented(String path) {
    ZipEntry entry = jar.getEntry(path);
    return entry == null ? null : read(entry);
  }

  /** Returns the classes that some loader defined in a form in which no mutant can run. */
  static Set<String> missed() {
    if (hooksAreCopied) {
      MISSED.addAll(REWRITTEN);
    }
    return MISSED;
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    if (loader == null || name == null || redefined != null || loader instanceof FreshLoader) {
      return null;
    }
    hooksAreCopied |= name.startsWith(HOOKS);
    ZipEntry entry = jar.getEntry(name.concat(".class"));
    if (entry == null) {
      return null;
    }
    if (matches(entry, bytes) || loader == ClassLoader.getSystemClassLoader() && inFolder(domain)) {
      return read(entry);
    }
    // A loader that rewrites class files keeps the hooks if it has read the instrumented jar.
    boolean hasHooks = new String(bytes, StandardCharsets.ISO_8859_1).contains(HOOKS);
    (hasHooks ? REWRITTEN : MISSED).add(name.replace('/', '.'));
    return null;
  }

  private static boolean matches(ZipEntry entry, byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    return checksum.getValue() == entry.getCrc()
        || Long.toString(checksum.getValue()).equals(entry.getComment());
  }

  /**
   * Whether a class comes from a folder and not a jar. Such a class is the project's even if an
   * earlier agent has changed its bytes.
   */
  private static boolean inFolder(ProtectionDomain domain) {
    CodeSource source = domain == null ? null : domain.getCodeSource();
    return source != null
        && source.getLocation() != null
        && source.getLocation().getPath().endsWith("/");
  }

  private static byte[] read(ZipEntry entry) {
    byte[] bytes = new byte[(int) entry.getSize()];
    try (DataInputStream in = new DataInputStream(jar.getInputStream(entry))) {
      in.readFully(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }
}
