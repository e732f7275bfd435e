package dev.witness.worker;

import dev.witness.runtime.ReadHooks;
import dev.witness.worker.ReadLog.Kind;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Notes what the tests of the probed run read besides code. It is called in the midst of class
 * loading, so it uses no lambda and takes no lock while it may load a class.
 */
final class Reads implements ReadHooks.Listener {
  private static final ReadHook[] HOOKS = ReadHook.values();
  private static final Set<String> NO_METHODS = Collections.emptySet();

  /** After this many uses of one file by one test class, the use counts for that whole class. */
  private static final int MAX_STACKS = 200;

  /** It is null in a JVM that notes nothing. */
  private static Reads instance;

  private final Instrumentation instrumentation;
  private final ReadLog log;
  private final String jdk = System.getProperty("java.home").concat(File.separator);
  private final ThreadLocal<Boolean> busy = new ThreadLocal<>();
  private final Map<String, Boolean> projectClasses = new ConcurrentHashMap<>();

  /** The notes that need no test class, and so are written once. */
  private final Set<String> noted = ConcurrentHashMap.newKeySet();

  /** How often the current test class has given rise to each note. */
  private final Map<String, Integer> counts = new ConcurrentHashMap<>();

  private volatile String testClass = "";
  private volatile boolean missed;

  private Reads(Instrumentation instrumentation, ReadLog log) {
    this.instrumentation = instrumentation;
    this.log = log;
  }

