package dev.witness.javac;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.Set;
import java.util.TreeSet;

/**
 * Reads and writes the JSON that Java and the core exchange. Every field is always present, with
 * null for no value, so a field that only one side knows is an error.
 */
public final class Json {
  private static final Gson GSON = new GsonBuilder().serializeNulls().create();

  private Json() {}

  /** Converts a value to JSON, with its null fields. */
  public static JsonElement of(Object value) {
    return GSON.toJsonTree(value);
  }

  /**
   * Reads a value. Gson passes over missing fields, unknown fields and unknown enum constants, so
   * the value is converted back and compared with what was sent.
   *
   * @throws JsonParseException if the two differ
   */
  public static <T> T read(String json, Class<T> type) {
    JsonElement sent = JsonParser.parseString(json);
    T value = GSON.fromJson(sent, type);
    requireSame(type.getSimpleName(), sent, of(value));
    return value;
  }

  private static void requireSame(String path, JsonElement sent, JsonElement kept) {
    if (sent == null || kept == null) {
      throw new JsonParseException(path + (sent == null ? " is missing" : " is unknown"));
    } else if (sent.isJsonObject() && kept.isJsonObject()) {
      Set<String> names = new TreeSet<>(sent.getAsJsonObject().keySet());
      names.addAll(kept.getAsJsonObject().keySet());
      for (String name : names) {
        requireSame(
            path + "." + name, sent.getAsJsonObject().get(name), kept.getAsJsonObject().get(name));
      }
    } else if (sent.isJsonArray() && kept.isJsonArray()) {
      for (int i = 0; i < sent.getAsJsonArray().size(); i++) {
        requireSame(path, sent.getAsJsonArray().get(i), kept.getAsJsonArray().get(i));
      }
    } else if (!sent.equals(kept)) {
      throw new JsonParseException(path + " cannot be " + sent);
    }
  }
}
