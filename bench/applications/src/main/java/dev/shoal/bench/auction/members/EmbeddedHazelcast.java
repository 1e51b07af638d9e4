package dev.shoal.bench.auction.members;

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
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.hibernate.CacheEnvironment;
import com.hazelcast.hibernate.HazelcastCacheRegionFactory;
import com.hazelcast.hibernate.HazelcastLocalCacheRegionFactory;
import com.hazelcast.hibernate.RegionCache;
import dev.shoal.auction.catalog.Item;
import java.util.List;
import java.util.Map;
import org.hibernate.Session;
import org.hibernate.cache.cfg.spi.DomainDataRegionBuildingContext;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.internal.SimpleCacheKeysFactory;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.support.AbstractReadWriteAccess;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/**
 * An embedded Hazelcast member behind Hazelcast's own Hibernate module, with the entities' {@code
 * READ_WRITE} strategy. If all of its room is local it uses the module's local region factory, and
 * otherwise maps without backups, with a near cache of ready items.
 */
final class EmbeddedHazelcast {
  private static final String ITEMS = Item.class.getName();

  /**
   * Hazelcast divides a map's limit evenly among its partitions. With the default of 271, each
   * would hold about ten entries, and the fuller ones would evict while the map had room.
   */
  private static final int PARTITIONS = 23;

  private final HazelcastEntrySerializer serializer = new HazelcastEntrySerializer();
  private final HazelcastInstance member;
  private final boolean allLocal;
  private volatile @Nullable PrefetchingRegionCache items;

  EmbeddedHazelcast(SiteReplicas.Ports own, List<SiteReplicas.Ports> all, CacheRoom room) {
    // The module calls its maker's server at start unless this system property forbids it.
    System.setProperty("hazelcast.phone.home.enabled", "false");
    allLocal = room.shared() == 0;
    Config config = new Config().setClusterName("auction-" + all.getFirst().cache());
    Map.of(
            "hazelcast.socket.bind.any", "false",
            "hazelcast.socket.client.bind.any", "false",
            "hazelcast.wait.seconds.before.join", "0",
            "hazelcast.tcp.join.port.try.count", "1",
            "hazelcast.partition.count", "" + PARTITIONS,
            // Members are paused between their turns, and must not take each other for dead.
            "hazelcast.max.no.heartbeat.seconds", "86400",
            "hazelcast.map.invalidation.batch.enabled", "false")
        .forEach(config::setProperty);
    config.getMetricsConfig().setEnabled(false);
    joinOnLoopback(config.getNetworkConfig(), own, all.subList(0, all.indexOf(own) + 1));
    addMaps(config, room);
    config
        .getSerializationConfig()
        .addSerializerConfig(
            new SerializerConfig()
                .setTypeClass(AbstractReadWriteAccess.Item.class)
                .setImplementation(serializer));
    member = Hazelcast.newHazelcastInstance(config);
    if (member.getCluster().getMembers().size() <= all.indexOf(own)) {
      throw new IllegalStateException("The Hazelcast members did not form one cluster");
    }
  }

  Map<String, Object> hibernateSettings() {
    return Map.of(
        AvailableSettings.CACHE_REGION_FACTORY,
        allLocal ? localRegions() : distributedRegions(),
        // By default the module turns every error into a miss, which would hide a broken set-up.
        CacheEnvironment.FALLBACK,
        "false");
  }

  List<Item> find(Session session, List<Long> ids) {
    PrefetchingRegionCache region = items;
    return region == null
        ? session.findMultiple(Item.class, ids)
        : region.withPrefetched(ids, () -> session.findMultiple(Item.class, ids));
  }

  // The module's default keys would go through Java serialization, and it ignores Hibernate's
  // setting for them. Its constructors take a keys factory or a member, but not both.
  private RegionFactory localRegions() {
    return new HazelcastLocalCacheRegionFactory(SimpleCacheKeysFactory.INSTANCE) {
      private static final long serialVersionUID = 1;

      {
        instance = member;
      }
    };
  }

  private RegionFactory distributedRegions() {
    return new HazelcastCacheRegionFactory(SimpleCacheKeysFactory.INSTANCE) {
      private static final long serialVersionUID = 1;

      {
        instance = member;
      }

      @Override
      public DomainDataRegion buildDomainDataRegion(
          DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
        serializer.use(new RivalEntryCodec(context.getSessionFactory()));
        return super.buildDomainDataRegion(config, context);
      }

      @Override
      protected RegionCache createRegionCache(
          String name, SessionFactoryImplementor factory, DomainDataRegionConfig config) {
        if (!name.equals(ITEMS)) {
          return super.createRegionCache(name, factory, config);
        }
        PrefetchingRegionCache region = new PrefetchingRegionCache(this, name, member);
        items = region;
        return region;
      }
    };
  }

  private void addMaps(Config config, CacheRoom room) {
    int entries = allLocal ? room.local() : room.shared();
    // The maps hold each item once, and half of all the room is enough for those being browsed.
    int forItems = Math.min(entries * 9 / 10, allLocal ? entries : room.objects() / 2);
    MapConfig itemMap = mapOf(ITEMS, forItems);
    if (!allLocal) {
      itemMap.setNearCacheConfig(
          new NearCacheConfig()
              .setInMemoryFormat(InMemoryFormat.OBJECT)
              .setCacheLocalEntries(true)
              .setEvictionConfig(leastRecent(MaxSizePolicy.ENTRY_COUNT, room.local())));
    }
    config.addMapConfig(itemMap);
    // The sellers and the bids each get a map with this configuration.
    config.addMapConfig(mapOf("default", (entries - forItems) / 2));
  }

  private static void joinOnLoopback(
      NetworkConfig network, SiteReplicas.Ports own, List<SiteReplicas.Ports> started) {
    network.setPort(own.cache()).setPortAutoIncrement(false);
    network.getInterfaces().setEnabled(true).addInterface("127.0.0.1");
    network.getJoin().getAutoDetectionConfig().setEnabled(false);
    network.getJoin().getMulticastConfig().setEnabled(false);
    network
        .getJoin()
        .getTcpIpConfig()
        .setEnabled(true)
        .setMembers(started.stream().map(member -> "127.0.0.1:" + member.cache()).toList());
  }

  private static MapConfig mapOf(String name, int entries) {
    return new MapConfig(name)
        .setBackupCount(0)
        .setStatisticsEnabled(false)
        .setEvictionConfig(leastRecent(MaxSizePolicy.PER_NODE, entries));
  }

  private static EvictionConfig leastRecent(MaxSizePolicy counted, int size) {
    return new EvictionConfig()
        .setEvictionPolicy(EvictionPolicy.LRU)
        .setMaxSizePolicy(counted)
        .setSize(size);
  }
}
