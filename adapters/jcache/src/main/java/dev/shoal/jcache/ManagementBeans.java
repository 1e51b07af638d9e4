package dev.shoal.jcache;

import java.lang.management.ManagementFactory;
import java.util.HashSet;
import java.util.Set;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.management.CacheMXBean;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Registers a cache's configuration and statistics as JMX beans, each while it is enabled. */
final class ManagementBeans implements CacheMXBean {
  private final Cache<?, ?> cache;
  private final MutableConfiguration<?, ?> configuration;
  private final CacheStatistics statistics;
  private final Set<String> registered = new HashSet<>();

  ManagementBeans(
      Cache<?, ?> cache, MutableConfiguration<?, ?> configuration, CacheStatistics statistics) {
    this.cache = cache;
    this.configuration = configuration;
    this.statistics = statistics;
  }

  void enableManagement(boolean enabled) {
    configuration.setManagementEnabled(enabled);
    setRegistered("CacheConfiguration", this, enabled);
  }

  void enableStatistics(boolean enabled) {
    configuration.setStatisticsEnabled(enabled);
    statistics.enable(enabled);
    setRegistered("CacheStatistics", statistics, enabled);
  }

  @Override
  public String getKeyType() {
    return configuration.getKeyType().getName();
  }

  @Override
  public String getValueType() {
    return configuration.getValueType().getName();
  }

  @Override
  public boolean isReadThrough() {
    return configuration.isReadThrough();
  }

  @Override
  public boolean isWriteThrough() {
    return configuration.isWriteThrough();
  }

  @Override
  public boolean isStoreByValue() {
    return configuration.isStoreByValue();
  }

  @Override
  public boolean isStatisticsEnabled() {
    return configuration.isStatisticsEnabled();
  }

  @Override
  public boolean isManagementEnabled() {
    return configuration.isManagementEnabled();
  }

  private synchronized void setRegistered(String type, Object bean, boolean wanted) {
    if (wanted == registered.contains(type)) {
      return;
    }
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      ObjectName name =
          new ObjectName(
              "javax.cache:type=%s,CacheManager=%s,Cache=%s"
                  .formatted(
                      type,
                      forObjectName(cache.getCacheManager().getURI()),
                      forObjectName(cache.getName())));
      if (wanted) {
        server.registerMBean(bean, name);
        registered.add(type);
      } else {
        registered.remove(type);
        server.unregisterMBean(name);
      }
    } catch (JMException failure) {
      throw new CacheException(
          "JMX refused the " + type + " of cache " + cache.getName() + ": " + failure, failure);
    }
  }

  private static String forObjectName(Object name) {
    return name.toString().replaceAll("[:=,\n\"*?]", ".");
  }
}
