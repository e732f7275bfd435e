package dev.witness.javac;

/**
 * Converts positions from javac, which counts UTF-16 units, for the core, which counts UTF-8 bytes.
 */
final class Utf8 {
  private Utf8() {}

  /** Returns the byte offset of each char, followed by that of the end of the text. */
  static int[] offsets(String text) {
    int[] offsets = new int[text.length() + 1];
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      offsets[i + 1] = offsets[i] + (c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3);
    }
    return offsets;
  }
}