  /** Runs as the agent starts, in every test JVM. Other agents' reads are noted too. */
  static void install(Instrumentation instrumentation) {
    String folder = System.clearProperty("witness.reads");
    if (folder == null) {
      return;
    }
    try {
      instance = new Reads(instrumentation, new ReadLog(new File(folder)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // These calls load the classes that noting needs.
    instance.called(ReadHook.OPEN.ordinal(), new File(folder), Collections.emptySet());
    instance.called(ReadHook.REFLECTION.ordinal(), Reads.class, null);
    ReadHooks.listen(null);
    instance.missed |= !ReadHookWriter.install(instrumentation);
    ReadHooks.listen(instance);
  }

  /** Runs in the probed JVM once the build's system properties are set, before any test code. */
  static void begin() {
    if (instance != null) {
      instance.once(Kind.HOOKED, "");
    }
  }

  /** Attributes the reads that follow to this test class. */
  static void testClass(String name) {
    if (instance != null) {
      instance.reportMisses();
      instance.testClass = name;
      instance.counts.clear();
    }
  }

  /** Runs after the last test class, before the core is told that the run is done. */
  static void finish() {
    if (instance != null) {
      ReadHooks.listen(null);
      instance.reportMisses();
      instance.reportLoadedClasses();
    }
  }

  /** The JVM itself answers some questions about a class, such as that of its supertypes. */
  private void reportLoadedClasses() {
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.getClassLoader() != null && isOfProject(type.getName())) {
        once(Kind.LOADED, type.getName());
      }
    }
  }

  private void reportMisses() {
    if (missed) {
      once(Kind.MISSED, "");
    }
  }

  @Override
  public void called(int hook, Object first, Object second) {
    if (busy.get() != null) {
      return;
    }
    busy.set(true);
    try {
      note(HOOKS[hook], first, second);
    } catch (RuntimeException | LinkageError failure) {
      missed = true;
    } finally {
      busy.set(null);
    }
  }

  private void note(ReadHook hook, Object first, Object second) {
    switch (hook) {
      case VARIABLE:
        once(Kind.VARIABLE, first);
        break;
      case VARIABLE_IN_MAP:
        once(Kind.VARIABLE, second);
        break;
      case PROPERTY:
        once(Kind.PROPERTY, first);
        break;
      case VARIABLE_NAMES:
      case ALL_VARIABLES:
      case PROPERTY_NAMES:
      case ALL_PROPERTIES:
        if (!isOwnCall()) {
          once(Kind.valueOf(hook.name()), "");
        }
        break;
      case PROCESS:
        process((ProcessBuilder) first);
        break;
      case JAR_ENTRY:
        withStack(Kind.JAR_ENTRY, (String) first, MAX_STACKS);
        break;
      case REFLECTION:
        String name = ((Class<?>) first).getName();
        if (isOfProject(name)) {
          withStack(Kind.CLASS, name, 0);
        }
        break;
      default:
        noteFile(hook, first, second);
    }
  }

  private void noteFile(ReadHook hook, Object first, Object second) {
    String path = path(first);
    // A method that takes its options as an array goes on to the one that takes a set.
    if (path == null || hook == ReadHook.OPEN && second instanceof Object[]) {
      return;
    }
    if (hook == ReadHook.CHECK) {
      // Loaders look for every class in every folder of the class path.
      if (!path.endsWith(".class")) {
        withStack(Kind.PRESENCE, path, MAX_STACKS);
      }
    } else if (hook == ReadHook.LIST) {
      withStack(Kind.LISTING, path, MAX_STACKS);
    } else if (hook == ReadHook.CREATE) {
      once(Kind.WRITTEN, new File(path).exists() ? null : path);
    } else if (hook == ReadHook.WRITE || hook == ReadHook.OPEN && !reads(second, path)) {
      once(Kind.WRITTEN, path);
    } else if (!path.endsWith(".class") || !hasFrame("java.lang.ClassLoader")) {
      withStack(Kind.CONTENT, path, MAX_STACKS);
    }
    if (hook == ReadHook.COPY) {
      once(Kind.WRITTEN, path(second));
    }
  }

  /** Whether opening a file with these options, or in this mode, lets a test see what it held. */
  private static boolean reads(Object how, String path) {
    if (how instanceof Set) {
      Set<?> options = (Set<?>) how;
      boolean writes =
          options.contains(StandardOpenOption.WRITE) || options.contains(StandardOpenOption.APPEND);
      return !writes || options.contains(StandardOpenOption.READ) && new File(path).exists();
    }
    return "r".equals(how) || new File(path).exists();
  }

  /** Another process may read any variable, and the files that its command names. */
  private void process(ProcessBuilder builder) {
    // Mockito starts a process only to attach its agent.
    if (hasFrame("net.bytebuddy.agent.ByteBuddyAgent")) {
      return;
    }
    once(Kind.ALL_VARIABLES, "");
    for (String word : builder.command()) {
      File file = new File(String.valueOf(word));
      file = file.isAbsolute() ? file : new File(builder.directory(), file.getPath());
      if (file.isFile()) {
        noteFile(ReadHook.READ, file, null);
      }
    }
  }

  /** Returns the absolute path of a file on the disk, or null for the JDK's and for all else. */
  private String path(Object file) {
    String path;
    // A subclass could run the project's code, and a mock may have no path.
    if (file != null && file.getClass() == File.class) {
      path = ((File) file).getAbsolutePath();
    } else if (file instanceof Path
        && file.getClass().getClassLoader() == null
        && ((Path) file).getFileSystem() == FileSystems.getDefault()) {
      path = ((Path) file).toAbsolutePath().toString();
    } else {
      return null;
    }
    return path == null || path.startsWith(jdk) ? null : path;
  }

  private void once(Kind kind, Object name) {
    if (name instanceof String && noted.add(kind.name().concat((String) name))) {
      log.write(kind, (String) name, "", NO_METHODS);
    }
  }

  /** Writes a note for each new stack, until the name has come up {@code repeats} more times. */
  private void withStack(Kind kind, String name, int repeats) {
    String key = kind.name().concat(name);
    int count = counts.getOrDefault(key, 0);
    if (count > repeats) {
      return;
    }
    counts.put(key, count + 1);
    Set<String> methods = new LinkedHashSet<>();
    if (count == 0 || count < repeats) {
      for (StackTraceElement frame : new Throwable().getStackTrace()) {
        if (isOfProject(frame.getClassName())) {
          methods.add(frame.getClassName().concat("#").concat(frame.getMethodName()));
        }
      }
    }
    if (counts.put(key.concat(methods.toString()), 0) == null) {
      log.write(kind, name, testClass, methods);
    }
  }

  private boolean isOfProject(String className) {
    Boolean known = projectClasses.get(className);
    if (known == null) {
      known = Swapper.instrumented(className.replace('.', '/').concat(".class")) != null;
      projectClasses.put(className, known);
    }
    return known;
  }

  private static boolean hasFrame(String className) {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (frame.getClassName().equals(className)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the hooked method was called by the worker, which saves and restores the settings. */
  private static boolean isOwnCall() {
    boolean isPastHook = false;
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      boolean isJdk = frame.getClassName().startsWith("java.");
      if (isPastHook && !isJdk) {
        return frame.getClassName().startsWith("dev.witness.worker.");
      }
      isPastHook |= isJdk;
    }
    return false;
  }
}
