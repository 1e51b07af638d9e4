package dev.shoal.frontend.memcached;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.AtomicUpdates.Decision;
import dev.shoal.frontend.memcached.BinaryRequest.ErrorStatus;
import dev.shoal.frontend.memcached.MemcachedCommand.Mode;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs the binary requests of one connection. A failure of the cache becomes an error response. */
record BinaryCommandRunner(MemcachedOperations operations) {
  /** The expiry with which an increment or a decrement asks that an absent key stay absent. */
  private static final long DO_NOT_CREATE = 0xffff_ffffL;

  /** The outcome of an increment or a decrement, which is either a refusal or the new number. */
  private record Count(@Nullable ErrorStatus refusal, long number, boolean found) {}

  CompletableFuture<ByteString> getAll(List<BinaryRequest> gets) {
    return operations
        .get(Lists.transform(gets, BinaryRequest::key))
        .handle((items, failure) -> {
          List<ByteString> responses = new ArrayList<>(gets.size());
          for (int i = 0; i < gets.size(); i++) {
            responses.add(
                failure == null ? gets.get(i).item(items.get(i)) : failed(gets.get(i), failure));
          }
          return ByteString.copyFrom(responses);
        });
  }

  CompletableFuture<ByteString> run(BinaryRequest request) {
    CompletableFuture<ByteString> response =
        switch (request.opcode()) {
          case SET -> store(request, Mode.SET);
          case ADD -> store(request, Mode.ADD);
          case REPLACE -> store(request, Mode.REPLACE);
          case APPEND -> store(request, Mode.APPEND);
          case PREPEND -> store(request, Mode.PREPEND);
          case DELETE -> delete(request);
          case INCREMENT, DECREMENT -> count(request);
          case TOUCH, GET_AND_TOUCH, GET_AND_TOUCH_WITH_KEY ->
              operations.touch(request.key(), request.extraInt(0), true).thenApply(request::item);
          case FLUSH ->
              operations
                  .flush(request.extras().isEmpty() ? 0 : request.extraInt(0))
                  .thenApply(done -> request.success());
          case STAT -> completedFuture(stats(request));
          case VERSION ->
              completedFuture(request.success(0, ByteString.copyFromUtf8(MemcachedStats.VERSION)));
          case NOOP -> completedFuture(request.success());
          case GET, GET_WITH_KEY, QUIT, UNKNOWN ->
              throw new IllegalArgumentException(
                  request.opcode() + " is for the session to handle");
        };
    return response.exceptionally(failure -> failed(request, failure));
  }

  private CompletableFuture<ByteString> store(BinaryRequest request, Mode asked) {
    boolean extending = asked == Mode.APPEND || asked == Mode.PREPEND;
    Mode mode = request.cas() == 0 || extending ? asked : Mode.CAS;
    ByteString data = request.value();
    if (data == null) {
      CompletableFuture<?> removed =
          mode == Mode.SET ? operations.refuseOversizedSet(request.key()) : completedFuture(true);
      return removed.thenApply(done -> request.error(ErrorStatus.TOO_LARGE));
    }
    int flags = extending ? 0 : (int) request.extraInt(0);
    long expiry = extending ? 0 : request.extraInt(Integer.BYTES);
    return operations
        .store(new MemcachedCommand.Store(mode, request.key(), flags, expiry, request.cas(), data))
        .thenCompose(stored ->
            switch (stored.result()) {
              case STORED -> written(request, data, stored.version(), ByteString.EMPTY);
              case EXISTS -> completedFuture(request.error(ErrorStatus.EXISTS));
              case NOT_FOUND -> completedFuture(request.error(ErrorStatus.NOT_FOUND));
              case NOT_STORED ->
                  completedFuture(
                      request.error(
                          extending
                              ? ErrorStatus.NOT_STORED
                              : mode == Mode.ADD ? ErrorStatus.EXISTS : ErrorStatus.NOT_FOUND));
            });
  }

  private CompletableFuture<ByteString> delete(BinaryRequest request) {
    if (request.cas() == 0) {
      return operations
          .delete(request.key())
          .thenApply(existed -> existed ? request.success() : request.error(ErrorStatus.NOT_FOUND));
    }
    return operations
        .deleteVersion(request.key(), request.cas())
        .thenApply(result ->
            switch (result) {
              case STORED -> request.success();
              case EXISTS -> request.error(ErrorStatus.EXISTS);
              case NOT_FOUND, NOT_STORED -> request.error(ErrorStatus.NOT_FOUND);
            });
  }

  private CompletableFuture<ByteString> count(BinaryRequest request) {
    boolean down = request.opcode() == BinaryOpcode.DECREMENT;
    return operations
        .update(request.key(), read -> decideCount(request, down, read))
        .thenCompose(counted -> {
          Count count = counted.result();
          operations.stats().countArithmetic(down, count.found());
          return count.refusal() != null
              ? completedFuture(request.error(count.refusal()))
              : written(
                  request,
                  digits(count.number()),
                  counted.version(),
                  ByteString.copyFrom(Longs.toByteArray(count.number())));
        });
  }

  /** The extras are the amount, the number for an absent key, and that key's expiry. */
  private Decision<Count> decideCount(BinaryRequest request, boolean down, GetResult read) {
    long expiry = request.extraInt(2 * Long.BYTES);
    if (!read.hasValue() && expiry == DO_NOT_CREATE) {
      return new Decision<>(new Count(ErrorStatus.NOT_FOUND, 0, false), null);
    } else if (read.hasValue() && request.cas() != 0 && request.cas() != read.getVersion()) {
      return new Decision<>(new Count(ErrorStatus.EXISTS, 0, true), null);
    }
    long number =
        read.hasValue()
            ? AtomicUpdates.sum(read.getValue(), request.extraLong(0), down)
            : request.extraLong(Long.BYTES);
    Value old =
        read.hasValue()
            ? read.getValue()
            : operations.withExpiry(Value.getDefaultInstance(), expiry);
    return new Decision<>(
        new Count(null, number, read.hasValue()), old.toBuilder().setData(digits(number)).build());
  }

  private CompletableFuture<ByteString> written(
      BinaryRequest request, ByteString data, long reportedVersion, ByteString body) {
    return BinaryOpcode.isQuiet(request.code())
        ? completedFuture(ByteString.EMPTY)
        : operations
            .casAfterWrite(request.key(), data, reportedVersion)
            .thenApply(cas -> request.success(cas, body));
  }

  private ByteString stats(BinaryRequest request) {
    String group = request.key().toStringUtf8();
    if (group.equals("reset")) {
      operations.stats().reset();
      return request.success();
    }
    Map<String, Object> stats = operations.stats().group(group);
    if (stats == null) {
      return request.error(ErrorStatus.NOT_FOUND);
    }
    List<ByteString> packets = new ArrayList<>();
    stats.forEach((name, figure) -> packets.add(request.stat(name, figure)));
    return ByteString.copyFrom(packets).concat(request.success());
  }

  private static ByteString digits(long number) {
    return ByteString.copyFromUtf8(Long.toUnsignedString(number));
  }

  private static ByteString failed(BinaryRequest request, Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String cause = Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
    return switch (status.getCode()) {
      case FAILED_PRECONDITION -> request.error(ErrorStatus.NOT_A_NUMBER);
      case INVALID_ARGUMENT -> request.error(ErrorStatus.TOO_LARGE, cause);
      default -> request.error(ErrorStatus.TEMPORARY_FAILURE, cause);
    };
  }
}
