package dev.shoal.cli.fleet;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.launcher.LaunchedNode;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Where a local fleet listens, as host:port. This is the content of {@code fleet.json}. A Redis
 * address is empty, and left out of the file, unless the spec enables Redis.
 */
public record FleetAddresses(List<Node> nodes, Sidecar sidecar, Analyzer analyzer) {
  public record Node(
      String name,
      long pid,
      String grpc,
      String memcached,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY) String redis,
      String admin) {
    private static final Duration CALL_TIMEOUT = Duration.ofSeconds(5);

    private static Node of(LaunchedNode node) {
      ListenerPorts ports = node.config().ports();
      return new Node(
          node.config().name(),
          node.process().pid(),
          ports.address(Listener.CACHE_GRPC),
          ports.address(Listener.MEMCACHED),
          redisAddress(ports),
          ports.address(Listener.NODE_ADMIN));
    }

    /** Asks the node for its status. The result is empty if the node does not answer. */
    public Optional<NodeStatus> askStatus() {
      ManagedChannel channel = GrpcTransport.channel(grpc).build();
      try {
        return Optional.of(
            NodeControlGrpc.newBlockingStub(channel)
                .withDeadlineAfter(CALL_TIMEOUT)
                .getStatus(GetStatusRequest.getDefaultInstance()));
      } catch (StatusRuntimeException down) {
        return Optional.empty();
      } finally {
        channel.shutdownNow();
      }
    }
  }

  public record Sidecar(
      String http,
      String grpc,
      String memcached,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
          String redis) {}

  public record Analyzer(String url) {}

  static FleetAddresses of(
      List<LaunchedNode> nodes, ListenerPorts sidecar, ListenerPorts analyzer) {
    return new FleetAddresses(
        nodes.stream().map(Node::of).toList(),
        new Sidecar(
            sidecar.address(Listener.SIDECAR_HTTP),
            sidecar.address(Listener.CACHE_GRPC),
            sidecar.address(Listener.MEMCACHED),
            redisAddress(sidecar)),
        new Analyzer("http://" + analyzer.address(Listener.ANALYZER_HTTP)));
  }

  /** Reads what a running {@code shoal up} keeps in its state folder. */
  public static FleetAddresses read(Path stateDirectory) {
    Path file = fileIn(stateDirectory);
    byte[] json;
    try {
      json = Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      throw CommandFailure.failed(
          "no fleet is ready in %1$s. Start one with 'shoal up -f CLUSTER.yaml --state %1$s'."
              .formatted(stateDirectory));
    } catch (IOException e) {
      throw CommandFailure.cannotRead(file, e);
    }
    try {
      return JsonRecords.read(json, FleetAddresses.class);
    } catch (IOException e) {
      throw CommandFailure.badInput(
          file + " is not as 'shoal up' writes it. Start the fleet again to replace it.");
    }
  }

  private static String redisAddress(ListenerPorts ports) {
    return ports.ports().containsKey(Listener.REDIS) ? ports.address(Listener.REDIS) : "";
  }

  static Path fileIn(Path stateDirectory) {
    return stateDirectory.resolve("fleet.json");
  }
}
