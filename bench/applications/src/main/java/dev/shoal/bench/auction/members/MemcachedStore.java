package dev.shoal.bench.auction.members;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import net.spy.memcached.CachedData;
import net.spy.memcached.ConnectionFactoryBuilder;
import net.spy.memcached.DefaultHashAlgorithm;
import net.spy.memcached.MemcachedClient;
import net.spy.memcached.transcoders.Transcoder;
import org.jspecify.annotations.Nullable;

/** A memcached beside each member, with the keys hashed over them by spymemcached. */
final class MemcachedStore implements CacheAsideStore, Transcoder<Object> {
  private static final int TIMEOUT_MILLIS = 30_000;

  private final MemcachedClient client;
  private volatile @Nullable RivalEntryCodec format;

  MemcachedStore(List<SiteReplicas.Ports> all) throws IOException {
    client =
        new MemcachedClient(
            new ConnectionFactoryBuilder()
                .setLocatorType(ConnectionFactoryBuilder.Locator.ARRAY_MOD)
                .setHashAlg(DefaultHashAlgorithm.NATIVE_HASH)
                .setOpTimeout(TIMEOUT_MILLIS)
                .build(),
            all.stream().map(one -> new InetSocketAddress("127.0.0.1", one.cache())).toList());
  }

  @Override
  public void use(RivalEntryCodec entries) {
    format = entries;
  }

  @Override
  public Map<Long, Object> getAll(Set<Long> keys) {
    List<String> names = new ArrayList<>(keys.size());
    keys.forEach(key -> names.add(key.toString()));
    Map<Long, Object> found = HashMap.newHashMap(keys.size());
    client.getBulk(names, this).forEach((name, entry) -> found.put(Long.valueOf(name), entry));
    return found;
  }

  @Override
  public @Nullable Object get(long key) {
    return client.get(Long.toString(key), this);
  }

  @Override
  public void set(long key, Object entry) {
    client.set(Long.toString(key), 0, entry, this);
  }

  @Override
  public void delete(long key) {
    try {
      client.delete(Long.toString(key)).get();
    } catch (InterruptedException | ExecutionException failure) {
      throw new PersistenceException(failure);
    }
  }

  @Override
  public CachedData encode(Object entry) {
    return new CachedData(0, requireNonNull(format).encode(entry), getMaxSize());
  }

  @Override
  public Object decode(CachedData data) {
    return requireNonNull(format).decode(data.getData());
  }

  @Override
  public boolean asyncDecode(CachedData data) {
    return false;
  }

  @Override
  public int getMaxSize() {
    return CachedData.MAX_SIZE;
  }
}
