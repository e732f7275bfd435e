package dev.witness.runtime;

import java.util.ArrayList;
import java.util.List;

/**
 * Lets a straight stretch of code, called a block, run without its hooks once all its sites are
 * fully observed in the current segment. One count then stands for the hits of all of them. The
 * weaver inserts the calls to this class.
 *
 * <p>A hook's number is twice its site's, plus one if the hook counts the start of an evaluation. A
 * block has the number of its first hook.
 */
public final class WitnessBlock {
  // The offsets of a block's counters in BLOCKS.
  private static final int UNPROBED = 0;
  private static final int PASSES = 1;
  private static final int LAST_STEP = 2;
  private static final int REVIEWS = 3;
  private static final int FIELDS = 4;

  /**
   * A block is checked only once in this many passes, because some blocks are never fully observed
   * and the check costs more than their hooks.
   */
  private static final int PASSES_PER_REVIEW = 16;

  private static final long[] BLOCKS = new long[2 * FIELDS * Recorder.sites()];
  private static final List<String> UNPROBED_LIST = new ArrayList<>();

  private WitnessBlock() {}

  /** Whether the block's unprobed copy may run. If so, the pass is counted. */
  public static boolean runsUnprobed(int block) {
    return BLOCKS[FIELDS * block + UNPROBED] != 0 && count(FIELDS * block);
  }

  /**
   * Lets a block run unprobed from its next pass on if all its sites are fully observed. {@code
   * hooks} holds the numbers of the block's hooks, with two characters for each.
   */
  public static void review(String hooks) {
    int at = FIELDS * hook(hooks, 0);
    if (BLOCKS[at + REVIEWS]++ % PASSES_PER_REVIEW == 0 && isFullyObserved(hooks)) {
      synchronized (Recorder.class) {
        if (BLOCKS[at + UNPROBED] == 0 && isFullyObserved(hooks)) {
          UNPROBED_LIST.add(hooks);
          BLOCKS[at + PASSES] = 0;
          BLOCKS[at + LAST_STEP] = 0;
          BLOCKS[at + UNPROBED] = 1;
        }
      }
    }
  }

  /** Adds the passes of unprobed blocks to their sites' counts, and turns every hook back on. */
  static void flush() {
    for (String hooks : UNPROBED_LIST) {
      int at = FIELDS * hook(hooks, 0);
      BLOCKS[at + UNPROBED] = 0;
      for (int i = 0; i < hooks.length(); i += 2) {
        int hook = hook(hooks, i);
        Recorder.add(hook / 2, hook % 2 == 1, BLOCKS[at + PASSES], BLOCKS[at + LAST_STEP]);
      }
    }
    UNPROBED_LIST.clear();
  }

  private static boolean count(int at) {
    BLOCKS[at + PASSES]++;
    BLOCKS[at + LAST_STEP] = WitnessTrace.steps;
    return true;
  }

  private static boolean isFullyObserved(String hooks) {
    for (int i = 0; i < hooks.length(); i += 2) {
      if (!Recorder.isFullyObserved(hook(hooks, i) / 2)) {
        return false;
      }
    }
    return true;
  }

  private static int hook(String hooks, int at) {
    return hooks.charAt(at) << 16 | hooks.charAt(at + 1);
  }
}
