package dev.witness.runtime;

import java.util.ArrayList;
import java.util.List;

/**
 * Lets a straight stretch of code run without its hooks, once none of its sites has anything left
 * to show in this segment. One count then stands for all their hits.
 *
 * <p>A hook's number is twice its site's, plus one if it notes that an evaluation begins. A block
 * has the number of its first hook.
 */
public final class WitnessBlock {
  private static final int SKIMMED = 0;
  private static final int PASSES = 1;
  private static final int LAST_STEP = 2;
  private static final int REVIEWS = 3;
  private static final int FIELDS = 4;

  /** Some blocks never settle, and looking costs more than their hooks. */
  private static final int PASSES_PER_REVIEW = 16;

  private static final long[] BLOCKS = new long[2 * FIELDS * Recorder.sites()];
  private static final List<String> SKIMMED_LIST = new ArrayList<>();

  private WitnessBlock() {}

  /** Whether the bare copy may run. If so, the pass is counted. */
  public static boolean skims(int block) {
    return BLOCKS[FIELDS * block + SKIMMED] != 0 && count(FIELDS * block);
  }

  /** Takes the numbers of a block's hooks, two characters each, as the hooks are about to run. */
  public static void review(String hooks) {
    int at = FIELDS * hook(hooks, 0);
    if (BLOCKS[at + REVIEWS]++ % PASSES_PER_REVIEW == 0 && isSettled(hooks)) {
      synchronized (Recorder.class) {
        if (BLOCKS[at + SKIMMED] == 0 && isSettled(hooks)) {
          SKIMMED_LIST.add(hooks);
          BLOCKS[at + PASSES] = 0;
          BLOCKS[at + LAST_STEP] = 0;
          BLOCKS[at + SKIMMED] = 1;
        }
      }
    }
  }

  /** Hands the counts to the sites, and turns every hook back on. */
  static void flush() {
    for (String hooks : SKIMMED_LIST) {
      int at = FIELDS * hook(hooks, 0);
      BLOCKS[at + SKIMMED] = 0;
      for (int i = 0; i < hooks.length(); i += 2) {
        int hook = hook(hooks, i);
        Recorder.add(hook / 2, hook % 2 == 1, BLOCKS[at + PASSES], BLOCKS[at + LAST_STEP]);
      }
    }
    SKIMMED_LIST.clear();
  }

  private static boolean count(int at) {
    BLOCKS[at + PASSES]++;
    BLOCKS[at + LAST_STEP] = WitnessTrace.steps;
    return true;
  }

  private static boolean isSettled(String hooks) {
    for (int i = 0; i < hooks.length(); i += 2) {
      if (!Recorder.isSettled(hook(hooks, i) / 2)) {
        return false;
      }
    }
    return true;
  }

  private static int hook(String hooks, int at) {
    return hooks.charAt(at) << 16 | hooks.charAt(at + 1);
  }
}
