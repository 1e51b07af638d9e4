package dev.shoal.bench.speed;

import com.github.benmanes.caffeine.cache.Cache;
import com.hazelcast.map.IMap;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;

/** Each cache's Java client, behind the one face that {@link JavaLoad} drives. */
record JavaClient(Getter getter, Setter setter, boolean addsNamespace) {
  interface Getter {
    Map<String, ?> getAll(List<String> keys) throws Exception;
  }

  interface Setter {
    void set(String key, byte[] value) throws Exception;
  }

  static JavaClient of(Shoal shoal) {
    var cache = shoal.cache(Workload.NAMESPACE, Codec.strings(), Codec.bytes());
    return new JavaClient(keys -> cache.getAll(keys, missing -> Map.of()), cache::set, true);
  }

  static JavaClient of(IMap<String, byte[]> map) {
    return new JavaClient(keys -> map.getAll(new HashSet<>(keys)), map::set, false);
  }

  static JavaClient of(Cache<String, byte[]> caffeine) {
    return new JavaClient(caffeine::getAllPresent, caffeine::put, false);
  }

  static JavaClient of(net.spy.memcached.MemcachedClient spy) {
    return new JavaClient(spy::getBulk, (key, value) -> spy.set(key, 0, value).get(), false);
  }

  static JavaClient of(net.rubyeye.xmemcached.MemcachedClient xmemcached) {
    return new JavaClient(xmemcached::get, (key, value) -> xmemcached.set(key, 0, value), false);
  }
}
