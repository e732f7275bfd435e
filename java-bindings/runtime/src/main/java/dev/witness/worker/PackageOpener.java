package dev.witness.worker;

import dev.witness.runtime.Fingerprint;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Opens the package of a class to {@link Fingerprint}, and to no code of the project's. It uses
 * reflection, since Java 8 has no modules.
 */
final class PackageOpener implements Consumer<Class<?>> {
  private final Instrumentation instrumentation;

  PackageOpener(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  @Override
  public void accept(Class<?> type) {
    try {
      Method getModule = Class.class.getMethod("getModule");
      Class<?> moduleType = getModule.getReturnType();
      Object module = getModule.invoke(type);
      Object reader = getModule.invoke(Fingerprint.class);
      String name = (String) Class.class.getMethod("getPackageName").invoke(type);
      if (!(Boolean)
          moduleType.getMethod("isOpen", String.class, moduleType).invoke(module, name, reader)) {
        Instrumentation.class
            .getMethod(
                "redefineModule", moduleType, Set.class, Map.class, Map.class, Set.class, Map.class)
            .invoke(
                instrumentation,
                module,
                Collections.emptySet(),
                Collections.emptyMap(),
                Collections.singletonMap(name, Collections.singleton(reader)),
                Collections.emptySet(),
                Collections.emptyMap());
      }
    } catch (ReflectiveOperationException java8) {
      // Every package is open on Java 8.
    }
  }
}
