package dev.shoal.bench.speed;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.shoal.bench.speed.LoadMix.Operation;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** A memcached connection that costs as little as it can, and fails on a malformed answer. */
final class MemcachedTextClient implements AutoCloseable {
  private static final byte[] GET = bytes("get");
  private static final byte[] SET = bytes("set");
  private static final byte[] CRLF = bytes("\r\n");
  private static final byte[] DELETE = bytes("delete");
  private static final int END_BYTES = "END\r\n".length();
  private static final int STORED_BYTES = "STORED\r\n".length();
  private static final int LAST_WORD = 'D' << 16 | '\r' << 8 | '\n';

  final SocketChannel channel;

  /** The time at which the call in progress was scheduled, by {@link System#nanoTime}. */
  long dueAtNanos;

  /** What the call in progress does, its first key, and when it was sent. */
  Operation operation = Operation.GET;

  int firstKey;
  long sentAtNanos;

  /** How many keys of the last whole answer were missing. */
  int missedKeys;

  private final byte[] key;
  private final byte[] setTail;
  private final int hitBytes;
  private final ByteBuffer out = ByteBuffer.allocateDirect(32 << 10);
  private final ByteBuffer in = ByteBuffer.allocateDirect(16 << 10);

  /** The length of the answer if every key hits. */
  private int expectedBytes;

  private boolean pipelined;

  MemcachedTextClient(InetSocketAddress address) throws IOException {
    this(address, LoadMix.STANDARD);
  }

  MemcachedTextClient(InetSocketAddress address, LoadMix mix) throws IOException {
    String prefix = mix.namespace() + ":";
    key = bytes(" " + prefix + "0".repeat(mix.keyBytes() - prefix.length()));
    String sizeAndValue = mix.valueBytes() + "\r\n" + "v".repeat(mix.valueBytes()) + "\r\n";
    setTail = bytes(" 0 " + mix.expirySeconds() + " " + sizeAndValue);
    hitBytes = "VALUE  0 ".length() + mix.keyBytes() + sizeAndValue.length();
    channel = SocketChannel.open(address).setOption(StandardSocketOptions.TCP_NODELAY, true);
  }

  /** Stores the standard mix's keys from {@code first} up to {@code end}, many to a packet. */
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
    begin(Operation.GET, workload.key(firstDraw), GET);
    for (int i = 0; i < keys; i++) {
      addKey(workload.key(firstDraw + i));
    }
    out.put(CRLF);
    expectedBytes += keys * hitBytes + END_BYTES;
  }

  void addSet(int number) {
    begin(Operation.SET, number, SET);
    addKey(number);
    out.put(setTail);
    expectedBytes += STORED_BYTES;
  }

  void addDelete(int number) {
    begin(Operation.DELETE, number, DELETE);
    addKey(number);
    out.put(CRLF);
    expectedBytes += "NOT_FOUND\r\n".length();
  }

  void send() throws IOException {
    for (out.flip(); out.hasRemaining(); ) {
      channel.write(out);
    }
    out.clear();
  }

  /**
   * Sends the request and waits for the whole answer, and fails unless every key hits. The channel
   * must be in blocking mode.
   */
  void exchange() throws IOException {
    send();
    while (!receive()) {
      Thread.onSpinWait();
    }
    if (missedKeys > 0) {
      throw new IOException("a key missed");
    }
  }

  /** Reads once, and returns whether the answer is whole. */
  boolean receive() throws IOException {
    boolean closed = channel.read(in) < 0;
    int got = in.position();
    // The last lines END, STORED, DELETED and NOT_FOUND all end in "D\r\n", which no value does.
    boolean ended = got > 3 && (in.getInt(got - 4) & 0xffffff) == LAST_WORD;
    int absentBytes = expectedBytes - got;
    boolean fits =
        switch (operation) {
          case GET -> absentBytes % hitBytes == 0;
          case SET -> absentBytes == 0;
          case DELETE -> absentBytes == 0 || got == "DELETED\r\n".length();
        };
    if (closed
        || absentBytes < 0
        || isError(got)
        || (ended ? !fits && !pipelined : absentBytes == 0)) {
      throw new IOException(
          "a call failed: "
              + US_ASCII.decode(in.flip().limit(Math.min(got, 200))).toString().strip());
    }
    if (!ended || !fits) {
      return false;
    }
    missedKeys = operation == Operation.GET ? absentBytes / hitBytes : 0;
    in.clear();
    expectedBytes = 0;
    return true;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  /** Whether the answer begins as ERROR, CLIENT_ERROR or SERVER_ERROR does. */
  private boolean isError(int got) {
    int start = got < 2 ? 0 : in.getShort(0);
    return start == ('E' << 8 | 'R') || start == ('C' << 8 | 'L') || start == ('S' << 8 | 'E');
  }

  private void begin(Operation kind, int number, byte[] command) {
    operation = kind;
    firstKey = number;
    out.put(command);
  }

  private void addKey(int number) {
    ZipfWorkload.writeDigits(number, key, key.length - ZipfWorkload.DIGITS);
    out.put(key);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(US_ASCII);
  }
}
