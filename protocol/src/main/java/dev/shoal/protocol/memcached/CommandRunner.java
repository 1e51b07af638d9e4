package dev.shoal.protocol.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.cache.CacheApi;
import dev.shoal.protocol.cache.Limits;
import io.grpc.Status;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Carries out commands on the cache, and words the replies. */
final class CommandRunner {
  private static final long LONGEST_RELATIVE_EXPIRY = Duration.ofDays(30).toSeconds();
  private static final int LONG_AGO = 1;
  private static final ByteString CRLF = line("");
  private static final ByteString END = line("END");
  private static final ByteString STORED = line("STORED");
  private static final ByteString DELETED = line("DELETED");
  private static final ByteString NOT_FOUND = line("NOT_FOUND");
  private static final ByteString VALUE = ByteString.copyFromUtf8("VALUE ");
  private static final ByteString TOO_LARGE =
      line(
          "SERVER_ERROR object too large for cache: the limit is " + Limits.VALUE_BYTES + " bytes");

  private final CacheApi cache;
  private final InstantSource clock;

  CommandRunner(CacheApi cache, InstantSource clock) {
    this.cache = cache;
    this.clock = clock;
  }

  /** The reply's bytes. A failure of the cache is a reply too. */
  CompletableFuture<ByteString> run(Command command) {
    return switch (command) {
      case Command.Get get -> reply(get(get), false);
      case Command.Set set -> reply(set(set), set.quiet());
      case Command.Delete(ByteString key, boolean quiet) ->
          reply(delete(key).thenApply(done -> done.getExisted(0) ? DELETED : NOT_FOUND), quiet);
      case Command.OversizedSet(ByteString key, boolean quiet) ->
          reply(delete(key).thenApply(done -> TOO_LARGE), quiet);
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

  // A value that the cache did not keep is STORED all the same: the old one is gone, and to a
  // memcached client that is an eviction.
  private CompletableFuture<ByteString> set(Command.Set set) {
    Value.Builder value =
        Value.newBuilder()
            .setData(set.data())
            .setFlags(set.flags())
            .setExpiresAt(expiresAt(set.expiry()));
    Entry.Builder entry = Entry.newBuilder().setKey(set.key()).setValue(value);
    return cache.set(SetRequest.newBuilder().addEntries(entry).build()).thenApply(done -> STORED);
  }

  private int expiresAt(long expiry) {
    if (expiry <= 0) {
      return expiry == 0 ? 0 : LONG_AGO;
    }
    long base = expiry <= LONGEST_RELATIVE_EXPIRY ? clock.instant().getEpochSecond() : 0;
    return (int) Math.min(base + expiry, 0xffff_ffffL);
  }

  private CompletableFuture<DeleteResponse> delete(ByteString key) {
    return cache.delete(DeleteRequest.newBuilder().addKeys(key).build());
  }

  private static CompletableFuture<ByteString> reply(
      CompletableFuture<ByteString> result, boolean quiet) {
    return result
        .exceptionally(CommandRunner::serverError)
        .thenApply(bytes -> quiet ? ByteString.EMPTY : bytes);
  }

  private static ByteString serverError(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String cause = Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
    return line("SERVER_ERROR " + cause.replaceAll("\\p{Cntrl}", " "));
  }

  private static ByteString line(String text) {
    return ByteString.copyFromUtf8(text + "\r\n");
  }
}
