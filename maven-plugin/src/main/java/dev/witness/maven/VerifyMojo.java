package dev.witness.maven;

import dev.witness.Witness;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Runs mutants for real, guided by the prediction. */
@Mojo(
    name = "verify",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.TEST,
    threadSafe = true)
public final class VerifyMojo extends WitnessMojo {
  @Override
  void run() {
    analyse(module -> Witness.verify(module, options(), this::log));
  }
}
