package dev.witness.order;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.util.Collections;
import java.util.List;
import java.util.Properties;

/**
 * The settings and the order that the core left in the agent's folder. If a file cannot be read,
 * the journal gets a note and tests run in their usual order.
 */
final class Settings {
  static final String PROPERTIES = "order.properties";
  private static final String ORDER = "test-order.txt";
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  final boolean failFast;
  final boolean classOrder;
  final TestOrder order;

  Settings(File folder, Journal journal) {
    Properties properties = new Properties();
    List<String> lines = Collections.emptyList();
    File file = new File(folder, PROPERTIES);
    try {
      properties.load(new StringReader(String.join("\n", read(file))));
      file = new File(folder, ORDER);
      lines = read(file);
    } catch (IOException | IllegalArgumentException failure) {
      journal.note(
          "Tests run in their usual order, because " + file + " is unreadable: " + failure + ".");
    }
    failFast = flag(properties, "failFast", false, journal);
    classOrder = flag(properties, "classOrder", true, journal);
    order = new TestOrder(lines);
  }

  private static List<String> read(File file) throws IOException {
    List<String> lines = Files.readAllLines(file.toPath(), UTF_8);
    if (!lines.isEmpty() && lines.get(0).startsWith(BYTE_ORDER_MARK)) {
      lines.set(0, lines.get(0).substring(1));
    }
    return lines;
  }

  private static boolean flag(Properties properties, String key, boolean usual, Journal journal) {
    String value = properties.getProperty(key, Boolean.toString(usual)).trim();
    if (value.equals("true") || value.equals("false")) {
      return Boolean.parseBoolean(value);
    }
    journal.note(key + " is taken as " + usual + ", because '" + value + "' is not true or false.");
    return usual;
  }
}
