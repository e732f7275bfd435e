package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for sites of arithmetic operator replacement (AOR). A variant is the number of the operator
 * that replaces the original. Each type has its own methods, since overflow and rounding differ and
 * boxing would be slow.
 */
public final class WitnessArithmetic {
  private static final int REM = 0;
  private static final int MUL = 1;
  private static final int ADD = 2;
  private static final int SUB = 3;
  private static final int DIV = 4;

  private WitnessArithmetic() {}

  public static int rem(int a, int b, int site) {
    return on(site) ? mutated(REM, a, b, site) : a % b;
  }

  public static int mul(int a, int b, int site) {
    return on(site) ? mutated(MUL, a, b, site) : a * b;
  }

  public static int add(int a, int b, int site) {
    return on(site) ? mutated(ADD, a, b, site) : a + b;
  }

  public static int sub(int a, int b, int site) {
    return on(site) ? mutated(SUB, a, b, site) : a - b;
  }

  public static int div(int a, int b, int site) {
    return on(site) ? mutated(DIV, a, b, site) : a / b;
  }

  public static long rem(long a, long b, int site) {
    return on(site) ? mutated(REM, a, b, site) : a % b;
  }

  public static long mul(long a, long b, int site) {
    return on(site) ? mutated(MUL, a, b, site) : a * b;
  }

  public static long add(long a, long b, int site) {
    return on(site) ? mutated(ADD, a, b, site) : a + b;
  }

  public static long sub(long a, long b, int site) {
    return on(site) ? mutated(SUB, a, b, site) : a - b;
  }

  public static long div(long a, long b, int site) {
    return on(site) ? mutated(DIV, a, b, site) : a / b;
  }

  public static float rem(float a, float b, int site) {
    return on(site) ? mutated(REM, a, b, site) : a % b;
  }

  public static float mul(float a, float b, int site) {
    return on(site) ? mutated(MUL, a, b, site) : a * b;
  }

  public static float add(float a, float b, int site) {
    return on(site) ? mutated(ADD, a, b, site) : a + b;
  }

  public static float sub(float a, float b, int site) {
    return on(site) ? mutated(SUB, a, b, site) : a - b;
  }

  public static float div(float a, float b, int site) {
    return on(site) ? mutated(DIV, a, b, site) : a / b;
  }

  public static double rem(double a, double b, int site) {
    return on(site) ? mutated(REM, a, b, site) : a % b;
  }

  public static double mul(double a, double b, int site) {
    return on(site) ? mutated(MUL, a, b, site) : a * b;
  }

  public static double add(double a, double b, int site) {
    return on(site) ? mutated(ADD, a, b, site) : a + b;
  }

  public static double sub(double a, double b, int site) {
    return on(site) ? mutated(SUB, a, b, site) : a - b;
  }

  public static double div(double a, double b, int site) {
    return on(site) ? mutated(DIV, a, b, site) : a / b;
  }

  private static int mutated(int operator, int a, int b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int rest = others(operator, site); rest != 0; rest &= rest - 1) {
      int other = Integer.numberOfTrailingZeros(rest);
      if (b == 0 && (divides(operator) || divides(other))
          ? divides(operator) != divides(other)
          : apply(other, a, b) != apply(operator, a, b)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static int apply(int operator, int a, int b) {
    switch (operator) {
      case REM:
        return a % b;
      case MUL:
        return a * b;
      case ADD:
        return a + b;
      case SUB:
        return a - b;
      default:
        return a / b;
    }
  }

  private static long mutated(int operator, long a, long b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int rest = others(operator, site); rest != 0; rest &= rest - 1) {
      int other = Integer.numberOfTrailingZeros(rest);
      if (b == 0 && (divides(operator) || divides(other))
          ? divides(operator) != divides(other)
          : apply(other, a, b) != apply(operator, a, b)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static long apply(int operator, long a, long b) {
    switch (operator) {
      case REM:
        return a % b;
      case MUL:
        return a * b;
      case ADD:
        return a + b;
      case SUB:
        return a - b;
      default:
        return a / b;
    }
  }

  private static float mutated(int operator, float a, float b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int rest = others(operator, site); rest != 0; rest &= rest - 1) {
      int other = Integer.numberOfTrailingZeros(rest);
      if (Double.compare(apply(other, a, b), apply(operator, a, b)) != 0) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static float apply(int operator, float a, float b) {
    switch (operator) {
      case REM:
        return a % b;
      case MUL:
        return a * b;
      case ADD:
        return a + b;
      case SUB:
        return a - b;
      default:
        return a / b;
    }
  }

  private static double mutated(int operator, double a, double b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int rest = others(operator, site); rest != 0; rest &= rest - 1) {
      int other = Integer.numberOfTrailingZeros(rest);
      if (Double.compare(apply(other, a, b), apply(operator, a, b)) != 0) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static double apply(int operator, double a, double b) {
    switch (operator) {
      case REM:
        return remainder(a, b);
      case MUL:
        return a * b;
      case ADD:
        return a + b;
      case SUB:
        return a - b;
      default:
        return a / b;
    }
  }

  /**
   * Returns {@code a % b}. It is far quicker for a small {@code a}, where the remainder may keep
   * agreeing with another operator and so be worked out at every hit.
   */
  private static double remainder(double a, double b) {
    double size = Math.abs(a);
    double divisor = Math.abs(b);
    if (size < divisor) {
      return a;
    }
    return size < 2 * divisor ? Math.copySign(size - divisor, a) : a % b;
  }

  /**
   * Returns a mask of the other operators whose results are still wanted at this site. The rest are
   * not worked out, since a remainder can take a hundred times as long as a sum.
   */
  private static int others(int operator, int site) {
    return Recorder.wanted(site) & (2 << DIV) - 1 & ~(1 << operator);
  }

  private static boolean divides(int operator) {
    return operator == REM || operator == DIV;
  }
}
