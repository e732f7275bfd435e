package dev.witness;

/** The tool that runs WITNESS, which decides the form of a finding in the log. */
public enum BuildTool {
  /** A finding is a warning of one line, as the Maven compiler plugin prints it. */
  MAVEN,
  /** A finding is a warning of three lines, as javac prints it. */
  GRADLE,
  /** A finding is plain lines with relative paths. */
  OTHER
}
