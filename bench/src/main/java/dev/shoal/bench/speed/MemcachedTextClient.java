package dev.shoal.bench.speed;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** A memcached connection that costs as little as it can, and fails unless every key hits. */
final class MemcachedTextClient implements AutoCloseable {
  private static final byte[] GET = bytes("get");
  private static final byte[] SET = bytes("set");
  private static final byte[] CRLF = bytes("\r\n");
  private static final byte[] SET_TAIL =
      bytes(
          " 0 0 "
              + ZipfWorkload.VALUE_BYTES
              + "\r\n"
              + "v".repeat(ZipfWorkload.VALUE_BYTES)
              + "\r\n");
  private static final int HIT_BYTES =
      "VALUE  0 100\r\n\r\n".length() + ZipfWorkload.KEY_BYTES + ZipfWorkload.VALUE_BYTES;
  private static final int STORED_BYTES = "STORED\r\n".length();
  private static final int LAST_WORD = 'D' << 16 | '\r' << 8 | '\n';

  final SocketChannel channel;

  /** The time at which the call in progress was scheduled, by {@link System#nanoTime}. */
  long dueAtNanos;

  private final byte[] key =
      bytes(" " + ZipfWorkload.NAMESPACE + ":" + "0".repeat(ZipfWorkload.DIGITS));
  private final ByteBuffer out = ByteBuffer.allocateDirect(32 << 10);
  private final ByteBuffer in = ByteBuffer.allocateDirect(16 << 10);
  private int expectedBytes;
  private boolean pipelined;

  MemcachedTextClient(InetSocketAddress address) throws IOException {
    channel = SocketChannel.open(address).setOption(StandardSocketOptions.TCP_NODELAY, true);
  }

  /** Stores the keys from {@code first} up to {@code end}, many to a packet. */
  static void load(ServerProcess server, int first, int end) throws IOException {
    try (MemcachedTextClient client = new MemcachedTextClient(server.address())) {
      client.pipelined = true;
      for (int key = first; key < end; key++) {
        client.addSet(key);
        if (key % 200 == 0 || key == end - 1) {
          client.exchange();
        }
      }
    }
  }

  void addGet(ZipfWorkload workload, int firstDraw, int keys) {
    out.put(GET);
    for (int i = 0; i < keys; i++) {
      addKey(workload.key(firstDraw + i));
    }
    out.put(CRLF);
    expectedBytes += keys * HIT_BYTES + "END\r\n".length();
  }

  void addSet(int number) {
    out.put(SET);
    addKey(number);
    out.put(SET_TAIL);
    expectedBytes += STORED_BYTES;
  }

  void send() throws IOException {
    for (out.flip(); out.hasRemaining(); ) {
      channel.write(out);
    }
    out.clear();
  }

  /** Sends the request and waits for the whole answer. The channel must be in blocking mode. */
  void exchange() throws IOException {
    send();
    while (!receive()) {
      Thread.onSpinWait();
    }
  }

  /** Reads once, and returns whether the answer is whole. */
  boolean receive() throws IOException {
    boolean closed = channel.read(in) < 0;
    int got = in.position();
    // The last lines END and STORED both end in "D\r\n", which no value does.
    boolean ended = got > 3 && (in.getInt(got - 4) & 0xffffff) == LAST_WORD;
    if (closed
        || got > expectedBytes
        || (ended != (got == expectedBytes) && !(pipelined && ended))) {
      throw new IOException(
          "a key missed or a call failed: " + US_ASCII.decode(in.flip().limit(Math.min(got, 200))));
    }
    if (got < expectedBytes) {
      return false;
    }
    in.clear();
    expectedBytes = 0;
    return true;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private void addKey(int number) {
    ZipfWorkload.writeDigits(number, key, key.length - ZipfWorkload.DIGITS);
    out.put(key);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(US_ASCII);
  }
}
