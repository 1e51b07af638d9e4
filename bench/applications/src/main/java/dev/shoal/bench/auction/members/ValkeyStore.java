package dev.shoal.bench.auction.members;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.TrackingArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.push.PushMessage;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.output.ValueListOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.lettuce.core.protocol.ProtocolVersion;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Valkey with client-side caching, through Lettuce. The server tracks the keys that this member has
 * read, and pushes their invalidations over the same connection. Lettuce's own {@code
 * CacheFrontend} reads one key a call, so this class keeps the local cache and reads with MGET.
 */
final class ValkeyStore implements CacheAsideStore, RedisCodec<Long, Object> {
  private final Cache<Long, Object> local;
  private final StatefulRedisConnection<Long, Object> connection;
  private volatile @Nullable RivalEntryCodec format;

  ValkeyStore(int port, CacheRoom room) {
    local = Caffeine.newBuilder().maximumSize(room.local()).executor(Runnable::run).build();
    RedisClient client = RedisClient.create(RedisURI.create("127.0.0.1", port));
    // A new connection would not be tracked, and so would leave the local cache stale.
    client.setOptions(
        ClientOptions.builder()
            .protocolVersion(ProtocolVersion.RESP3)
            .autoReconnect(false)
            .build());
    connection = client.connect(this);
    if (room.local() > 0) {
      connection.addListener(this::onPush);
      connection.sync().clientTracking(TrackingArgs.Builder.enabled());
    }
  }

  @Override
  public void use(RivalEntryCodec entries) {
    format = entries;
  }

  @Override
  public Map<Long, Object> getAll(Set<Long> keys) {
    Map<Long, Object> found = HashMap.newHashMap(keys.size());
    List<Long> missing = new ArrayList<>();
    for (Long key : keys) {
      Object entry = local.getIfPresent(key);
      if (entry == null) {
        missing.add(key);
      } else {
        found.put(key, entry);
      }
    }
    if (!missing.isEmpty()) {
      fetch(missing, found);
    }
    return found;
  }

  @Override
  public @Nullable Object get(long key) {
    return getAll(Set.of(key)).get(key);
  }

  @Override
  public void set(long key, Object entry) {
    var _ = connection.async().set(key, entry);
  }

  @Override
  public void delete(long key) {
    connection.sync().del(key);
    local.invalidate(key);
  }

  @Override
  public ByteBuffer encodeKey(Long key) {
    return ByteBuffer.allocate(Long.BYTES).putLong(0, key);
  }

  @Override
  public Long decodeKey(ByteBuffer bytes) {
    return bytes.getLong();
  }

  @Override
  public ByteBuffer encodeValue(Object entry) {
    return ByteBuffer.wrap(requireNonNull(format).encode(entry));
  }

  @Override
  public Object decodeValue(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return requireNonNull(format).decode(bytes);
  }

  /**
   * The callback is attached before the command is sent, so it runs on the connection's thread. An
   * invalidation that follows the answer therefore cannot overtake the local copy.
   */
  private void fetch(List<Long> keys, Map<Long, Object> found) {
    AsyncCommand<Long, Object, List<Object>> command =
        new AsyncCommand<>(
            new Command<>(
                CommandType.MGET,
                new ValueListOutput<>(this),
                new CommandArgs<>(this).addKeys(keys)));
    CompletableFuture<Void> stored =
        command.thenAccept(entries -> {
          for (int i = 0; i < keys.size(); i++) {
            if (entries.get(i) != null) {
              local.put(keys.get(i), entries.get(i));
              found.put(keys.get(i), entries.get(i));
            }
          }
        });
    connection.dispatch(command);
    stored.join();
  }

  private void onPush(PushMessage message) {
    if (message.getType().equals("invalidate")) {
      if (message.getContent(this::decodeKey).get(1) instanceof List<?> keys) {
        keys.forEach(key -> local.invalidate((Long) key));
      } else {
        local.invalidateAll();
      }
    }
  }
}
