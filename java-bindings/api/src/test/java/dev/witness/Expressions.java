package dev.witness;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Random expressions for a subclass of the fixture's {@code Subject}. */
final class Expressions {
  /** With the names of {@code Subject}'s fields and parameters, and some literals. */
  enum Type {
    INT("int", "count this.count cells[1] boxed small", "i", "0 1 2 3 -1 31 0x80 2147483647"),
    LONG("long", "total", "l", "0L 1L -3L 4294967296L"),
    DOUBLE("double", "ratio", "d", "0.0 1.0 0.1 1e300"),
    BOOLEAN("boolean", "on this.on", "b", "true false"),
    CHAR("char", "letter", "c", "'a' 'b'"),
    STRING("String", "name", "s", "\"a\" \"ab\"");

    final String keyword;
    private final String fields;
    private final String parameter;
    private final String literals;

    Type(String keyword, String fields, String parameter, String literals) {
      this.keyword = keyword;
      this.fields = fields;
      this.parameter = parameter;
      this.literals = literals;
    }

    String tracer() {
      return "trace" + Character.toUpperCase(keyword.charAt(0)) + keyword.substring(1);
    }
  }

  private static final List<String> BY_BINDING =
      List.of(
          " = ",
          " ? ",
          " || ",
          " && ",
          " | ",
          " ^ ",
          " & ",
          " == != ",
          " < <= > >= ",
          " << >> >>> ",
          " + - ",
          " * / % ");
  private static final int UNARY = BY_BINDING.size();
  private static final int PRIMARY = UNARY + 1;

  /** Parentheses are only added where they must be, so that mutants have to add their own. */
  private record Code(String text, int binding) {
    String atLeast(int wanted) {
      return binding < wanted ? "(" + text + ")" : text;
    }
  }

  private final Random random;
  private boolean inLambda;
  private int names;

  Expressions(Random random) {
    this.random = random;
  }

  String of(Type type, int depth) {
    return code(type, depth).text;
  }

  /** Fit to stand beside any binary operator. */
  String operand(Type type, int depth) {
    return code(type, depth).atLeast(UNARY);
  }

  Type anyType() {
    return Type.values()[random.nextInt(Type.values().length)];
  }

  String fresh() {
    return "v" + names++;
  }

  /** An assignment, simple or compound. A string grows by a bounded amount. */
  String assignment(Type type, int depth) {
    String target = type == Type.INT && chance(4) ? element(depth) : variable(type);
    boolean isNarrow = target.equals("small") || type == Type.CHAR;
    String operator =
        switch (type) {
          case INT, LONG, CHAR -> pick(isNarrow ? "+= *= >>>=" : "= = += -= *= /= %= ^= <<=");
          case DOUBLE -> pick("= += *= /=");
          case BOOLEAN -> pick("= = &= |= ^=");
          case STRING -> pick("= +=");
        };
    boolean takesInt = isNarrow || type == Type.STRING && operator.equals("+=");
    String value = of(takesInt ? Type.INT : type, depth);
    return target
        + " "
        + operator
        + " "
        + (target.equals("boxed") ? "(int) (" + value + ")" : value);
  }

  String increment() {
    return pick("%s++ %s-- ++%s --%s").formatted(variable(Type.INT));
  }

  private Code code(Type type, int depth) {
    if (depth == 0 || chance(8)) {
      String text = chance(3) ? pick(type.literals) : variable(type);
      return new Code(text, text.startsWith("-") ? UNARY : PRIMARY);
    }
    int below = depth - 1;
    return switch (random.nextInt(12)) {
      case 0, 1 -> new Code(type.tracer() + "(" + of(type, below) + ")", PRIMARY);
      case 2 -> ternary(type, below);
      case 3 -> new Code(assignment(type, below), binding("="));
      default ->
          switch (type) {
            case INT -> integer(below);
            case LONG -> binary(code(type, below), pick("+ - * / % & | << >>>"), whole(below));
            case DOUBLE -> real(below);
            case BOOLEAN -> condition(below);
            case CHAR -> unary("(char) (int) ", code(Type.INT, below));
            case STRING -> binary(code(type, below), "+", code(primitive(), below));
          };
    };
  }

  private Code ternary(Type type, int depth) {
    int binding = binding("?");
    String condition = code(Type.BOOLEAN, depth).atLeast(binding + 1);
    Type other = type == Type.DOUBLE || type == Type.LONG ? Type.INT : type;
    return new Code(
        condition + " ? " + of(type, depth) + " : " + code(other, depth).atLeast(binding), binding);
  }

