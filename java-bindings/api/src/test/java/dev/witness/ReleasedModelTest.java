package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;

/** A model that release 0.1.0 trained still opens, and gives the probabilities that it gave. */
@EnabledOnJre(value = JRE.JAVA_17, disabledReason = Snapshots.NEEDS_JDK_17)
class ReleasedModelTest {
  private static final Path RELEASED = Path.of("src/test/released/model");

  /** The operators of that release. Further mutants would change the features of these. */
  private static final String OPERATORS = "AOR,LOR,SOR,ORU,ROR,COR,LVR,STD,EVR,JUMPS";

  private static final int VERSION_OFFSET = 8;
  private static final int BODY_OFFSET = 16;

  @TempDir Path folder;

  /**
   * The model remembers the outcomes of {@code stock}, and has never seen {@code example}. The
   * mutants' probabilities need its calibration, and the explanations its typical rows.
   */
  @Test
  void format2WithAProjectModel() throws IOException {
    Fixture fixture = predict(trained(), 2);
    probabilities(fixture)
        .add("explanations.txt", SnapshotText.explanations(fixture))
        .checkPromise(RELEASED.resolve("format-2"));
  }

  /** Format 2 starts with the general model as a whole file of format 1, after its length. */
  @Test
  void format1() throws IOException {
    byte[] file = trained();
    // bincode writes a length of this size as a marker byte and four bytes.
    int length = littleEndian(file, BODY_OFFSET + 1);
    int start = BODY_OFFSET + 1 + Integer.BYTES;
    probabilities(predict(Arrays.copyOfRange(file, start, start + length), 1))
        .checkPromise(RELEASED.resolve("format-1"));
  }

  private static byte[] trained() throws IOException {
    return Files.readAllBytes(RELEASED.resolve("trained.model"));
  }

  private Fixture predict(byte[] model, int format) throws IOException {
    assertThat(littleEndian(model, VERSION_OFFSET)).isEqualTo(format);
    Fixture fixture = Fixture.copyOf("stock", folder).add("example");
    Files.write(folder.resolve("witness.model"), model);
    fixture.predict("mutators", OPERATORS);
    return fixture;
  }

  private static Snapshots probabilities(Fixture fixture) throws IOException {
    return new Snapshots()
        .add("mutants.txt", SnapshotText.rows(fixture, "mutants", "status", "killProbability"))
        .add("pairs.txt", SnapshotText.rows(fixture, "kill-matrix", "test", "probability"));
  }

  private static int littleEndian(byte[] bytes, int offset) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(offset);
  }
}
