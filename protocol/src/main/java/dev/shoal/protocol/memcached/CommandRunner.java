package dev.shoal.protocol.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.cache.CacheApi;
import dev.shoal.protocol.cache.Updates;
import dev.shoal.protocol.cache.Updates.Decision;
import io.grpc.Status;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Carries out commands on the cache, and words the replies. */
final class CommandRunner {
  /** Clients choose their dialect by this. */
  static final String VERSION = "1.6.0-shoal";

  private static final long LONGEST_RELATIVE_EXPIRY = Duration.ofDays(30).toSeconds();
  private static final int LONG_AGO = 1;
  private static final CallContext NO_CONTEXT = CallContext.getDefaultInstance();
  private static final ByteString CRLF = line("");
  private static final ByteString END = line("END");
  private static final ByteString STORED = line("STORED");
  private static final ByteString NOT_STORED = line("NOT_STORED");
  private static final ByteString NOT_FOUND = line("NOT_FOUND");
  private static final ByteString VALUE = ByteString.copyFromUtf8("VALUE ");

  private final CacheApi cache;
  private final Updates updates;
  private final InstantSource clock;

  CommandRunner(CacheApi cache, InstantSource clock) {
    this.cache = cache;
    this.clock = clock;
    updates = new Updates(cache);
  }

  /** The reply's bytes. A failure of the cache is a reply too. */
  CompletableFuture<ByteString> run(Command command) {
    return attempt(command).exceptionally(CommandRunner::error);
  }

  private CompletableFuture<ByteString> attempt(Command command) {
    return switch (command) {
      case Command.Get get -> get(get);
      case Command.GetAndTouch(Command.Get get, long expiry) -> getAndTouch(get, expiry);
      case Command.Store store when store.mode() == Command.Mode.SET -> set(store);
      case Command.Store store ->
          updates.update(NO_CONTEXT, store.key(), read -> decide(store, read));
      case Command.Delete(ByteString key) ->
          delete(key).thenApply(existed -> existed ? line("DELETED") : NOT_FOUND);
      case Command.OversizedSet(ByteString key) ->
          delete(key).thenCompose(existed -> attempt(Command.Answer.TOO_LARGE));
      case Command.Increment(ByteString key, long amount, boolean down) ->
          updates
              .increment(NO_CONTEXT, key, amount, down)
              .thenApply(
                  sum -> sum.getFound() ? line(Long.toUnsignedString(sum.getValue())) : NOT_FOUND);
      case Command.Touch(ByteString key, long expiry) -> touch(key, expiry);
      case Command.FlushAll _ ->
          cache
              .invalidate(InvalidateRequest.newBuilder().setEverything(true).build())
              .thenApply(done -> line("OK"));
      case Command.Stats _ -> CompletableFuture.completedFuture(stats());
      case Command.Quiet(Command loud) -> run(loud).thenApply(reply -> ByteString.EMPTY);
      case Command.Answer(String text) -> CompletableFuture.completedFuture(line(text));
      case Command.Close(String text) ->
          CompletableFuture.completedFuture(text.isEmpty() ? ByteString.EMPTY : line(text));
    };
  }

  private CompletableFuture<ByteString> get(Command.Get get) {
    return cache
        .get(GetRequest.newBuilder().addAllKeys(get.keys()).build())
        .thenApply(response -> values(get, response));
  }

  private static ByteString values(Command.Get get, GetResponse response) {
    List<ByteString> parts = new ArrayList<>();
    for (int i = 0; i < get.keys().size(); i++) {
      GetResult result = response.getResults(i);
      if (result.hasValue()) {
        Value value = result.getValue();
        String version = get.withVersions() ? " " + Long.toUnsignedString(result.getVersion()) : "";
        String flags = Integer.toUnsignedString(value.getFlags());
        ByteString header = line(" " + flags + " " + value.getData().size() + version);
        parts.addAll(List.of(VALUE, get.keys().get(i), header, value.getData(), CRLF));
      }
    }
    parts.add(END);
    return ByteString.copyFrom(parts);
  }

  // Touching rewrites a value, so it comes first: the versions that are read then stay good.
  private CompletableFuture<ByteString> getAndTouch(Command.Get get, long expiry) {
    CompletableFuture<ByteString> touched = CompletableFuture.completedFuture(ByteString.EMPTY);
    for (ByteString key : get.keys()) {
      touched = touched.thenCompose(previous -> touch(key, expiry));
    }
    return touched.thenCompose(last -> get(get));
  }

  // A value that the cache did not keep is STORED all the same: the old one is gone, and to a
  // memcached client that is an eviction.
  private CompletableFuture<ByteString> set(Command.Store store) {
    Entry.Builder entry = Entry.newBuilder().setKey(store.key()).setValue(valueOf(store));
    return cache.set(SetRequest.newBuilder().addEntries(entry).build()).thenApply(done -> STORED);
  }

  private Decision<ByteString> decide(Command.Store store, GetResult read) {
    Command.Mode mode = store.mode();
    if (read.hasValue() == (mode == Command.Mode.ADD)) {
      return new Decision<>(mode == Command.Mode.CAS ? NOT_FOUND : NOT_STORED, null);
    }
    if (mode == Command.Mode.CAS && read.getVersion() != store.version()) {
      return new Decision<>(line("EXISTS"), null);
    }
    Value.Builder old = read.getValue().toBuilder();
    return new Decision<>(
        STORED,
        switch (mode) {
          case APPEND -> old.setData(old.getData().concat(store.data())).build();
          case PREPEND -> old.setData(store.data().concat(old.getData())).build();
          case SET, ADD, REPLACE, CAS -> valueOf(store);
        });
  }

  private CompletableFuture<ByteString> touch(ByteString key, long expiry) {
    return updates.update(
        NO_CONTEXT,
        key,
        read ->
            read.hasValue()
                ? new Decision<>(
                    line("TOUCHED"),
                    read.getValue().toBuilder().setExpiresAt(expiresAt(expiry)).build())
                : new Decision<>(NOT_FOUND, null));
  }

  private Value valueOf(Command.Store store) {
    return Value.newBuilder()
        .setData(store.data())
        .setFlags(store.flags())
        .setExpiresAt(expiresAt(store.expiry()))
        .build();
  }

  private int expiresAt(long expiry) {
    if (expiry <= 0) {
      return expiry == 0 ? 0 : LONG_AGO;
    }
    long base = expiry <= LONGEST_RELATIVE_EXPIRY ? clock.instant().getEpochSecond() : 0;
    return (int) Math.min(base + expiry, 0xffff_ffffL);
  }

  private CompletableFuture<Boolean> delete(ByteString key) {
    return cache
        .delete(DeleteRequest.newBuilder().addKeys(key).build())
        .thenApply(response -> response.getExisted(0));
  }

  private ByteString stats() {
    return line("STAT pid " + ProcessHandle.current().pid())
        .concat(line("STAT time " + clock.instant().getEpochSecond()))
        .concat(line("STAT version " + VERSION))
        .concat(END);
  }

  private static ByteString error(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String cause = Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
    boolean callersFault = status.getCode() == Status.Code.FAILED_PRECONDITION;
    return line(
        (callersFault ? "CLIENT" : "SERVER") + "_ERROR " + cause.replaceAll("\\p{Cntrl}", " "));
  }

  private static ByteString line(String text) {
    return ByteString.copyFromUtf8(text + "\r\n");
  }
}
