package dev.witness.order.patch;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The one object that patched code calls, with a hook's number and its arguments. It implements a
 * JDK interface, so that the patched class needs no access to the agent's types.
 */
public final class Dispatcher implements BiFunction<Integer, Object[], Object> {
  public static final Dispatcher INSTANCE = new Dispatcher();

  private static final List<Hook> HOOKS = new ArrayList<>();

  private Dispatcher() {}

  static synchronized int register(Hook hook) {
    HOOKS.add(hook);
    return HOOKS.size() - 1;
  }

  private static synchronized Hook hook(int id) {
    return HOOKS.get(id);
  }

  @Override
  public Object apply(Integer id, Object[] arguments) {
    return hook(id).call(arguments);
  }
}
