package dev.witness.maven;

import dev.witness.Witness;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.maven.plugins.annotations.Mojo;

/** Joins the results of modules and shards into one. */
@Mojo(name = "report", aggregator = true, threadSafe = true)
public final class ReportMojo extends WitnessMojo {
  @Override
  void run() {
    List<Path> folders =
        session.getProjects().stream()
            .map(module -> Path.of(module.getBuild().getDirectory()))
            .collect(Collectors.toList());
    Witness.report(plainProject(), folders, options(), this::log);
  }
}
