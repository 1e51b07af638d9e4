package dev.shoal.frontend.memcached;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.AtomicUpdates.Decision;
import dev.shoal.frontend.api.AtomicUpdates.Versioned;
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
                    .touch(command.key(), command.number('T', 0), command.has('c'))
                    .thenCompose(touched ->
                        touched.hasValue()
                            ? completedFuture(touched)
                            : read(command, command.has('N')))
                : completedFuture(read))
        .thenApply(read -> {
          if (!read.hasValue() || !command.has('T')) {
            operations.stats().countRead(read);
          }
          if (read.hasValue() || !command.has('N')) {
            return read.hasValue() ? reply.item(read, "") : reply.status("EN");
          }
          Value empty = Value.newBuilder().setExpiresAt(expiresAt(command, 'N')).build();
          // A client that must load the value but got no lease has its fill refused.
          long lease = read.getLease() == 0 ? MemcachedOperations.UNMATCHABLE_CAS : read.getLease();
          String mark = read.getOutcome() == Outcome.OUTCOME_FILLING ? " Z" : " W";
          return reply.item(read.toBuilder().setValue(empty).setVersion(lease).build(), mark);
        });
  }

  private CompletableFuture<ByteString> set(Meta command, MetaReply reply) {
    return store(command)
        .thenCompose(stored ->
            switch (stored.result()) {
              case STORED ->
                  withVersion(
                          command,
                          Value.newBuilder().setData(command.data()).build(),
                          stored.version())
                      .thenApply(item -> reply.item(item, ""));
              case NOT_STORED -> completedFuture(reply.status("NS"));
              case EXISTS -> completedFuture(reply.status("EX"));
              case NOT_FOUND -> completedFuture(reply.status("NF"));
            });
  }

  private CompletableFuture<Versioned<Result>> store(Meta command) {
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
      return operations
          .update(command.key(), read -> extend(command, store, read))
          .thenApply(stored -> counted(mode, stored));
    }
    if (mode != Mode.CAS) {
      return operations.store(store);
    }
    // The CAS value may be a fill lease or a version. It is tried as a lease first, because a
    // compare-and-set of an absent key would cancel the lease.
    return endLease(command, LeasedKey.newBuilder().setValue(operations.valueOf(store)))
        .thenCompose(filled ->
            filled
                ? completedFuture(counted(mode, new Versioned<>(Result.STORED, 0)))
                : swap(store));
  }

  /**
   * Runs a compare-and-set only if the key is present. On an absent key it would count as a write,
   * so a refused fill would cancel the next client's fill lease too.
   */
  private CompletableFuture<Versioned<Result>> swap(MemcachedCommand.Store store) {
    return operations
        .read(store.key(), false)
        .thenCompose(read ->
            read.hasValue()
                ? operations.store(store)
                : completedFuture(counted(Mode.CAS, new Versioned<>(Result.NOT_FOUND, 0))));
  }

  private Versioned<Result> counted(Mode mode, Versioned<Result> stored) {
    operations.stats().countStore(mode, stored.result());
    return stored;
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
          return operations
              .deleteVersion(command.key(), command.number('C', 0))
              .thenApply(
                  result -> result == Result.STORED ? "HD" : result == Result.EXISTS ? "EX" : "NF");
        });
  }

  private CompletableFuture<ByteString> arithmetic(Meta command, MetaReply reply) {
    return operations
        .update(command.key(), read -> decideArithmetic(command, read))
        .thenCompose(counted -> {
          ArithmeticResult result = counted.result();
          operations.stats().countArithmetic(countsDown(command), !result.code().equals("NF"));
          return result.code().equals("HD")
              ? withVersion(command, result.value(), counted.version())
                  .thenApply(item -> reply.item(item, ""))
              : completedFuture(reply.status(result.code()));
        });
  }

  private static boolean countsDown(Meta command) {
    return command.mode('I') == 'D' || command.mode('I') == '-';
  }

  private Decision<ArithmeticResult> decideArithmetic(Meta command, GetResult read) {
    if (read.hasValue() ? isAnotherVersion(command, read) : !command.has('N')) {
      return new Decision<>(
          new ArithmeticResult(read.hasValue() ? "EX" : "NF", read.getValue()), null);
    }

    long number =
        read.hasValue()
            ? AtomicUpdates.sum(read.getValue(), command.number('D', 1), countsDown(command))
            : command.number('J', 0);
    Value.Builder value = read.getValue().toBuilder();
    if (command.has('T') || !read.hasValue()) {
      value =
          operations
              .withExpiry(read.getValue(), command.number(command.has('T') ? 'T' : 'N', 0))
              .toBuilder();
    }
    value.setData(ByteString.copyFromUtf8(Long.toUnsignedString(number)));
    return new Decision<>(new ArithmeticResult("HD", value.build()), value.build());
  }

  /** Adds the version to a written value, if the client asked for it. */
  private CompletableFuture<GetResult> withVersion(
      Meta command, Value written, long reportedVersion) {
    GetResult.Builder item = GetResult.newBuilder().setValue(written);
    return command.has('c')
        ? operations
            .casAfterWrite(command.key(), written.getData(), reportedVersion)
            .thenApply(version -> item.setVersion(version).build())
        : completedFuture(item.build());
  }

  private CompletableFuture<Boolean> endLease(Meta command, LeasedKey.Builder entry) {
    entry.setKey(command.key()).setLease(command.number('C', 0));
    return operations
        .cache()
        .fill(FillRequest.newBuilder().setContext(operations.context()).addEntries(entry).build())
        .thenApply(response -> response.getStored(0));
  }

  private CompletableFuture<GetResult> read(Meta command, boolean lease) {
    return operations.read(command.key(), lease);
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
        mode == Mode.ADD ? 0 : command.number('C', 0),
        command.data());
  }
}
