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
 * address is empty, and left out of the file, unless the spec enables Redis. The same goes for
 * the attached nodes if there are none, and for the HTTP address of a node that routes no HTTP.
 */
public record FleetAddresses(
    List<Node> nodes,
    Sidecar sidecar,
    Analyzer analyzer,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
        List<Node> attached) {
  public record Node(
      String name,
      long pid,
      String grpc,
      String memcached,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY) String redis,
      String admin,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY) String http) {
    private static final Duration CALL_TIMEOUT = Duration.ofSeconds(5);

    private static Node of(LaunchedNode node) {
      ListenerPorts ports = node.config().ports();
      return new Node(
          node.config().name(),
          node.process().pid(),
          ports.address(Listener.CACHE_GRPC),
          ports.address(Listener.MEMCACHED),
          addressIfOpen(ports, Listener.REDIS),
          ports.address(Listener.NODE_ADMIN),
          addressIfOpen(ports, Listener.SIDECAR_HTTP));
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
      List<LaunchedNode> nodes,
      List<LaunchedNode> attachedNodes,
      ListenerPorts sidecar,
      ListenerPorts analyzer) {
    List<Node> attached = attachedNodes.stream().map(Node::of).toList();
    // Only an attached node routes HTTP to the applications beside attached nodes.
    String http =
        attached.isEmpty() || attached.getFirst().http().isEmpty()
            ? sidecar.address(Listener.SIDECAR_HTTP)
            : attached.getFirst().http();
    return new FleetAddresses(
        nodes.stream().map(Node::of).toList(),
        new Sidecar(
            http,
            sidecar.address(Listener.CACHE_GRPC),
            sidecar.address(Listener.MEMCACHED),
            addressIfOpen(sidecar, Listener.REDIS)),
        new Analyzer("http://" + analyzer.address(Listener.ANALYZER_HTTP)),
        attached);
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

  private static String addressIfOpen(ListenerPorts ports, Listener listener) {
    return ports.ports().containsKey(listener) ? ports.address(listener) : "";
  }

  static Path fileIn(Path stateDirectory) {
    return stateDirectory.resolve("fleet.json");
  }
}
