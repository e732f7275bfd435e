package dev.witness.javac;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.zip.ZipFile;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/**
 * Sets javac up to run Lombok. It is the only annotation processor that must run again, because it
 * changes the classes that it reads. What other processors generate is already among the project's
 * classes.
 */
final class Lombok {
  private static final String PROCESSOR =
      "lombok.launch.AnnotationProcessorHider$AnnotationProcessor";

  private Lombok() {}

  /**
   * Returns javac's options for annotation processing. If the sources use Lombok, it also sets the
   * processor path in {@code files}.
   */
  static List<String> options(Collection<Source> sources, Job job, StandardJavaFileManager files)
      throws IOException {
    if (sources.stream().anyMatch(source -> source.text.contains("lombok"))) {
      List<String> candidates = new ArrayList<>(job.processorPath);
      candidates.addAll(job.classpath);
      for (String candidate : candidates) {
        File jar = new File(candidate);
        if (isLombok(jar)) {
          files.setLocation(StandardLocation.ANNOTATION_PROCESSOR_PATH, List.of(jar));
          return List.of("-processor", PROCESSOR);
        }
      }
    }
    return List.of("-proc:none");
  }

  private static boolean isLombok(File file) throws IOException {
    if (!file.getName().matches(".*lombok.*\\.jar") || !file.isFile()) {
      return false;
    }
    try (ZipFile jar = new ZipFile(file)) {
      return jar.getEntry(PROCESSOR.replace('.', '/') + ".class") != null;
    }
  }
}
