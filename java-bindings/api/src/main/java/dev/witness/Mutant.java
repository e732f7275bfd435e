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

  /** The mutant's id, which stays the same when other code changes. */
  public String id() {
    return id;
  }

  /** The site and the {@link #variant} together switch the mutant on in the instrumented copy. */
  int site() {
    return site;
  }

  int variant() {
    return variant;
  }

  /** The source file's path, relative to the module. */
  public String file() {
    return file;
  }

  /** The line on which the replaced range starts, counted from 1. */
  public int line() {
    return line;
  }

  /** The column at which the range starts, counted in characters from 1. */
  public int column() {
    return column;
  }

  /** The line on which the range ends. */
  public int endLine() {
    return endLine;
  }

  /** The column just after the range. */
  public int endColumn() {
    return endColumn;
  }

  /** The binary name of the class that holds the mutant. */
  public String className() {
    return className;
  }

  /** The name of the method that holds the mutant, which is empty outside methods. */
  public String method() {
    return method;
  }

  /** The name of the mutation operator, such as {@code AOR} or {@code ROR}. */
  public String operator() {
    return operator;
  }

  /** The source text of the range. */
  public String before() {
    return before;
  }

  /** The text that makes the mutant when it is written over the range. */
  public String after() {
    return after;
  }

  /** Whether the mutant was withdrawn, because its instrumented form did not compile. */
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
