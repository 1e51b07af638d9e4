package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.FreePorts;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.sync.RedisCommands;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One Valkey server for all members, so that a page takes one MGET. It cannot be limited by {@code
 * maxmemory}, which also counts clients' buffers. Those swing by as much as this small cache holds,
 * and would empty it. It is cut back to its number of keys before each measurement instead, and may
 * grow past that number during one.
 */
final class ValkeyServer implements CacheServers {
  private static final String DELETE_LEAST_RECENT_SCRIPT =
      """
      local keys, idle = redis.call('KEYS', '*'), {}
      for _, key in ipairs(keys) do idle[key] = redis.call('OBJECT', 'IDLETIME', key) end
      table.sort(keys, function(a, b) return idle[a] < idle[b] end)
      for i = ARGV[1] + 1, #keys do redis.call('DEL', keys[i]) end
      return #keys
      """;

  private final ChildProcesses children;
  private final ContenderProcesses processes;
  private final int keys;
  private @Nullable RedisCommands<String, String> server;

  ValkeyServer(ChildProcesses children, ContenderProcesses processes, int keys) {
    this.children = children;
    this.processes = processes;
    this.keys = keys;
  }

  @Override
  public List<Ports> start(List<Integer> httpPorts) {
    int port = FreePorts.next();
    List<String> command =
        List.of("valkey-server", "--bind", FreePorts.HOST, "--port", "" + port, "--save", "");
    processes.add("cache", children.start("valkey", command)).awaitListening(port);
    RedisClient client = RedisClient.create(RedisURI.create(FreePorts.HOST, port));
    client.setOptions(ClientOptions.builder().autoReconnect(false).build());
    server = client.connect().sync();
    return httpPorts.stream().map(http -> new Ports(http, port)).toList();
  }

  @Override
  public void trim() {
    requireNonNull(server)
        .eval(DELETE_LEAST_RECENT_SCRIPT, ScriptOutputType.INTEGER, new String[0], "" + keys);
  }

  @Override
  public String describeSinceLast() {
    return "The server holds %d keys, and is cut back to %d."
        .formatted(requireNonNull(server).dbsize(), keys);
  }
}
