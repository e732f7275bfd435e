package dev.witness.gradle;

import dev.witness.BuildLog;
import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.gradle.api.Project;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;

/** Names the test tasks and the source sets of a project that an analysis leaves out. */
public final class Omissions {
  private final List<String> testTasks;
  private final Map<String, FileCollection> sources = new TreeMap<>();
  private final Map<String, Set<File>> classes = new TreeMap<>();

  Omissions(Project project, TestTasks tests) {
    testTasks = tests.leftOut();
    List<SourceSet> used = tests.sourceSets();
    for (SourceSet set : project.getExtensions().getByType(SourceSetContainer.class)) {
      // Test fixtures run with the tests, from a jar.
      if (!SourceSet.isMain(set) && !used.contains(set) && !set.getName().equals("testFixtures")) {
        sources.put(set.getName(), set.getAllJava());
        classes.put(set.getName(), new HashSet<>(set.getOutput().getClassesDirs().getFiles()));
      }
    }
  }

  void log(List<TestSuite> suites, BuildLog log) {
    if (!testTasks.isEmpty()) {
      log.log(
          BuildLog.Level.INFO,
          "Test tasks left out: "
              + String.join(", ", testTasks)
              + ". To run them too, name them in testSuites, or pass -Pwitness.testSuites=all.");
    }
    Set<File> classpath = new HashSet<>();
    suites.forEach(suite -> classpath.addAll(suite.classpath().getFiles()));
    List<String> unused = new ArrayList<>(sources.keySet());
    unused.removeIf(name -> !Collections.disjoint(classes.get(name), classpath) || !hasCode(name));
    if (!unused.isEmpty()) {
      log.log(
          BuildLog.Level.INFO,
          "Source sets whose Java code is neither mutated nor run: "
              + String.join(", ", unused)
              + ".");
    }
  }

  private boolean hasCode(String set) {
    try {
      return !sources.get(set).isEmpty();
    } catch (RuntimeException e) {
      // Gradle may refuse to list sources that a task has yet to generate.
      return true;
    }
  }
}
