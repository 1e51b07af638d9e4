package dev.shoal.frontend.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.ScannedKey;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The commands that list or empty a whole database, across the fleet. */
final class DatabaseCommands {
  /**
   * Clients clear a cache with one DEL of all that KEYS returned, so that must fit in a command.
   */
  private static final int MAX_LISTED_KEYS = 100_000;

  private static final int MAX_LISTED_KEY_BYTES = 6 << 20;

  private DatabaseCommands() {}

  static CompletableFuture<RedisReply> scan(RedisCall call) {
    ScanOptions options = ScanOptions.read(call, 1, true);
    RedisDatabase database = call.connection().database;
    return page(call, matching(options.pattern()).setCursor(options.cursor()))
        .thenApply(page ->
            RedisReply.sequence(
                RedisReply.text(Long.toUnsignedString(page.getCursor())),
                RedisReply.strings(
                    page.getKeysList().stream()
                        .filter(key ->
                            options.type() == null
                                || RedisItem.typeOf(key.getFlags()).equals(options.type()))
                        .map(key -> database.clientKey(key.getKey()))
                        .toList())));
  }

  static CompletableFuture<RedisReply> keys(RedisCall call) {
    List<ByteString> found = new ArrayList<>();
    AtomicLong foundBytes = new AtomicLong();
    return forEachPage(
            call,
            matching(ScanOptions.checkedPattern(call.bytes(1))),
            keys -> {
              found.addAll(Lists.transform(keys, call.connection().database::clientKey));
              long bytes = foundBytes.addAndGet(keys.stream().mapToLong(ByteString::size).sum());
              if (found.size() > MAX_LISTED_KEYS || bytes > MAX_LISTED_KEY_BYTES) {
                throw new RedisException(
                    "ERR KEYS returns at most 100000 keys and 6 MiB: use SCAN");
              }
              return completedFuture(true);
            })
        .thenApply(done -> RedisReply.strings(found));
  }

  static CompletableFuture<RedisReply> size(RedisCall call) {
    AtomicLong count = new AtomicLong();
    return forEachPage(
            call, ScanRequest.newBuilder(), keys -> completedFuture(count.addAndGet(keys.size())))
        .thenApply(done -> RedisReply.of(count.get()));
  }

  /**
   * A purge of the database's namespace would be faster, but could take other namespaces with it.
   * Expired values are deleted too, because other protocols see them to the end of their second,
   * and a {@code touch} or an {@code EXPIRE} that is under way could renew them.
   */
  static CompletableFuture<RedisReply> flush(RedisCall call) {
    checkFlushOption(call);
    return forEachPage(
            call, ScanRequest.newBuilder().setIncludeExpired(true), call.keyspace()::deleteAll)
        .thenApply(done -> RedisReply.OK);
  }

  static CompletableFuture<RedisReply> flushAll(RedisCall call) {
    checkFlushOption(call);
    return call.connection()
        .server
        .backend
        .cache()
        .invalidate(InvalidateRequest.newBuilder().setEverything(true).build())
        .thenApply(done -> RedisReply.OK);
  }

  private static void checkFlushOption(RedisCall call) {
    if (call.size() > 2
        || (call.size() == 2 && !List.of("SYNC", "ASYNC").contains(call.keyword(1)))) {
      throw RedisException.syntax();
    }
  }

  /** Gives {@code action} the fleet's keys of each page, and waits for it before the next. */
  private static CompletableFuture<Boolean> forEachPage(
      RedisCall call,
      ScanRequest.Builder request,
      Function<List<ByteString>, CompletableFuture<?>> action) {
    return page(call, request)
        .thenCompose(page ->
            action
                .apply(Lists.transform(page.getKeysList(), ScannedKey::getKey))
                .thenCompose(done ->
                    page.getCursor() == 0
                        ? completedFuture(true)
                        : forEachPage(call, request.setCursor(page.getCursor()), action)));
  }

  private static ScanRequest.Builder matching(@Nullable ByteString pattern) {
    ScanRequest.Builder request = ScanRequest.newBuilder();
    return pattern == null ? request : request.setPattern(pattern);
  }

  private static CompletableFuture<ScanResponse> page(RedisCall call, ScanRequest.Builder request) {
    RedisDatabase database = call.connection().database;
    return call.connection()
        .server
        .backend
        .scanner()
        .scan(request.setPrefix(database.prefix()).build())
        .thenApply(page ->
            page.toBuilder()
                .clearKeys()
                .addAllKeys(
                    page.getKeysList().stream()
                        .filter(key -> database.contains(key.getKey()))
                        .toList())
                .build());
  }
}
