package dev.witness;

import dev.witness.Expressions.Type;
import java.util.Random;

/** Random subclasses of the fixture's {@code Subject}, each of which compiles and ends. */
final class Programs {
  private static final String FUEL = "fuel(); // witness:ignore bounds the loop\n";
  private static final String CONDITION_START = "/*(*/";
  private static final String CONDITION_END = "/*)*/";

  private final Random random;
  private final Expressions expressions;
  private Type result;

  Programs(long seed) {
    random = new Random(seed);
    expressions = new Expressions(random);
  }

  String next(String name) {
    result = expressions.anyType();
    return """
        package p;
        public class %s extends Subject {
        // witness:ignore the same in every class
        Object call(int i, long l, double d, boolean b, char c, String s) {
        return run(i, l, d, b, c, s);
        }
        %s run(int i, long l, double d, boolean b, char c, String s) {
        %s%sreturn %s;
        }
        }
        """
        .formatted(
            name,
            result.keyword,
            statement(2, false),
            statement(1, false),
            expressions.of(result, 3));
  }

  /** javac rejects a loop whose condition a mutant has made constant, unless it cannot tell. */
  static String withOpaqueLoops(String source) {
    return source.replace(CONDITION_START, "opaque(").replace(CONDITION_END, ")");
  }

  private String statement(int depth, boolean inLoop) {
    if (depth == 0) {
      return simple(inLoop);
    }
    String first = statement(depth - 1, inLoop);
    String second = simple(inLoop);
    String name = expressions.fresh();
    return switch (random.nextInt(9)) {
      case 0 -> "if (%s) {\n%s} else {\n%s}\n".formatted(condition(3), first, second);
      case 1, 2 -> loop(name, FUEL + statement(depth - 1, true) + simple(true));
      case 3 ->
          "switch (%s) {\ncase 0: {\n%s}\ncase 1: {\n%s}\nbreak;\ndefault: note(0);\n}\n"
              .formatted(expressions.of(Type.INT, 1), first, second);
      case 4 ->
          "try {\n%s} catch (RuntimeException %s) {\nnote(%2$s);\n} finally {\n%s}\n"
              .formatted(first, name, second);
      case 5 ->
          "int %s;\nif (%s && (%1$s = %s) > 0) {\nnote(%1$s);\n%s}\n"
              .formatted(name, operand(), expressions.of(Type.INT, 1), first);
      case 6 ->
          "if (%s && (Object) boxed instanceof Integer %s && %2$s > %s) {\n%s}\n"
              .formatted(operand(), name, expressions.operand(Type.INT, 1), first);
      case 7 ->
          "long %s;\nif (%s) %1$s = %s;\nelse %1$s = 1;\n%snote(%1$s);\n"
              .formatted(name, condition(2), expressions.of(Type.LONG, 1), first);
      default -> first + second;
    };
  }

  private String loop(String name, String body) {
    String test = name + " < 3" + (random.nextBoolean() ? "" : " && " + operand());
    String condition = CONDITION_START + test + CONDITION_END;
    String form =
        switch (random.nextInt(4)) {
          case 0 -> "for (int %s = 0; %s; %1$s++) {\n%s}\n";
          case 1 -> "int %s = 0;\nwhile (%s) {\n%1$s++;\n%s}\n";
          case 2 -> "int %s = 0;\ndo {\n%1$s += 1;\n%3$s} while (%2$s);\n";
          default -> "for (int %s : new int[] {i, 2}) {\nnote(%1$s);\n%3$s}\n";
        };
    return form.formatted(name, condition, body);
  }

  private String simple(boolean inLoop) {
    Type type = expressions.anyType();
    String code =
        switch (random.nextInt(inLoop ? 10 : 8)) {
          case 0 -> "note(" + expressions.of(type, 3) + ")";
          case 1 -> expressions.increment();
          case 2 -> "if (" + condition(2) + ") return " + expressions.of(result, 1);
          case 3 -> "if (" + condition(2) + ") throw new IllegalStateException(name)";
          case 4 ->
              "%s %s = %s;\nnote(%2$s)"
                  .formatted(type.keyword, expressions.fresh(), expressions.of(type, 1));
          case 8 -> "if (" + condition(1) + ") break";
          case 9 -> "if (" + condition(1) + ") continue";
          default -> expressions.assignment(type, random.nextInt(3));
        };
    return code + ";\n";
  }

  private String condition(int depth) {
    return expressions.of(Type.BOOLEAN, depth);
  }

  private String operand() {
    return expressions.operand(Type.BOOLEAN, 1);
  }
}
