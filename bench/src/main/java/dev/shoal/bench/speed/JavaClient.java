package dev.shoal.bench.speed;

import com.github.benmanes.caffeine.cache.Cache;
import com.hazelcast.map.IMap;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.util.Map;
import java.util.Set;

/** Each cache's Java client, behind the one face that {@link JavaLoad} drives. */
record JavaClient(Getter getter, Setter setter) {
  interface Getter {
    Map<String, ?> getAll(Set<String> keys) throws Exception;
  }

  interface Setter {
    void set(String key, byte[] value) throws Exception;
  }

  /** It adds the namespace to each key itself. */
  static JavaClient of(Shoal shoal) {
    var cache = shoal.cache(Workload.NAMESPACE, Codec.strings(), Codec.bytes());
    return new JavaClient(keys -> cache.getAll(keys, missing -> Map.of()), cache::set);
  }

  static JavaClient of(IMap<String, byte[]> map) {
    return new JavaClient(map::getAll, map::set);
  }

  static JavaClient of(Cache<String, byte[]> caffeine) {
    return new JavaClient(caffeine::getAllPresent, caffeine::put);
  }

  static JavaClient of(net.spy.memcached.MemcachedClient spy) {
    return new JavaClient(spy::getBulk, (key, value) -> spy.set(key, 0, value).get());
  }

  static JavaClient of(net.rubyeye.xmemcached.MemcachedClient xmemcached) {
    return new JavaClient(xmemcached::get, (key, value) -> xmemcached.set(key, 0, value));
  }
}
