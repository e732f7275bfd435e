package dev.witness.javac;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What javac knows about one source file, keyed by position. The core's witness-mutate crate reads
 * the form that {@link #write} gives it. The constants are the bits of {@link Fact#flags}.
 */
final class FileFacts {
  /** The expression is a literal. If it is a number, {@link Fact#value} describes it. */
  static final int LITERAL = 1;

  /** The expression must stay as it is, because the code relies on a constant expression there. */
  static final int FROZEN = 2;

  /** The expression is an int literal that is narrowed to the target type without a cast. */
  static final int NARROWED = 4;

  /** The expression declares a pattern binding that is used outside it. */
  static final int BINDS_PATTERN = 8;

  /** The expression is stored or returned, and could be replaced by its type's default value. */
  static final int REPLACEABLE = 16;

  /** The body still compiles without this statement. */
  static final int DELETABLE = 32;

  /**
   * The expression can be evaluated without any effect, as {@link Inertness} judges. Only right
   * operands of {@code &&} and {@code ||}, and the arguments of a null check, are judged.
   */
  static final int INERT = 64;

  final List<Fact> facts = new ArrayList<>();

  /**
   * The positions at which the instrumented copy must give a local variable a default value, each
   * with the variable's type.
   */
  final List<Fact> defaults = new ArrayList<>();

  /** The position at which each class ends, with its binary name. */
  final List<Fact> classes = new ArrayList<>();

  final List<Method> methods = new ArrayList<>();

  /** Writes the facts, with positions as offsets into the UTF-8 form of {@code source}. */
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

  /**
   * What javac knows about one range of the source, which is usually an expression or a statement.
   */
  static final class Fact {
    final int start;
    final int end;

    /** The expression's type, as a code of {@link TypeCodes}. */
    int type;

    /** The code of the type that the value is converted to, if it is narrowed or replaceable. */
    int target;

    int flags;

    /** A mask with a bit for each {@link Change} to this condition that is ruled out. */
    int forbidden;

    /** For a variable's initialiser, the {@link TypeCodes#category} of the variable's type. */
    int declared;

    /** The value of an int or long literal, or the sign of a floating-point one. */
    long value;

    /**
     * The {@link TypeCodes#key} of the method that a call invokes, or the binary name of a class.
     */
    String name = "";

    Fact(int start, int end) {
      this.start = start;
      this.end = end;
    }
  }

  /** A method or constructor, with the keys of the methods that it calls. */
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
