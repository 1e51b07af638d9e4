package dev.shoal.bench.speed;

import com.github.benmanes.caffeine.cache.Cache;
import com.hazelcast.map.IMap;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;

/** Adapts each cache's Java client to the one interface that {@link JavaClientLoad} drives. */
record JavaCacheClient(Getter getter, Setter setter, boolean addsNamespace) {
  interface Getter {
    Map<String, ?> getAll(List<String> keys) throws Exception;
  }

  interface Setter {
    void set(String key, byte[] value) throws Exception;
  }

  static JavaCacheClient of(Shoal shoal) {
    var cache = shoal.cache(ZipfWorkload.NAMESPACE, Codec.strings(), Codec.bytes());
    return new JavaCacheClient(keys -> cache.getAll(keys, missing -> Map.of()), cache::set, true);
  }

  static JavaCacheClient of(IMap<String, byte[]> map) {
    return new JavaCacheClient(keys -> map.getAll(new HashSet<>(keys)), map::set, false);
  }

  static JavaCacheClient of(Cache<String, byte[]> caffeine) {
    return new JavaCacheClient(caffeine::getAllPresent, caffeine::put, false);
  }

  static JavaCacheClient of(net.spy.memcached.MemcachedClient spy) {
    return new JavaCacheClient(spy::getBulk, (key, value) -> spy.set(key, 0, value).get(), false);
  }

  static JavaCacheClient of(net.rubyeye.xmemcached.MemcachedClient xmemcached) {
    return new JavaCacheClient(
        xmemcached::get, (key, value) -> xmemcached.set(key, 0, value), false);
  }
}