  private Code integer(int depth) {
    return switch (random.nextInt(16)) {
      case 0 -> unary(pick("- + ~"), code(Type.INT, depth));
      case 1 -> unary("(int) ", code(chance(2) ? Type.LONG : Type.DOUBLE, depth));
      case 2 -> new Code(element(depth), PRIMARY);
      case 3 -> new Code(increment(), UNARY);
      case 4 -> new Code(code(Type.STRING, depth).atLeast(PRIMARY) + ".length()", PRIMARY);
      case 5 -> lambda(depth);
      case 6 -> switchExpression(depth);
      case 7 -> binary(code(Type.CHAR, depth), pick("+ - &"), code(Type.INT, depth));
      case 8 -> binary(code(Type.INT, depth), pick("<< >> >>>"), whole(depth));
      default -> binary(code(Type.INT, depth), pick("+ + - * / % & | ^"), code(Type.INT, depth));
    };
  }

  private Code real(int depth) {
    return switch (random.nextInt(5)) {
      case 0 -> unary("-", code(Type.DOUBLE, depth));
      case 1 -> unary("(double) ", binary(new Code("scale", PRIMARY), pick("+ * /"), whole(depth)));
      default -> binary(code(Type.DOUBLE, depth), pick("+ - * / %"), number(depth));
    };
  }

  private Code condition(int depth) {
    return switch (random.nextInt(12)) {
      case 0 -> unary("!", code(Type.BOOLEAN, depth));
      case 1 -> binary(code(Type.BOOLEAN, depth), pick("== != & | ^"), code(Type.BOOLEAN, depth));
      case 2 -> binary(code(Type.STRING, depth), pick("== !="), new Code("null", PRIMARY));
      case 3 -> new Code(code(Type.STRING, depth).atLeast(PRIMARY) + ".isEmpty()", PRIMARY);
      case 4, 5, 6 -> binary(number(depth), pick("< <= > >= == !="), number(depth));
      default -> binary(code(Type.BOOLEAN, depth), pick("&& ||"), code(Type.BOOLEAN, depth));
    };
  }

  private Code lambda(int depth) {
    boolean wasInLambda = inLambda;
    inLambda = true;
    String name = fresh();
    String value = binary(new Code(name, PRIMARY), pick("+ * ^"), code(Type.INT, depth)).text;
    String body =
        chance(2) ? value : "{ " + assignment(anyType(), depth) + "; return " + value + "; }";
    inLambda = wasInLambda;
    return new Code("twice(" + name + " -> " + body + ", " + of(Type.INT, depth) + ")", PRIMARY);
  }

  private Code switchExpression(int depth) {
    List<String> parts = new ArrayList<>(List.of(of(Type.INT, depth), of(Type.INT, depth)));
    parts.addAll(List.of(assignment(anyType(), 0), of(Type.INT, 0)));
    String text = "switch (%s) { case 0, 1 -> %s; default -> { %s; yield %s; } }";
    return new Code(text.formatted(parts.toArray()), binding("?"));
  }

  private String element(int depth) {
    return "cells[" + operand(Type.INT, depth) + (chance(5) ? "]" : " & 3]");
  }

  private Code whole(int depth) {
    return code(chance(2) ? Type.INT : Type.LONG, depth);
  }

  private Code number(int depth) {
    return chance(2) ? whole(depth) : code(chance(3) ? Type.CHAR : Type.DOUBLE, depth);
  }

  private Type primitive() {
    return Type.values()[random.nextInt(Type.STRING.ordinal())];
  }

  /** A lambda cannot use the parameters, which are assigned. */
  private String variable(Type type) {
    return inLambda || chance(2) ? pick(type.fields) : type.parameter;
  }

  private Code unary(String operator, Code operand) {
    String text = operand.atLeast(UNARY);
    return new Code(operator + (text.startsWith(operator) ? " " : "") + text, UNARY);
  }

  private Code binary(Code left, String operator, Code right) {
    int binding = binding(operator);
    String before = left.atLeast(binding);
    String behind = right.atLeast(binding + 1);
    String space =
        chance(4) && !before.endsWith(operator) && !behind.startsWith(operator) ? "" : " ";
    return new Code(before + space + operator + space + behind, binding);
  }

  private static int binding(String operator) {
    return BY_BINDING.stream()
        .takeWhile(row -> !row.contains(" " + operator + " "))
        .toList()
        .size();
  }

  private boolean chance(int oneIn) {
    return random.nextInt(oneIn) == 0;
  }

  private String pick(String words) {
    String[] choices = words.split(" ");
    return choices[random.nextInt(choices.length)];
  }
}
