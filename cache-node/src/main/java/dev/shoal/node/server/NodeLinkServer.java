package dev.shoal.node.server;

import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.frontend.link.LinkProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.runtime.grpc.NativeSockets;
import io.grpc.MethodDescriptor;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.unix.DomainSocketAddress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Serves a node's links: those that arrive on its gRPC port, and those on the Unix socket that it
 * offers to the clients in its pod.
 */
final class NodeLinkServer implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(NodeLinkServer.class.getName());

  /** The kernel's limit on the path of a Unix socket, less a margin that the JDK's clients need. */
  private static final int MAX_SOCKET_PATH_BYTES = 104;

  private final ConnectionGroup connections;
  private final List<LinkHandler<?>> handlers;
  private final long incarnation;
  private @Nullable TcpServer unixServer;
  private String socketPath = "";

  NodeLinkServer(ConnectionGroup connections, List<LinkHandler<?>> handlers, long incarnation) {
    this.connections = connections;
    this.handlers = List.copyOf(handlers);
    this.incarnation = incarnation;
  }

  /**
   * Listens on a Unix socket in the node's data folder, which the node must have locked. Where that
   * cannot be done, the clients in the pod use the gRPC port.
   */
  void listenIn(Path directory, EventLoopGroup loops, Predicate<MethodDescriptor<?, ?>> mayCall) {
    Path file = directory.resolve("socket").toAbsolutePath();
    var channels = NativeSockets.unixServerChannel();
    if (channels.isEmpty()
        || file.toString().getBytes(StandardCharsets.UTF_8).length > MAX_SOCKET_PATH_BYTES) {
      LOG.log(Level.INFO, "no Unix socket can be made at " + file + ", so clients use TCP");
      return;
    }
    try {
      Files.deleteIfExists(file);
      unixServer =
          new TcpServer(
              new DomainSocketAddress(file.toFile()),
              loops,
              channels.get(),
              connections,
              protocolFor(mayCall));
      // An application may run as any user, and may call the node over loopback in any case.
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-rw-rw-"));
      socketPath = file.toString();
    } catch (IOException | UncheckedIOException e) {
      LOG.log(Level.WARNING, "no Unix socket can be made at " + file + ", so clients use TCP", e);
    }
  }

  void accept(Channel link, Predicate<MethodDescriptor<?, ?>> mayCall) {
    connections.admit(link, protocolFor(mayCall));
  }

  @Override
  public void close() {
    if (unixServer != null) {
      unixServer.close();
    }
  }

  private LinkProtocol protocolFor(Predicate<MethodDescriptor<?, ?>> mayCall) {
    List<LinkHandler<?>> allowed =
        handlers.stream().filter(handler -> mayCall.test(handler.descriptor())).toList();
    return new LinkProtocol(allowed, incarnation, socketPath);
  }
}
