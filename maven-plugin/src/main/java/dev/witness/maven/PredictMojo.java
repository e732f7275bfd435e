package dev.witness.maven;

import dev.witness.Witness;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Runs the tests once and no mutant, and predicts the kill matrix, the survivors and the score. */
@Mojo(
    name = "predict",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.TEST,
    threadSafe = true)
public final class PredictMojo extends WitnessMojo {
  @Override
  void run() {
    analyse(module -> Witness.predict(module, options(), this::log));
  }
}
