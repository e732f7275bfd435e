package dev.witness.worker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The methods of the JDK through which tests read something other than code. Each constant stands
 * for one meaning of a call, and names its methods as {@code class method method...}. A name stands
 * for all its overloads, and no JDK has them all. A call passes on its first two objects, of which
 * the first is the receiver, except in a static method or a constructor.
 */
enum ReadHook {
  /** The first object names an environment variable. */
  VARIABLE("any", "java/lang/System getenv"),
  /** The second object names an environment variable. */
  VARIABLE_IN_MAP(
      "any",
      "java/lang/ProcessEnvironment get containsKey",
      "java/lang/ProcessEnvironment$StringEnvironment get containsKey"),
  VARIABLE_NAMES(
      "any",
      "java/lang/ProcessEnvironment keySet",
      "java/lang/ProcessEnvironment$StringEnvironment keySet size isEmpty"),
  ALL_VARIABLES(
      "any",
      "java/lang/ProcessEnvironment entrySet values containsValue",
      "java/lang/ProcessEnvironment$StringEnvironment entrySet values containsValue"),
  PROCESS("any", "java/lang/ProcessBuilder start"),
  PROPERTY(
      "table",
      "java/util/Properties getProperty get getOrDefault containsKey putIfAbsent computeIfAbsent",
      "java/util/Hashtable get getOrDefault containsKey putIfAbsent computeIfAbsent"),
  PROPERTY_NAMES("table", "java/util/Properties keySet keys", "java/util/Hashtable keySet keys"),
  ALL_PROPERTIES(
      "table",
      "java/util/Properties entrySet values elements forEach clone toString",
      "java/util/Hashtable entrySet values elements forEach clone"),
  NEW_PROPERTIES("replaced", "java/lang/System setProperties"),
  READ(
      "any",
      "java/io/File length",
      "java/io/FileInputStream <init>",
      "java/util/zip/ZipFile <init>",
      "java/nio/file/Files newInputStream size"),
  /** A file is opened, and the second object holds the options or the mode. */
  OPEN(
      "any",
      "java/io/RandomAccessFile <init>",
      "java/nio/file/Files newByteChannel",
      "java/nio/channels/FileChannel open",
      "java/nio/channels/AsynchronousFileChannel open"),
  /** The first object is read, and the second is written. */
  COPY("any", "java/io/File renameTo", "java/nio/file/Files copy move"),
  CHECK(
      "any",
      "java/io/File exists isFile isDirectory canRead",
      "java/nio/file/Files exists notExists isRegularFile isDirectory isReadable readAttributes"),
  LIST("any", "java/io/File list listFiles", "java/nio/file/Files newDirectoryStream"),
  WRITE("any", "java/io/FileOutputStream <init>", "java/nio/file/Files newOutputStream"),
  CREATE("any", "java/io/File mkdir createNewFile", "java/nio/file/Files createDirectory"),
  JAR_ENTRY("entry", "java/util/zip/ZipFile getEntry"),
  REFLECTION(
      "any",
      "java/lang/Class getField getFields getDeclaredField getDeclaredFields getMethod getMethods"
          + " getDeclaredMethod getDeclaredMethods getConstructor getConstructors"
          + " getDeclaredConstructor getDeclaredConstructors annotationData getGenericInfo"
          + " getInterfaces getRecordComponents getPermittedSubclasses getDeclaredClasses"
          + " getEnumConstantsShared enumConstantDirectory");

  /** The method of {@link dev.witness.runtime.ReadHooks} that takes the call. */
  final String receiver;

  private final String[] places;

  ReadHook(String receiver, String... places) {
    this.receiver = receiver;
    this.places = places;
  }

  /** Each of the hook's classes, followed by the names of its methods. */
  List<List<String>> places() {
    List<List<String>> all = new ArrayList<>();
    for (String place : places) {
      all.add(Arrays.asList(place.split(" ")));
    }
    return all;
  }
}
