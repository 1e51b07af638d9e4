package dev.shoal.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/**
 * The items in a copy of a released node's memory.
 *
 * @param nanos the monotonic clock just before the copy, when the node's leases were live
 */
record StoreFileSample(long nanos, List<SampleItem> items) {
  static final String MEMORY = "store.gz";
  static final String CONTENTS = "store.json";

  /** An item whose value follows from its key and its length. */
  record SampleItem(String key, int length, int flags, int expiresAt) {
    byte[] value() {
      StringBuilder value = new StringBuilder();
      IntStream.range(0, length).forEach(i -> value.append((char) ('!' + (key.length() + i) % 89)));
      return value.toString().getBytes(UTF_8);
    }
  }

  /** Stores items of every shape in a fleet of one node, and copies that node's memory. */
  static void record(SampledFleet fleet, ReleaseBaseline baseline) throws IOException {
    List<SampleItem> items = new ArrayList<>();
    // The longer values are split into one or more pieces.
    for (int length : new int[] {0, 1, 100, 2035, 2036, 2037, 40_000}) {
      for (int flags : new int[] {0, 0x12345678}) {
        for (int expiresAt : new int[] {0, Integer.MAX_VALUE}) {
          int number = items.size();
          String form = List.of("plain-%d", "item:%d", "{user:%d}:cart").get(number % 3);
          items.add(
              new SampleItem(
                  form.formatted(number) + "x".repeat(number), length, flags, expiresAt));
        }
      }
    }
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), fleet.memcachedPort())) {
      OutputStream out = socket.getOutputStream();
      BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      for (SampleItem item : items) {
        out.write(
            "set %s %d %d %d\r\n%s\r\n"
                .formatted(
                    item.key,
                    item.flags,
                    item.expiresAt,
                    item.length,
                    new String(item.value(), UTF_8))
                .getBytes(UTF_8));
        assertThat(in.readLine()).isEqualTo("STORED");
      }
    }
    StoreFileSample sample = new StoreFileSample(System.nanoTime(), items);
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(baseline.fixture(MEMORY)))) {
      Files.copy(fleet.storeFile(), out);
    }
    Files.writeString(
        baseline.fixture(CONTENTS), PublicSurface.JSON.writeValueAsString(sample) + "\n");
  }
}
