package dev.witness.javac;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What javac knows about one file, in the form that the core's {@code mutate::facts} module reads.
 */
final class FileFacts {
  /** A literal, with its value's sign or, for an int or long, the value itself. */
  static final int LITERAL = 1;

  /** Must stay a constant expression. */
  static final int FROZEN = 2;

  /** An int literal that is narrowed to the target type without a cast. */
  static final int NARROWED = 4;

  /** Declares a pattern binding that is used outside it. */
  static final int OPEN = 8;

  /** A stored or returned value that could be its type's default. */
  static final int REPLACEABLE = 16;

  /** A statement that the body is valid without. */
  static final int DELETABLE = 32;

  /** A right operand of {@code &&} or {@code ||}, or a null check's argument: {@link Inertness}. */
  static final int INERT = 64;

  final List<Fact> facts = new ArrayList<>();

  /** Where a blank local needs a default value in the instrumented copy, and its type. */
  final List<Fact> defaults = new ArrayList<>();

  /** Classes, with their binary names. */
  final List<Fact> classes = new ArrayList<>();

  final List<Method> methods = new ArrayList<>();

  /** Positions are written as offsets into the UTF-8 form of {@code source}. */
  void write(String source, DataOutputStream out) throws IOException {
    int[] offsets = Utf8.offsets(source);
    for (List<Fact> list : List.of(facts, defaults, classes)) {
      out.writeInt(list.size());
      for (Fact fact : list) {
        out.writeInt(offsets[fact.start]);
        out.writeInt(offsets[fact.end]);
        out.writeByte(fact.type);
        out.writeByte(fact.target);
        out.writeByte(fact.flags);
        out.writeByte(fact.forbidden);
        out.writeByte(fact.declared);
        out.writeLong(fact.value);
        writeText(fact.name, out);
      }
    }
    out.writeInt(methods.size());
    for (Method method : methods) {
      out.writeInt(offsets[method.end]);
      writeText(method.key, out);
      out.writeInt(method.callees.size());
      for (String callee : method.callees) {
        writeText(callee, out);
      }
    }
  }

  static void writeText(String text, DataOutputStream out) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  /** What is known of one range of the source. */
  static final class Fact {
    final int start;
    final int end;
    int type;
    int target;
    int flags;

    /** A bit for each {@link Change} that would leave a variable unassigned. */
    int forbidden;

    /** For an initialiser, the category of the variable's type. */
    int declared;

    long value;

    /** For a call, the callee's key. */
    String name = "";

    Fact(int start, int end) {
      this.start = start;
      this.end = end;
    }
  }

  /** A method or constructor, and what it calls. */
  static final class Method {
    final int end;
    final String key;
    final Set<String> callees = new LinkedHashSet<>();

    Method(int end, String key) {
      this.end = end;
      this.key = key;
    }
  }
}
