package dev.witness.gradle;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.gradle.api.Project;
import org.gradle.api.provider.Provider;
import org.gradle.api.services.BuildService;
import org.gradle.api.services.BuildServiceParameters;

/**
 * A table from project paths to names, which all projects of a build share while it is configured.
 * They reach it through the JDK's types, because each may have loaded the plugin again.
 */
public abstract class SharedNames
    implements BuildService<BuildServiceParameters.None>, Supplier<Map<String, Set<String>>> {
  private final Map<String, Set<String>> table = new ConcurrentHashMap<>();

  /** Only Gradle calls this constructor. */
  public SharedNames() {}

  @Override
  public final Map<String, Set<String>> get() {
    return table;
  }

  static Map<String, Set<String>> of(Project project, String table) {
    Provider<? extends Supplier<Map<String, Set<String>>>> service =
        project
            .getGradle()
            .getSharedServices()
            .registerIfAbsent(table, SharedNames.class, spec -> {});
    return service.get().get();
  }
}
