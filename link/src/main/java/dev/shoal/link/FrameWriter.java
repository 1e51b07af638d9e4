package dev.shoal.link;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.MessageLite;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Encodes frames into a buffer of fixed size, and passes the bytes on whenever it is full or
 * flushed. It must not be used again after its output has thrown.
 */
public final class FrameWriter {
  /** Takes encoded bytes, which are valid only during the call. */
  @FunctionalInterface
  public interface Output {
    void accept(byte[] bytes, int offset, int length) throws IOException;
  }

  private static final int BUFFER_BYTES = 16 << 10;

  private final CodedOutputStream encoder;

  public FrameWriter(Output output) {
    OutputStream stream =
        new OutputStream() {
          @Override
          public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            output.accept(bytes, offset, length);
          }
        };
    encoder = CodedOutputStream.newInstance(stream, BUFFER_BYTES);
  }

  public void write(int id, int kind, MessageLite body) throws IOException {
    encoder.writeFixed32NoTag(body.getSerializedSize());
    encoder.writeFixed32NoTag(id);
    encoder.writeRawByte((byte) kind);
    body.writeTo(encoder);
  }

  public void flush() throws IOException {
    encoder.flush();
  }
}
