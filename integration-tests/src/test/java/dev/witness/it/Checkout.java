package dev.witness.it;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A newcomer's machine: a clone of these sources, and Maven repositories that lack WITNESS. */
final class Checkout implements AutoCloseable {
  final Build clone;

  private final Path folder;
  private final List<Path> links = new ArrayList<>();

  /**
   * Clones the working tree, whether committed or not, and links its compiled library into the
   * clone.
   */
  Checkout(Path folder) throws IOException, InterruptedException {
    this.folder = folder;
    Build.Outcome listed = new Build(Manual.ROOT).shell("git ls-files -zco --exclude-standard");
    assumeTrue(listed.exitCode() == 0, "needs a git checkout");
    Path origin = folder.resolve("origin");
    for (String name : listed.output().split("\0")) {
      if (Files.isRegularFile(Manual.ROOT.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        Files.createDirectories(origin.resolve(name).getParent());
        Files.copy(Manual.ROOT.resolve(name), origin.resolve(name));
      }
    }
    new Build(origin).committed();
    new Build(folder)
        .run(List.of("git", "clone", "-q"), origin.toUri().toString(), "clone")
        .passed();
    clone = new Build(folder.resolve("clone"));
    link(clone.folder.resolve("target/release"), Manual.ROOT.resolve("target/release"));
  }

  /**
   * Makes a local Maven repository without WITNESS. It links to everything else in the real one, so
   * that little is downloaded again.
   */
  Path localRepository(String name) throws IOException {
    Path repository = folder.resolve(name);
    Path real = Path.of(Build.REPOSITORY);
    try (Stream<Path> groups = Files.list(real)) {
      for (Path group : groups.filter(group -> !group.endsWith("dev")).toList()) {
        link(repository.resolve(group.getFileName()), group);
      }
    }
    link(repository.resolve("dev/gradleplugins"), real.resolve("dev/gradleplugins"));
    return repository;
  }

  private void link(Path link, Path target) throws IOException {
    Files.createDirectories(link.getParent());
    links.add(Files.createSymbolicLink(link, target));
  }

  @Override
  public void close() throws IOException {
    for (Path link : links) {
      Files.delete(link);
    }
  }
}
