package dev.shoal.frontend.memcached;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.AtomicUpdates.Decision;
import dev.shoal.frontend.memcached.MemcachedCommand.Meta;
import dev.shoal.frontend.memcached.MemcachedCommand.Mode;
import dev.shoal.frontend.memcached.MemcachedOperations.Result;
import java.util.concurrent.CompletableFuture;

/**
 * Runs meta commands, and maps memcached's stampede protection onto fill leases.
 *
 * <p>An {@code mg} with the N flag that misses asks for the key's fill lease. The client that gets
 * it sees the W flag, with the lease as its CAS value, and the other clients see Z. An {@code ms}
 * that passes this CAS value in its C flag is the fill, and is refused if the key was written in
 * between. Shoal never serves a stale value, so {@code md} with the I flag (mark as stale) simply
 * deletes.
 */
record MetaCommandRunner(MemcachedOperations operations) {
  /**
   * The CAS value for a client that must load the value but got no lease. No real lease or version
   * is this small, so its fill is refused.
   */
  private static final long NO_LEASE_CAS = 1;

  private record ArithmeticResult(String code, Value value) {}

  CompletableFuture<ByteString> run(Meta command) {
    MetaReply reply = new MetaReply(command, operations.epochSecond());
    return switch (command.verb()) {
      case "mg" -> get(command, reply);
      case "ms" -> set(command, reply);
      case "md" -> delete(command).thenApply(reply::status);
      default -> arithmetic(command, reply);
    };
  }

  private CompletableFuture<ByteString> get(Meta command, MetaReply reply) {
    // A touch of an absent key counts as a write and would cancel the key's fill lease, so only a
    // hit is touched.
    return read(command, command.has('N'))
        .thenCompose(read ->
            read.hasValue() && command.has('T')
                ? operations
                    .touch(command.key(), command.number('T', 0))
                    .thenCompose(touched -> read(command, command.has('N')))
                : completedFuture(read))
        .thenApply(read -> {
          if (read.hasValue() || !command.has('N')) {
            return read.hasValue() ? reply.item(read, "") : reply.status("EN");
          }
          Value empty = Value.newBuilder().setExpiresAt(expiresAt(command, 'N')).build();
          long lease = read.getLease() == 0 ? NO_LEASE_CAS : read.getLease();
          String mark = read.getOutcome() == Outcome.OUTCOME_FILLING ? " Z" : " W";
          return reply.item(read.toBuilder().setValue(empty).setVersion(lease).build(), mark);
        });
  }

  private CompletableFuture<ByteString> set(Meta command, MetaReply reply) {
    return store(command)
        .thenCompose(result ->
            switch (result) {
              case STORED -> stored(command, command.data(), reply);
              case NOT_STORED -> completedFuture(reply.status("NS"));
              case EXISTS -> completedFuture(reply.status("EX"));
              case NOT_FOUND -> completedFuture(reply.status("NF"));
            });
  }

  private CompletableFuture<Result> store(Meta command) {
    Mode mode =
        switch (command.mode('S')) {
          case 'E' -> Mode.ADD;
          case 'A' -> Mode.APPEND;
          case 'P' -> Mode.PREPEND;
          case 'R' -> command.has('C') ? Mode.CAS : Mode.REPLACE;
          default -> command.has('C') ? Mode.CAS : Mode.SET;
        };
    MemcachedCommand.Store store = asStore(command, mode, 'T');
    if (mode == Mode.APPEND || mode == Mode.PREPEND) {
      return operations.update(command.key(), read -> extend(command, store, read));
    }
    if (mode != Mode.CAS) {
      return operations.store(store);
    }
    // The CAS value may be a fill lease or a version. It is tried as a lease first, because a
    // compare-and-set of an absent key would cancel the lease.
    return endLease(command, LeasedKey.newBuilder().setValue(operations.valueOf(store)))
        .thenCompose(filled -> filled ? completedFuture(Result.STORED) : swap(store));
  }

  /**
   * Runs a compare-and-set only if the key is present. On an absent key it would count as a write,
   * so a refused fill would cancel the next client's fill lease too.
   */
  private CompletableFuture<Result> swap(MemcachedCommand.Store store) {
    return operations
        .cache()
        .get(GetRequest.newBuilder().addKeys(store.key()).build())
        .thenCompose(response ->
            response.getResults(0).hasValue()
                ? operations.store(store)
                : completedFuture(Result.NOT_FOUND));
  }

