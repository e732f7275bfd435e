package dev.witness;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import dev.witness.javac.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Tells whether the variables and files that the last verify's tests read are as they were. The
 * core leaves their names in the work directory, and this class keeps one digest of them all beside
 * it.
 */
final class LastReads {
  private final Project project;
  private final Path names;
  private final Path seal;

  /** The twin of Rust's {@code witness_engine::last_reads::Listed}. All paths are absolute. */
  private static final class Listed {
    boolean isComplete;
    boolean listsVariables;
    boolean readsAllVariables;
    List<String> variables;
    List<String> contents;
    List<String> presences;
    List<String> listings;
  }

  LastReads(Project project) {
    this.project = project;
    names = project.workDirectory().resolve("reads.json");
    seal = project.workDirectory().resolve("reads.digest");
  }

  /** Records the present state. If that fails, the state counts as changed from now on. */
  void seal() {
    try {
      Files.deleteIfExists(seal);
      if (Files.exists(names)) {
        Files.writeString(seal, digest());
      }
    } catch (IOException | JsonParseException unsealed) {
      return;
    }
  }

  boolean areUnchanged() {
    try {
      return !Files.exists(names) || Files.readString(seal).equals(digest());
    } catch (IOException | JsonParseException unknown) {
      return false;
    }
  }

  private String digest() throws IOException {
    Listed listed = Json.read(Files.readString(names), Listed.class);
    if (listed == null || !listed.isComplete) {
      throw new IOException("The reads were not all noted");
    }
    List<Object> state = new ArrayList<>();
    JsonObject described = project.toJson(Core.Needs.FOLDERS);
    state.add(variables(listed, described));
    for (JsonElement suite : described.getAsJsonArray("moreSuites")) {
      state.add(variables(listed, suite.getAsJsonObject()));
    }
    for (String file : listed.presences) {
      state.add(Files.isDirectory(Path.of(file)) + " " + Files.exists(Path.of(file)));
    }
    for (String folder : listed.listings) {
      String[] entries = Path.of(folder).toFile().list();
      state.add(
          entries == null ? null : Arrays.toString(Arrays.stream(entries).sorted().toArray()));
    }
    for (String file : listed.contents) {
      state.add(Files.isRegularFile(Path.of(file)) ? content(Path.of(file)) : null);
    }
    return text(sha256().digest(state.toString().getBytes(StandardCharsets.UTF_8)));
  }

  private static Map<String, String> variables(Listed listed, JsonObject suite) {
    boolean ignoresCase = System.getProperty("os.name").startsWith("Windows");
    Map<String, String> all = new TreeMap<>(ignoresCase ? String.CASE_INSENSITIVE_ORDER : null);
    all.putAll(System.getenv());
    suite.getAsJsonArray("removedEnvironment").forEach(name -> all.remove(name.getAsString()));
    for (Map.Entry<String, JsonElement> set : suite.getAsJsonObject("environment").entrySet()) {
      all.put(set.getKey(), set.getValue().getAsString());
    }
    if (listed.readsAllVariables) {
      return all;
    }
    Map<String, String> read = new TreeMap<>();
    if (listed.listsVariables) {
      all.keySet().forEach(name -> read.put(name, ""));
    }
    listed.variables.forEach(name -> read.put(name, all.get(name)));
    return read;
  }

  private static String content(Path file) throws IOException {
    MessageDigest digest = sha256();
    try (InputStream in = Files.newInputStream(file)) {
      in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    }
    return text(digest.digest());
  }

  private static String text(byte[] digest) {
    return new BigInteger(1, digest).toString(16);
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException everyJvmHasIt) {
      throw new AssertionError(everyJvmHasIt);
    }
  }
}
