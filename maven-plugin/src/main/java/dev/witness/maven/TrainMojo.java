package dev.witness.maven;

import dev.witness.Witness;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Fits {@code witness.model} to this project's own executed pairs. Later runs use it. */
@Mojo(
    name = "train",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.TEST,
    threadSafe = true)
public final class TrainMojo extends WitnessMojo {
  @Override
  void run() {
    requireSomeAnalysis(Witness.train(compiledProject(), options(), this::log));
  }
}
