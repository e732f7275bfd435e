package dev.witness.weave;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Finds the {@link Block}s of a method. A block holds no branch that the probed run can take and no
 * call of the user's code. All its hooks therefore run equally often and at the same step, and one
 * counter can stand for them.
 */
final class BlockFinder {
  /**
   * Blocks are kept short, because one site with a variant that is not yet infected keeps its whole
   * block probed.
   */
  private static final int MAX_HOOKS = 8;

  /** The runtime's hooks that do not end a block, and that its unprobed copy still calls. */
  private static final Pattern KEPT_HOOK = Pattern.compile("(Bits|Shift)\\..*|Trace\\.use");

  private static final Pattern ARITHMETIC_CALL =
      Pattern.compile("java/lang/(Math|StrictMath|Double|Float|Long|Integer)\\([IJFD]+\\)[IJFDZ]");

  /** The method's site hooks, keyed by their first instruction. */
  private final Map<AbstractInsnNode, SiteHook> hooks = new HashMap<>();

  /**
   * How many jumps the probed run may take to each label. The labels of a {@code try} count as two,
   * so that no block spans them.
   */
  private final Map<LabelNode, Integer> arrivals = new HashMap<>();

  private final MethodNode method;
  private Frames frames;

  private BlockFinder(MethodNode method) {
    this.method = method;
  }

  static List<Block> of(String owner, MethodNode method) {
    BlockFinder finder = new BlockFinder(method);
    finder.findHooks();
    return finder.hooks.isEmpty() ? List.of() : finder.findBlocks(owner);
  }

  private void findHooks() {
    Set<Integer> hit = new HashSet<>();
    Set<AbstractInsnNode> neverTaken = new HashSet<>();
    for (AbstractInsnNode instruction : method.instructions) {
      SiteHook hook = SiteHook.at(instruction);
      if (hook != null) {
        hooks.put(hook.first, hook);
        neverTaken.add(hook.last);
        if (!hook.begins) {
          hit.add(hook.site);
        }
      }
      if (!neverTaken.contains(instruction)) {
        Operation.targetsOf(instruction).forEach(label -> arrivals.merge(label, 1, Integer::sum));
      }
    }
    hooks.values().removeIf(hook -> !hit.contains(hook.site));
    method.tryCatchBlocks.forEach(
        block -> List.of(block.start, block.end, block.handler).forEach(at -> arrivals.put(at, 2)));
  }

  private List<Block> findBlocks(String owner) {
    frames = new Frames(owner, method, hooks.values());
    List<Block> blocks = new ArrayList<>();
    AbstractInsnNode at = method.instructions.getFirst();
    while (at != null) {
      if (hooks.containsKey(at) && frames.after(at) != null) {
        Block block = longestFrom(at);
        // A lone guard costs no more than the check that would choose its unprobed copy.
        if (block.hooks.size() > 1 || !block.hooks.get(0).isGuard()) {
          blocks.add(block);
        }
        at = block.hooks.get(block.hooks.size() - 1).last;
      }
      at = at.getNext();
    }
    return blocks;
  }

  /** Returns the longest block that starts with the hook at {@code first}. */
  private Block longestFrom(AbstractInsnNode first) {
    List<SiteHook> members = new ArrayList<>();
    List<AbstractInsnNode> unprobed = new ArrayList<>();
    int keptHooks = 0;
    int keptInstructions = 0;
    int lowest = Integer.MAX_VALUE;
    AbstractInsnNode at = first;
    while (at != null && members.size() < MAX_HOOKS) {
      SiteHook hook = hooks.get(at);
      AbstractInsnNode last = hook == null ? copy(at, unprobed) : hook.last;
      if (last == null) {
        break;
      }
      Frames.Point point = frames.after(last);
      lowest = point == null ? lowest : Math.min(lowest, point.height);
      if (hook != null) {
        members.add(hook);
        for (AbstractInsnNode part = at; !part.equals(last); part = part.getNext()) {
          copyLine(part, unprobed);
        }
        hook.replacement.forEach(instruction -> unprobed.add(instruction.clone(Map.of())));
        // A NullPointerException's message names a reference only if it has a single origin, so a
        // block must not end while a reference that it loaded is on the stack.
        if (keptHooks == 0 || point.references == 0 || point.references < lowest) {
          keptHooks = members.size();
          keptInstructions = unprobed.size();
        }
      }
      at = last.getNext();
    }
    return new Block(members.subList(0, keptHooks), unprobed.subList(0, keptInstructions), frames);
  }

  /**
   * Adds an instruction to the unprobed copy. Returns the last instruction that the copy now
   * covers, or null if the block must end before this one.
   */
  private AbstractInsnNode copy(AbstractInsnNode at, List<AbstractInsnNode> unprobed) {
    if (at.getOpcode() == Opcodes.GOTO) {
      return overDeadCode((JumpInsnNode) at);
    } else if (at.getOpcode() < 0) {
      copyLine(at, unprobed);
      return arrivals.containsKey(at) ? null : at;
    } else if (!isStraight(at)) {
      return null;
    }
    unprobed.add(at.clone(Map.of()));
    return at;
  }

  /**
   * Returns the jump's target if only a mutant could reach it by another way or run the code in
   * between, and null otherwise.
   */
  private LabelNode overDeadCode(JumpInsnNode jump) {
    AbstractInsnNode at = jump.getNext();
    while (at != null && !arrivals.containsKey(at)) {
      at = at.getNext();
    }
    return jump.label.equals(at) && arrivals.get(at) == 1 ? jump.label : null;
  }

  private static void copyLine(AbstractInsnNode at, List<AbstractInsnNode> unprobed) {
    if (at instanceof LineNumberNode) {
      LabelNode place = new LabelNode();
      unprobed.addAll(List.of(place, new LineNumberNode(((LineNumberNode) at).line, place)));
    }
  }

  private static boolean isStraight(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (opcode == Opcodes.INVOKESTATIC) {
      MethodInsnNode call = (MethodInsnNode) instruction;
      return KEPT_HOOK.matcher(SiteHook.name(call)).matches()
          || ARITHMETIC_CALL.matcher(call.owner + call.desc).matches();
    }
    return opcode <= Opcodes.DCMPG
        || opcode >= Opcodes.GETSTATIC && opcode <= Opcodes.PUTFIELD
        || opcode == Opcodes.ARRAYLENGTH
        || opcode == Opcodes.CHECKCAST;
  }
}
