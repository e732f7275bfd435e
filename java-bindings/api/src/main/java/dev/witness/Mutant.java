package dev.witness;

import java.util.Collections;
import java.util.Map;

/** One mutant. The accessors mean what the columns of {@code mutants.csv} mean. */
public final class Mutant {
  private String id;
  private int site;
  private int variant;
  private String file;
  private int line;
  private int column;
  private int endLine;
  private int endColumn;
  private String className;
  private String method;
  private String operator;
  private String before;
  private String after;
  private boolean withdrawn;
  private Map<String, String> features;

  private Mutant() {}

  /** Stays the same when other code changes. */
  public String id() {
    return id;
  }

  /** With {@link #variant}, what switches it on in the instrumented copy. */
  int site() {
    return site;
  }

  int variant() {
    return variant;
  }

  /** Relative to the module. */
  public String file() {
    return file;
  }

  /** From 1. */
  public int line() {
    return line;
  }

  /** From 1, in characters. */
  public int column() {
    return column;
  }

  /** The line on which the range ends. */
  public int endLine() {
    return endLine;
  }

  /** Exclusive. */
  public int endColumn() {
    return endColumn;
  }

  /** The binary name. */
  public String className() {
    return className;
  }

  /** Empty outside methods. */
  public String method() {
    return method;
  }

  /** AOR, ROR and so on. */
  public String operator() {
    return operator;
  }

  /** The source text of the range. */
  public String before() {
    return before;
  }

  /** Written over the range, it gives the mutant. */
  public String after() {
    return after;
  }

  /** Whether its instrumented form failed to compile. */
  public boolean withdrawn() {
    return withdrawn;
  }

  /**
   * The features that come from the source alone, by the names in {@code
   * docs/internals/features.md}.
   */
  public Map<String, String> features() {
    return Collections.unmodifiableMap(features);
  }

  @Override
  public String toString() {
    return file + ":" + line + " " + operator + " " + before + " -> " + after;
  }
}
