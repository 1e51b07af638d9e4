package dev.shoal.jcache;

import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheManager;

/** Cache managers that stand for processes beside the shared nodes. */
final class TestManagers implements AutoCloseable {

  private final List<ShoalCachingProvider> providers = new ArrayList<>();
  private final String uri;

  /** Managers of the same URI share their entries. */
  TestManagers(String uri) {
    this.uri = uri;
  }

  CacheManager managerOn(int node) throws IOException {
    return managerAt(SharedFleet.addresses().get(node), false);
  }

  /** A manager whose node does not answer. */
  CacheManager cutOffManager() throws IOException {
    return managerAt("127.0.0.1:" + SharedFleet.unusedPort(), false);
  }

  CacheManager managerAt(String address, boolean besideFirstRelease) {
    Properties properties = new Properties();
    properties.setProperty(ShoalCachingProvider.ADDRESS, address);
    properties.setProperty(ShoalCachingProvider.ALLOWED_CLASSES, "dev.shoal.jcache.*");
    properties.setProperty("shoal.jcache.beside-first-release", "" + besideFirstRelease);
    ShoalCachingProvider provider = new ShoalCachingProvider();
    providers.add(provider);
    return provider.getCacheManager(URI.create(uri), null, properties);
  }

  @Override
  public void close() {
    providers.forEach(ShoalCachingProvider::close);
  }
}
