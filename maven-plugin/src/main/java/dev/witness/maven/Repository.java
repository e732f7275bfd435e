package dev.witness.maven;

import dev.witness.WitnessException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.DependencyFilter;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.DependencyResolutionException;

/** Fetches the jars that a module needs besides its own dependencies. */
final class Repository {
  private final RepositorySystem system;
  private final RepositorySystemSession session;
  private final MavenProject module;

  Repository(RepositorySystem system, MavenSession session, MavenProject module) {
    this.system = system;
    this.session = session.getRepositorySession();
    this.module = module;
  }

  /** Fetches one jar, given as {@code group:artifact:version}. */
  Path jar(String coordinates) {
    ArtifactRequest request =
        new ArtifactRequest(
            new DefaultArtifact(coordinates), module.getRemoteProjectRepositories(), null);
    try {
      return system.resolveArtifact(session, request).getArtifact().getFile().toPath();
    } catch (ArtifactResolutionException e) {
      throw new WitnessException(
          "WITNESS needs "
              + coordinates
              + " to run the tests, and Maven could not fetch it. Run once online, or add it as a test dependency.",
          e);
    }
  }

  /** Returns the version of {@code group:artifact} that the module manages or depends on. */
  Optional<String> version(String name) {
    return Optional.ofNullable(module.getManagedVersionMap().get(name + ":jar"))
        .or(() -> Optional.ofNullable(module.getArtifactMap().get(name)))
        .map(Artifact::getVersion);
  }

  /**
   * Fetches the jars that these dependencies of Surefire bring, except Maven's and the module's
   * own.
   */
  List<Path> addedBy(List<Dependency> dependencies) {
    CollectRequest request = new CollectRequest();
    request.setRepositories(module.getRemotePluginRepositories());
    for (Dependency dependency : dependencies) {
      if (!isSurefires(dependency.getGroupId(), dependency.getArtifactId())) {
        request.addDependency(
            RepositoryUtils.toDependency(dependency, session.getArtifactTypeRegistry()));
      }
    }
    if (request.getDependencies().isEmpty()) {
      return List.of();
    }
    Set<String> own =
        module.getArtifacts().stream()
            .map(artifact -> artifact.getGroupId() + ":" + artifact.getArtifactId())
            .collect(Collectors.toSet());
    return resolve(request, (node, parents) -> isAdded(node, own));
  }

  /** Fetches a dependency and what it needs at run time, with no regard to the module's own. */
  List<Path> runtimeOf(Dependency dependency) {
    CollectRequest request = new CollectRequest();
    request.setRepositories(module.getRemoteProjectRepositories());
    request.addDependency(
        RepositoryUtils.toDependency(dependency, session.getArtifactTypeRegistry()));
    return resolve(
        request,
        (node, parents) ->
            node.getDependency() == null
                || node.getDependency().getScope().matches("|compile|runtime"));
  }

  private List<Path> resolve(CollectRequest request, DependencyFilter filter) {
    try {
      return system
          .resolveDependencies(session, new DependencyRequest(request, filter))
          .getArtifactResults()
          .stream()
          .map(result -> result.getArtifact().getFile().toPath())
          .collect(Collectors.toList());
    } catch (DependencyResolutionException e) {
      throw new WitnessException(
          "Maven could not fetch the dependencies that the POM gives Surefire or Failsafe. Make the build's own tests pass first.\n"
              + e.getMessage(),
          e);
    }
  }

  private static boolean isAdded(DependencyNode node, Set<String> own) {
    if (node.getDependency() == null) {
      return false;
    }
    String group = node.getArtifact().getGroupId();
    String artifact = node.getArtifact().getArtifactId();
    return !isSurefires(group, artifact) && !own.contains(group + ":" + artifact);
  }

  private static boolean isSurefires(String group, String artifact) {
    return group.startsWith("org.apache.maven") || artifact.contains("surefire");
  }
}
