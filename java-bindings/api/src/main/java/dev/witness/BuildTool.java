package dev.witness;

/** What runs WITNESS, which decides the form of a finding in the log. */
public enum BuildTool {
  /** A warning of one line, as the Maven compiler plugin prints it. */
  MAVEN,
  /** A warning of three lines, as javac prints it. */
  GRADLE,
  /** Plain lines with relative paths. */
  OTHER
}
