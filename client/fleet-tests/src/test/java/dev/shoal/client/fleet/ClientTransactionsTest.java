package dev.shoal.client.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.client.Transaction;
import dev.shoal.client.TransactionAbortedException;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.local.v1.AttachRequest;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.node.server.LoopbackFleet;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged client on real nodes in Snapshot mode. */
class ClientTransactionsTest {
  private static LoopbackFleet fleet;
  private static List<Shoal> clients;

  private final Shoal shoal = clients.getFirst();
  private final Cache<String, Long> accounts =
      shoal.cache("account", Codec.strings(), Codec.longs());

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(3, 1, Consistency.CONSISTENCY_SNAPSHOT, directory);
    clients =
        IntStream.range(0, 3)
            .mapToObj(node ->
                Shoal.builder().address("127.0.0.1:" + fleet.node(node).grpcPort()).connect())
            .toList();
  }

  @AfterAll
  static void stop() {
    clients.forEach(Shoal::close);
    fleet.close();
  }

  // The manual shows this, from here to the next blank line.
  private static boolean transfer(Shoal shoal, Cache<String, Long> accounts, long amount) {
    return shoal.transact(transaction -> {
      Map<String, Long> balances = transaction.getAll(accounts, List.of("ada", "bob"));
      if (balances.size() < 2 || balances.get("ada") < amount) {
        return false;
      }
      transaction.put(accounts, "ada", balances.get("ada") - amount);
      transaction.put(accounts, "bob", balances.get("bob") + amount);
      return true;
    });
  }

  @Test
  void theManualsTransferRunFromEveryNodeAtOnceMovesExactlyWhatThereIs() throws IOException {
    shoal.transact(it -> it.put(accounts, "ada", 100L).put(accounts, "bob", 0L));
    clients.forEach(client ->
        await()
            .atMost(Duration.ofMinutes(1))
            .until(() ->
                client.transact(it -> it.getAll(accounts, List.of("ada", "bob")).size() == 2)));

    List<CompletableFuture<Long>> made =
        clients.stream()
            .map(client ->
                CompletableFuture.supplyAsync(
                    () -> IntStream.range(0, 20).filter(i -> transfer(client, accounts, 2)).count(),
                    task -> new Thread(task).start()))
            .toList();

    assertThat(made.stream().mapToLong(CompletableFuture::join).sum()).isEqualTo(50);
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> Long.valueOf(100).equals(accounts.getIfPresent("bob")));
    Path source = Path.of("src/test/java/dev/shoal/client/fleet/ClientTransactionsTest.java");
    Stream<String> example =
        Files.readAllLines(source).stream()
            .dropWhile(line -> !line.contains("// The manual"))
            .skip(1)
            .takeWhile(line -> !line.isEmpty());
    assertThat(Files.readString(Path.of("../../docs/transactions.md")))
        .containsIgnoringWhitespaces(
            String.join("", example.toList()).replace("private static", ""));
  }

  @Test
  void aTransactionSeesItsOwnChangesAndAConflictIsNamed() {
    shoal.transact(it -> it.put(accounts, "eve", 1L).put(accounts, "joe", 1L));
    Transaction slow = shoal.transaction();
    assertThat(slow.get(accounts, "eve")).isOne();
    slow.put(accounts, "kim", 2L).delete(accounts, "joe");
    assertThat(slow.getAll(accounts, List.of("joe", "kim"))).isEqualTo(Map.of("kim", 2L));

    accounts.set("eve", 3L);

    assertThat(slow.get(accounts, "eve")).isOne();
    assertThatThrownBy(slow::commit)
        .isInstanceOfSatisfying(
            TransactionAbortedException.class,
            aborted ->
                assertThat(aborted.reason())
                    .isEqualTo(TransactionAbortedException.Reason.CONFLICT));
    assertThat(shoal.transaction().getAll(accounts, List.of("joe", "kim")))
        .isEqualTo(Map.of("joe", 1L));
  }

  @Test
  void laterReadsOfATransactionComeFromSharedMemoryAndKeepToItsSnapshot() throws IOException {
    List<String> keys = IntStream.range(0, 1000).mapToObj(i -> "{bulk}" + i).toList();
    store(keys, 1);
    // A loop counts every call that it serves, so reads that it did not count were not sent.
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> {
          double before = fleet.metric(0, "shoal_node_loop_operations_total")[0];
          boolean whole =
              shoal.transact(it ->
                  keys.stream().allMatch(key -> Long.valueOf(1).equals(it.get(accounts, key))));
          return whole
              && fleet.metric(0, "shoal_node_loop_operations_total")[0] - before
                  < keys.size() / 4.0;
        });
    Transaction open = shoal.transaction();
    assertThat(open.get(accounts, keys.getFirst())).isOne();

    store(keys, 2);

    assertThat(shoal.transact(it -> it.getAll(accounts, keys)).values()).containsOnly(2L);
    assertThat(keys).allMatch(key -> open.get(accounts, key) == 1);
    assertThat(accounts.getIfPresent(keys.getLast())).isEqualTo(2);
  }

  private void store(List<String> keys, long balance) {
    shoal.transact(it -> {
      keys.forEach(key -> it.put(accounts, key, balance));
      return true;
    });
  }

  @Test
  void aNodeInThisModeHidesItsMemoryFromAClientOfTheFirstRelease() {
    ManagedChannel channel = GrpcTransport.channel("127.0.0.1:" + fleet.node(0).grpcPort()).build();
    try {
      assertThatThrownBy(() ->
              SharedMemoryGrpc.newBlockingStub(channel).attach(AttachRequest.getDefaultInstance()))
          .hasMessageContaining("UNIMPLEMENTED");
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void aKeyThatIsReadThroughIsThenPartOfSnapshots() {
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() ->
            accounts
                .get("filled", key -> 7L)
                .equals(shoal.transact(it -> it.get(accounts, "filled"))));
  }

  @Test
  void aCallPastTheLimitOfTheModeIsRefusedByName() {
    Cache<Long, byte[]> blobs = shoal.cache("blob", Codec.longs(), Codec.bytes());
    Transaction large = shoal.transaction();
    IntStream.range(0, 5).forEach(i -> large.put(blobs, (long) i, new byte[1 << 20]));

    assertThatThrownBy(large::commit).hasMessageContaining("4 MiB");
  }
}
