package p;

class Sums {
  static int add(int a, int b) {
    return a + b;
  }

  static int scale(int a, int b) {
    return a * b;
  }

  static int unused(int a, int b) {
    return a - b;
  }
}
