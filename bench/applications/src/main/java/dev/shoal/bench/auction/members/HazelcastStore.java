package dev.shoal.bench.auction.members;

import static java.util.Objects.requireNonNull;

import com.hazelcast.config.Config;
import com.hazelcast.config.EvictionConfig;
import com.hazelcast.config.EvictionPolicy;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MaxSizePolicy;
import com.hazelcast.config.NearCacheConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.config.SerializerConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.map.IMap;
import com.hazelcast.nio.serialization.ByteArraySerializer;
import dev.shoal.hibernate.format.CacheEntryCodec;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.cache.spi.entry.StandardCacheEntryImpl;
import org.jspecify.annotations.Nullable;

/**
 * An embedded Hazelcast member. Half of its room is for its share of the map, which has no backups,
 * and half for a near cache of ready objects, which is invalidated without batching.
 */
final class HazelcastStore implements CacheAsideStore {
  private static final String MAP = "entries";

  private final IMap<Long, Object> map;
  private volatile @Nullable CacheEntryCodec format;

  HazelcastStore(SiteReplicas.Ports own, List<SiteReplicas.Ports> all, int objects) {
    Config config = new Config().setClusterName("auction-" + all.getFirst().far());
    Map.of(
            "hazelcast.phone.home.enabled", "false",
            "hazelcast.socket.bind.any", "false",
            "hazelcast.socket.client.bind.any", "false",
            "hazelcast.wait.seconds.before.join", "0",
            "hazelcast.tcp.join.port.try.count", "1",
            "hazelcast.map.invalidation.batch.enabled", "false")
        .forEach(config::setProperty);
    config.getMetricsConfig().setEnabled(false);
    joinOnLoopback(config.getNetworkConfig(), own, all.subList(0, all.indexOf(own) + 1));
    config.addMapConfig(mapOf(objects));
    config
        .getSerializationConfig()
        .addSerializerConfig(serializer(1, StandardCacheEntryImpl.class))
        .addSerializerConfig(serializer(2, CollectionCacheEntry.class));
    map = Hazelcast.newHazelcastInstance(config).getMap(MAP);
    int joined =
        Hazelcast.getAllHazelcastInstances().iterator().next().getCluster().getMembers().size();
    if (joined <= all.indexOf(own)) {
      throw new IllegalStateException("The Hazelcast members did not form one cluster");
    }
  }

  @Override
  public void use(CacheEntryCodec entries) {
    format = entries;
  }

  @Override
  public Map<Long, Object> getAll(Set<Long> keys) {
    return map.getAll(keys);
  }

  @Override
  public @Nullable Object get(long key) {
    return map.get(key);
  }

  @Override
  public void set(long key, Object entry) {
    map.setAsync(key, entry);
  }

  @Override
  public void delete(long key) {
    map.delete(key);
  }

  private static void joinOnLoopback(
      NetworkConfig network, SiteReplicas.Ports own, List<SiteReplicas.Ports> started) {
    network.setPort(own.near()).setPortAutoIncrement(false).setPublicAddress(far(own));
    network.getInterfaces().setEnabled(true).addInterface("127.0.0.1");
    network.getJoin().getAutoDetectionConfig().setEnabled(false);
    network.getJoin().getMulticastConfig().setEnabled(false);
    network
        .getJoin()
        .getTcpIpConfig()
        .setEnabled(true)
        .setMembers(started.stream().map(HazelcastStore::far).toList());
  }

  private static String far(SiteReplicas.Ports member) {
    return "127.0.0.1:" + member.far();
  }

  private static MapConfig mapOf(int objects) {
    return new MapConfig(MAP)
        .setBackupCount(0)
        .setStatisticsEnabled(false)
        .setEvictionConfig(leastRecent(MaxSizePolicy.PER_NODE, objects / 2))
        .setNearCacheConfig(
            new NearCacheConfig()
                .setInMemoryFormat(InMemoryFormat.OBJECT)
                .setCacheLocalEntries(true)
                .setEvictionConfig(leastRecent(MaxSizePolicy.ENTRY_COUNT, objects / 2)));
  }

  private static EvictionConfig leastRecent(MaxSizePolicy counted, int size) {
    return new EvictionConfig()
        .setEvictionPolicy(EvictionPolicy.LRU)
        .setMaxSizePolicy(counted)
        .setSize(size);
  }

  private SerializerConfig serializer(int id, Class<?> type) {
    return new SerializerConfig()
        .setTypeClass(type)
        .setImplementation(
            new ByteArraySerializer<Object>() {
              @Override
              public int getTypeId() {
                return id;
              }

              @Override
              public byte[] write(Object entry) {
                return requireNonNull(format).encode(entry);
              }

              @Override
              public Object read(byte[] bytes) {
                return requireNonNull(format).decode(bytes, 0);
              }
            });
  }
}
