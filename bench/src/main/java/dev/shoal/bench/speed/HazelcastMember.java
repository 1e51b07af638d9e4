package dev.shoal.bench.speed;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.JavaCommand;
import java.util.List;

/** One Hazelcast member on loopback, with no backups and all else at its default. */
public final class HazelcastMember {
  /** The heap, and the module access that Hazelcast asks for in order to run at full speed. */
  private static final List<String> JVM_FLAGS =
      List.of(
          "-Xms1g",
          "-Xmx1g",
          "-XX:+UseSerialGC",
          "--add-modules=java.se",
          "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
          "--add-opens=java.base/java.lang=ALL-UNNAMED",
          "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
          "--add-opens=java.management/sun.management=ALL-UNNAMED",
          "--add-opens=jdk.management/com.sun.management.internal=ALL-UNNAMED");

  private HazelcastMember() {}

  public static void main(String[] arguments) {
    Config config = new Config();
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.getMapConfig("default").setBackupCount(0);
    var network = config.getNetworkConfig();
    network.setPort(Integer.parseInt(arguments[0])).setPortAutoIncrement(false);
    network.getInterfaces().setEnabled(true).addInterface("127.0.0.1");
    network.getJoin().getAutoDetectionConfig().setEnabled(false);
    network.getJoin().getMulticastConfig().setEnabled(false);
    Hazelcast.newHazelcastInstance(config);
  }

  static ServerProcess start() {
    int port = FreePorts.next();
    JavaCommand command =
        JavaCommand.ofClass(HazelcastMember.class)
            .wrappedIn(ServerProcess.ON_ITS_CORE)
            .plusJvmFlags(JVM_FLAGS)
            .plusArguments(List.of(Integer.toString(port)));
    return ServerProcess.startRival("Hazelcast", command.toList(), port);
  }

  static HazelcastInstance connect(ServerProcess member) {
    ClientConfig config = new ClientConfig();
    config.setProperty("hazelcast.logging.type", "none");
    config.getNetworkConfig().addAddress("127.0.0.1:" + member.port());
    config.getNetworkConfig().getAutoDetectionConfig().setEnabled(false);
    return HazelcastClient.newHazelcastClient(config);
  }
}
