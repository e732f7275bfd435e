package dev.witness.weave;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.tree.LabelNode;

/**
 * Writes the code file, which holds the {@link Operation}s of every method. The core's
 * witness-probe crate needs them to interpret the flow log.
 */
final class CodeFile implements Closeable {
  private final Map<String, Integer> callees = new HashMap<>();
  private final OutputStream file;
  private ByteBuffer out = ByteBuffer.allocate(1 << 16);

  CodeFile(Path path) throws IOException {
    file = Files.newOutputStream(path);
  }

  /** Writes the next methods in the order of their numbers. A method that logs nothing is null. */
  void write(FlowHooks[] methods) throws IOException {
    for (FlowHooks method : methods) {
      room(4).putInt(method == null ? 0 : method.operations.size());
      if (method != null) {
        method.operations.forEach(operation -> write(operation, method.positions));
      }
    }
    file.write(out.array(), 0, out.position());
    out.clear();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void write(Operation operation, Map<LabelNode, Integer> positions) {
    room(7 + 4 * (operation.operands.length + operation.targets.size()));
    out.put((byte) operation.kind).putShort((short) operation.tag);
    out.putShort((short) operation.operands.length).putShort((short) operation.targets.size());
    for (int operand : operation.operands) {
      out.putInt(operand);
    }
    operation.targets.forEach(target -> out.putInt(positions.get(target)));
    if (operation.callee != null) {
      write(operation.callee);
    }
  }

  /** Writes a callee's number, followed by its description if this is its first call. */
  private void write(Operation.Callee callee) {
    int known = callees.size();
    String key = callee.owner + '.' + callee.name + callee.descriptor;
    int number = callees.computeIfAbsent(key, absent -> known);
    room(4).putInt(number);
    if (number == known) {
      for (String text : new String[] {callee.owner, callee.name, callee.descriptor}) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        room(4 + bytes.length).putInt(bytes.length).put(bytes);
      }
      room(5).put((byte) (callee.hasReceiver ? 1 : 0)).putInt(callee.target);
    }
  }

  /** Returns the buffer, grown if needed to take this many more bytes. */
  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
    }
    return out;
  }
}
