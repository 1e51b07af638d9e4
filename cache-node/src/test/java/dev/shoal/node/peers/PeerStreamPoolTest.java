package dev.shoal.node.peers;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.cores.NodeEventLoops;
import dev.shoal.runtime.tls.MutualTls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import org.junit.jupiter.api.Test;

class PeerStreamPoolTest {
  @Test
  void aClosedPoolOpensNoConnection() throws IOException {
    try (NodeEventLoops loops = new NodeEventLoops(1);
        ServerSocket peer = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      PeerStreamPool pool =
          new PeerStreamPool(loops.workers(), 1 << 20, MutualTls.NONE, /* withLinks= */ true);
      pool.close();

      pool.send(
          Member.newBuilder().setId(1).setGrpcAddress("127.0.0.1:" + peer.getLocalPort()).build(),
          Envelope.getDefaultInstance());

      peer.setSoTimeout(300);
      assertThatThrownBy(peer::accept).isInstanceOf(SocketTimeoutException.class);
    }
  }
}
