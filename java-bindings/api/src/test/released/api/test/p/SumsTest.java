package p;

import static org.junit.jupiter.api.Assertions.*;

import org.junit.jupiter.api.*;

class SumsTest {
  @Test void adds() { assertEquals(5, Sums.add(2, 3)); }
  @Test void scales() { assertEquals(6, Sums.scale(6, 1)); }

  @Test void getsItsSettings() {
    assertEquals("set", System.getProperty("client.property"));
    assertEquals("set", System.getProperty("client.argument"));
    assertEquals("set", System.getenv("CLIENT_VARIABLE"));
  }

  @Test @Tag("broken") void isLeftOutByTag() { fail(); }
  @Test void isLeftOutByName() { fail(); }
}