  private Decision<Result> extend(Meta command, MemcachedCommand.Store store, GetResult read) {
    if (!read.hasValue() && command.has('N')) {
      return operations.decide(asStore(command, Mode.ADD, 'N'), read);
    }
    return isAnotherVersion(command, read)
        ? new Decision<>(Result.EXISTS, null)
        : operations.decide(store, read);
  }

  private CompletableFuture<String> delete(Meta command) {
    if (!command.has('C')) {
      return operations.delete(command.key()).thenApply(existed -> existed ? "HD" : "NF");
    }
    return read(command, false)
        .thenCompose(read -> {
          if (!read.hasValue()) {
            return endLease(command, LeasedKey.newBuilder()).thenApply(ended -> "NF");
          }
          if (isAnotherVersion(command, read)) {
            return completedFuture("EX");
          }
          var swap = CompareAndSetRequest.newBuilder().setKey(command.key());
          return operations
              .cache()
              .compareAndSet(swap.setExpectedVersion(read.getVersion()).build())
              .thenApply(done -> done.getApplied() ? "HD" : "EX");
        });
  }

  private CompletableFuture<ByteString> arithmetic(Meta command, MetaReply reply) {
    return operations
        .update(command.key(), read -> decideArithmetic(command, read))
        .thenCompose(counted ->
            counted.code().equals("HD")
                ? withVersion(command, counted.value()).thenApply(item -> reply.item(item, ""))
                : completedFuture(reply.status(counted.code())));
  }

  private Decision<ArithmeticResult> decideArithmetic(Meta command, GetResult read) {
    if (read.hasValue() ? isAnotherVersion(command, read) : !command.has('N')) {
      return new Decision<>(
          new ArithmeticResult(read.hasValue() ? "EX" : "NF", read.getValue()), null);
    }
    boolean down = command.mode('I') == 'D' || command.mode('I') == '-';
    long number =
        read.hasValue()
            ? AtomicUpdates.sum(read.getValue(), command.number('D', 1), down)
            : command.number('J', 0);
    Value.Builder value = read.getValue().toBuilder();
    if (command.has('T') || !read.hasValue()) {
      value.setExpiresAt(expiresAt(command, command.has('T') ? 'T' : 'N'));
    }
    value.setData(ByteString.copyFromUtf8(Long.toUnsignedString(number)));
    return new Decision<>(new ArithmeticResult("HD", value.build()), value.build());
  }

  private CompletableFuture<ByteString> stored(Meta command, ByteString data, MetaReply reply) {
    return withVersion(command, Value.newBuilder().setData(data).build())
        .thenApply(item -> reply.item(item, ""));
  }

  /**
   * Adds the version to a written value, if the client asked for it. A write does not return its
   * version, so the key is read back. The version is 0 if the data has changed since.
   */
  private CompletableFuture<GetResult> withVersion(Meta command, Value written) {
    GetResult.Builder item = GetResult.newBuilder().setValue(written);
    if (!command.has('c')) {
      return completedFuture(item.build());
    }
    return read(command, false)
        .thenApply(read -> {
          boolean same = read.getValue().getData().equals(written.getData());
          return item.setVersion(same ? read.getVersion() : 0).build();
        });
  }

  private CompletableFuture<Boolean> endLease(Meta command, LeasedKey.Builder entry) {
    entry.setKey(command.key()).setLease(command.number('C', 0));
    return operations
        .cache()
        .fill(FillRequest.newBuilder().addEntries(entry).build())
        .thenApply(response -> response.getStored(0));
  }

  private CompletableFuture<GetResult> read(Meta command, boolean lease) {
    return operations
        .cache()
        .get(GetRequest.newBuilder().addKeys(command.key()).setLease(lease).build())
        .thenApply(response -> response.getResults(0));
  }

  private int expiresAt(Meta command, char flag) {
    return operations.expiresAt(command.number(flag, 0));
  }

  private static boolean isAnotherVersion(Meta command, GetResult read) {
    return read.hasValue() && command.has('C') && command.number('C', 0) != read.getVersion();
  }

  private static MemcachedCommand.Store asStore(Meta command, Mode mode, char expiryFlag) {
    return new MemcachedCommand.Store(
        mode,
        command.key(),
        (int) command.number('F', 0),
        command.number(expiryFlag, 0),
        command.number('C', 0),
        command.data());
  }
}
