package dev.witness.javac;

import java.util.List;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/**
 * Reduces javac's types to the few numbers and names that the core's witness-mutate crate reads.
 */
final class TypeCodes {
  // The codes of types. A primitive's code is its position in PRIMITIVES, counted from 1.
  static final int VOID = 0;
  static final int BOOLEAN = 1;
  static final int BYTE = 2;
  static final int CHAR = 4;
  private static final int STRING = 9;
  private static final int REFERENCE = 10;

  /** This bit is added to a primitive's code to stand for its wrapper class. */
  static final int BOXED = 16;

  // The categories into which the WITNESS paper sorts the type of a declared variable.
  private static final int CATEGORY_NUMERIC = 1;
  private static final int CATEGORY_CHAR = 2;
  private static final int CATEGORY_BOOLEAN = 3;
  private static final int CATEGORY_STRING = 4;
  private static final int CATEGORY_COLLECTION = 5;
  private static final int CATEGORY_MAP = 6;
  private static final int CATEGORY_OBJECT = 7;

  /** This bit is added to the category of an array's elements to stand for the array. */
  private static final int ARRAY = 8;

  private static final List<String> PRIMITIVES =
      List.of("BOOLEAN", "BYTE", "SHORT", "CHAR", "INT", "LONG", "FLOAT", "DOUBLE");
  private static final List<String> BOXES =
      List.of(
          "Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double", "String");

  private final Types types;
  private final Elements elements;
  private final TypeMirror collection;
  private final TypeMirror map;

  TypeCodes(Types types, Elements elements) {
    this.types = types;
    this.elements = elements;
    this.collection = types.erasure(elements.getTypeElement("java.util.Collection").asType());
    this.map = types.erasure(elements.getTypeElement("java.util.Map").asType());
  }

  /** Returns a type's code, which is {@link #VOID} if the type is null or has no values. */
  int code(TypeMirror type) {
    if (type == null) {
      return VOID;
    }
    switch (type.getKind()) {
      case DECLARED:
        String name =
            ((TypeElement) ((DeclaredType) type).asElement()).getQualifiedName().toString();
        int box = name.startsWith("java.lang.") ? BOXES.indexOf(name.substring(10)) + 1 : 0;
        return box == 0 ? REFERENCE : box == STRING ? STRING : box | BOXED;
      case TYPEVAR:
      case INTERSECTION:
        return code(types.erasure(type));
      case ARRAY:
      case NULL:
      case UNION:
        return REFERENCE;
      default:
        return PRIMITIVES.indexOf(type.getKind().name()) + 1;
    }
  }

  /** Returns the category of a variable's type, which is a feature of the model. */
  int category(TypeMirror type) {
    if (type.getKind() == TypeKind.ARRAY) {
      return category(((ArrayType) type).getComponentType()) | ARRAY;
    }
    int code = code(type) & ~BOXED;
    if (code == REFERENCE) {
      TypeMirror erased = types.erasure(type);
      return types.isSubtype(erased, collection)
          ? CATEGORY_COLLECTION
          : types.isSubtype(erased, map) ? CATEGORY_MAP : CATEGORY_OBJECT;
    }
    return code == STRING
        ? CATEGORY_STRING
        : code == BOOLEAN ? CATEGORY_BOOLEAN : code == CHAR ? CATEGORY_CHAR : CATEGORY_NUMERIC;
  }

  /** Returns the result type of a functional interface's method, or null if the type has none. */
  TypeMirror resultOf(TypeMirror function) {
    if (function == null || function.getKind() != TypeKind.DECLARED) {
      return null;
    }
    DeclaredType declared = (DeclaredType) function;
    for (ExecutableElement method :
        ElementFilter.methodsIn(elements.getAllMembers((TypeElement) declared.asElement()))) {
      boolean fromObject =
          List.of("equals", "hashCode", "toString").contains(method.getSimpleName().toString());
      if (method.getModifiers().contains(Modifier.ABSTRACT) && !fromObject) {
        return ((ExecutableType) types.asMemberOf(declared, method)).getReturnType();
      }
    }
    return null;
  }

  String binaryName(TypeElement type) {
    return elements.getBinaryName(type).toString();
  }

  /**
   * Names a method as {@code Owner#name(parameters)}, so that calls can be matched with
   * declarations.
   */
  String key(ExecutableElement method) {
    StringBuilder key = new StringBuilder(binaryName((TypeElement) method.getEnclosingElement()));
    key.append('#').append(method.getSimpleName()).append('(');
    method
        .getParameters()
        .forEach(parameter -> key.append(erasedName(parameter.asType())).append(','));
    return key.append(')').toString();
  }

  private String erasedName(TypeMirror type) {
    TypeMirror erased = types.erasure(type);
    if (erased.getKind() == TypeKind.ARRAY) {
      return erasedName(((ArrayType) erased).getComponentType()) + "[]";
    }
    return erased.getKind() == TypeKind.DECLARED
        ? binaryName((TypeElement) types.asElement(erased))
        : erased.getKind().name();
  }
}
