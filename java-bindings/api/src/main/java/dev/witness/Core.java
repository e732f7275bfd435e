package dev.witness;

/** The one door to the Rust core. Bulk data passes through files. */
final class Core {
  private Core() {}

  /** Takes and gives JSON. An error or a panic in the core throws {@link WitnessException}. */
  static native String call(String request, Host host);
}
