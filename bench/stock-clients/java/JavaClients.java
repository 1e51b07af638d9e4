import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.springframework.cache.Cache;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Transaction;
import redis.clients.jedis.params.SetParams;

/** A round of calls with one client. The arguments are lettuce or jedis, and a port. */
public final class JavaClients {
  public static void main(String[] arguments) {
    int port = Integer.parseInt(arguments[1]);
    if (arguments[0].equals("lettuce")) {
      springOnLettuce(port);
    } else {
      jedis(port);
    }
  }

  private static void springOnLettuce(int port) {
    LettuceConnectionFactory connections = new LettuceConnectionFactory("127.0.0.1", port);
    connections.afterPropertiesSet();
    RedisCacheManager manager = RedisCacheManager.create(connections);
    Cache trees = manager.getCache("trees");
    Cache birds = manager.getCache("birds");
    trees.clear();
    birds.put(1, "owl");
    expect("oak", trees.get(1, () -> "oak"));
    expect("oak", trees.putIfAbsent(1, "elm").get());
    expect("oak", ((Cache.ValueWrapper) trees.retrieve(1).join()).get());
    trees.put(2, List.of("ash"));
    expect(List.of("ash"), trees.get(2, List.class));
    trees.evict(2);
    expect(null, trees.get(2));
    trees.clear();
    expect(null, trees.get(1));
    expect("owl", birds.get(1, String.class));
    connections.destroy();
  }

  private static void jedis(int port) {
    try (Jedis cache = new Jedis("127.0.0.1", port)) {
      cache.flushDB();
      expect("OK", cache.set("tree", "oak", SetParams.setParams().nx().ex(100)));
      Transaction batch = cache.multi();
      batch.incr("n");
      batch.mget("tree", "none");
      expect(List.of(1L, Arrays.asList("oak", null)), batch.exec());
      expect(1L, cache.del("n"));
      expect(List.of("tree"), cache.scan("0").getResult());
      cache.hmset("hash", Map.of("a", "1"));
      expect(Map.of("a", "1"), cache.hgetAll("hash"));
    }
  }

  private static void expect(Object expected, Object actual) {
    if (!Objects.equals(expected, actual)) {
      throw new AssertionError("got " + actual + " in place of " + expected);
    }
  }
}
