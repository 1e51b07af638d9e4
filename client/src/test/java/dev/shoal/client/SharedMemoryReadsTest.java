package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import dev.shoal.local.v1.GetRestRequest;
import dev.shoal.local.v1.SharedReads;
import dev.shoal.memory.Header;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * One key has different values in the memory and over gRPC, so each read shows which way it went.
 */
@Execution(ExecutionMode.CONCURRENT)
class SharedMemoryReadsTest {
  private static final String FROM_MEMORY = "from memory";
  private static final String BY_GRPC = "by gRPC";

  @TempDir Path directory;

  private FakeSharedMemory memory;
  private FakeFleet fleet;
  private Shoal shoal;
  private Cache<Long, String> titles;

  @BeforeEach
  void start() throws IOException {
    memory = new FakeSharedMemory(directory.resolve("store"));
    memory.put("title:1", FROM_MEMORY, 0);
    fleet = new FakeFleet(0, memory);
    memory.getHandler = fleet::get;
    serveByGrpc("title:1");
    shoal = fleet.client().connect();
    titles = shoal.cache("title", Codec.longs(), Codec.strings());
  }

  @AfterEach
  void stop() {
    shoal.close();
    fleet.close();
  }

  @Test
  void aHitInMemoryMakesNoCallAndIsReportedLater() {
    awaitRead(FROM_MEMORY);
    fleet.gets.clear();

    for (int i = 0; i < 99; i++) {
      assertThat(titles.getIfPresent(1L)).isEqualTo(FROM_MEMORY);
    }

    assertThat(fleet.gets).isEmpty();
    await().until(() -> memory.reports.stream().mapToLong(SharedReads::getKeys).sum() == 100);
  }

  @Test
  void aBatchAsksOnlyForWhatTheMemoryLacksAndKeepsItsOrder() {
    serveByGrpc("title:2");
    awaitRead(FROM_MEMORY);

    assertThat(titles.getAllPresent(List.of(2L, 1L, 3L)))
        .containsExactly(entry(2L, BY_GRPC), entry(1L, FROM_MEMORY));

    GetRestRequest call = memory.partialReads.get(0);
    assertThat(call.getRest().getKeysList())
        .extracting(ByteString::toStringUtf8)
        .containsExactly("title:2", "title:3");
    assertThat(call.getFound().getHashesList()).hasSize(1);
  }

  @Test
  void whatIsInMemoryIsStillServedWhileTheNodeDoesNotAnswer() {
    serveByGrpc("title:2");
    awaitRead(FROM_MEMORY);

    fleet.close();

    assertThat(titles.getAllPresent(List.of(1L, 2L))).containsExactly(entry(1L, FROM_MEMORY));
  }

  @Test
  void anExpiredCopyIsNotServed() {
    memory.put("title:2", FROM_MEMORY, 1);
    memory.put("title:3", FROM_MEMORY, -1);
    awaitRead(FROM_MEMORY);

    assertThat(titles.getAllPresent(List.of(2L, 3L))).containsOnlyKeys(3L);
  }

  @Test
  void aLeaseThatRunsOutEndsReadsFromMemory() {
    awaitRead(FROM_MEMORY);

    memory.lapseLeases();
    memory.put("title:2", FROM_MEMORY, 0);
    serveByGrpc("title:2");

    assertThat(titles.getIfPresent(1L)).isEqualTo(BY_GRPC);
    assertThat(titles.getIfPresent(2L)).isEqualTo(BY_GRPC);
  }

  @Test
  void aNewLeaseDoesNotBringBackCopiesFromBeforeALapse() {
    awaitRead(FROM_MEMORY);

    memory.lapseLeases();
    memory.renewLeases();
    memory.put("title:2", FROM_MEMORY, 0);

    assertThat(titles.getIfPresent(1L)).isEqualTo(BY_GRPC);
    assertThat(titles.getIfPresent(2L)).isEqualTo(FROM_MEMORY);
  }

  @Test
  void aStoppedNodesMemoryIsNotReadAndItsSuccessorsIs() {
    awaitRead(FROM_MEMORY);

    memory.stop();
    assertThat(titles.getIfPresent(1L)).isEqualTo(BY_GRPC);

    memory.start();
    memory.put("title:1", "after the restart", 0);
    awaitRead("after the restart");
  }

  @Test
  void memoryInAnotherFormatIsNotRead() {
    memory.setFormat(Header.FORMAT + 1);
    assertReadsStayOnGrpc();

    memory.setFormat(Header.FORMAT);
    awaitRead(FROM_MEMORY);
  }

  @Test
  void anotherNodesFileIsNotRead() {
    memory.alteration = answer -> answer.setIncarnation(answer.getIncarnation() + 1);

    assertReadsStayOnGrpc();
  }

  @Test
  void theMemoryOfANodeOnAnotherClockIsNotRead() {
    memory.alteration = answer -> answer.setNanos(answer.getNanos() + TimeUnit.DAYS.toNanos(1));

    assertReadsStayOnGrpc();
  }

  @Test
  void readsGoByGrpcWhereTheFileIsNotMounted() {
    memory.alteration = answer -> answer.setPath(directory.resolve("absent").toString());

    assertReadsStayOnGrpc();
  }

  @Test
  void aClientWithSharedMemoryTurnedOffNeverAsksForIt() {
    try (Shoal plain = fleet.client().sharedMemory(false).connect()) {
      Cache<Long, String> cache = plain.cache("title", Codec.longs(), Codec.strings());
      for (int i = 0; i < 20; i++) {
        assertThat(cache.getIfPresent(1L)).isEqualTo(BY_GRPC);
      }
    }

    assertThat(memory.attachments).hasValue(0);
  }

  /** A client asks again only while it has no memory, so a third request shows a refusal. */
  private void assertReadsStayOnGrpc() {
    await()
        .until(() -> {
          assertThat(titles.getIfPresent(1L)).isEqualTo(BY_GRPC);
          return memory.attachments.get() >= 3;
        });
  }

  private void awaitRead(String expected) {
    await().until(() -> expected.equals(titles.getIfPresent(1L)));
  }

  private void serveByGrpc(String key) {
    fleet.values.put(key, Value.newBuilder().setData(ByteString.copyFromUtf8(BY_GRPC)).build());
  }

  private static ConditionFactory await() {
    return Awaitility.await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofMinutes(1));
  }
}
