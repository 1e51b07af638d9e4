package dev.shoal.frontend.redis;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.AtomicUpdates;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One command from a client. Word 0 is its name, and the others are its arguments. */
record RedisCall(RedisConnection connection, List<ByteString> words) {
  /** A longer word is no keyword, and is cut short where an error quotes it. */
  private static final int MAX_QUOTED_BYTES = 128;

  int size() {
    return words.size();
  }

  ByteString bytes(int index) {
    return words.get(index);
  }

  String name() {
    return Ascii.toLowerCase(quoted(0));
  }

  /** Returns a word in upper case, for comparison with the names of options. */
  String keyword(int index) {
    return Ascii.toUpperCase(quoted(index));
  }

  String quoted(int index) {
    ByteString word = words.get(index);
    return word.substring(0, Math.min(word.size(), MAX_QUOTED_BYTES)).toStringUtf8();
  }

  long integer(int index) {
    return RedisNumbers.parseInteger(words.get(index), RedisNumbers.NOT_AN_INTEGER);
  }

  /** Returns the fleet's key for a word, in the connection's database. */
  ByteString key(int index) {
    return connection.database.fleetKey(words.get(index));
  }

  /** Returns the fleet's key for every argument. */
  List<ByteString> keys() {
    return IntStream.range(1, size()).mapToObj(this::key).toList();
  }

  RedisKeyspace keyspace() {
    return new RedisKeyspace(connection.server, connection.requestType.context());
  }

  /** Reads the key that is the first argument. The item is null if the key is absent. */
  CompletableFuture<RedisReply> read(Function<@Nullable RedisItem, RedisReply> answer) {
    return keyspace().read(List.of(key(1))).thenApply(items -> answer.apply(items.getFirst()));
  }

  /**
   * Atomically changes the key that is the first argument. The item is null if the key is absent.
   */
  CompletableFuture<RedisReply> update(
      Function<@Nullable RedisItem, AtomicUpdates.Decision<RedisReply>> decide) {
    return keyspace().update(key(1), decide);
  }

  /** Decides to store an item, or to delete the key if the item's expiry has passed already. */
  AtomicUpdates.Decision<RedisReply> storing(RedisItem item, RedisReply reply) {
    return item.hasExpired(keyspace().nowMillis())
        ? AtomicUpdates.Decision.deleting(reply)
        : new AtomicUpdates.Decision<>(reply, item.value());
  }

  static AtomicUpdates.Decision<RedisReply> unchanged(RedisReply reply) {
    return new AtomicUpdates.Decision<>(reply, null);
  }

  RedisException unknownSubcommand() {
    return new RedisException(
        "ERR unknown subcommand '"
            + quoted(1)
            + "', or wrong number of arguments. Shoal is a cache, and has only a part of "
            + keyword(0));
  }
}
