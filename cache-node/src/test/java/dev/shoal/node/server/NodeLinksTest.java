package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.link.Frames;
import dev.shoal.link.LinkMethod;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.Status;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Who may do what on the links of a real node under mutual TLS, where 127.0.0.2 stands for another
 * pod.
 */
@Timeout(120)
class NodeLinksTest {
  private static final int REFUSED = Status.Code.UNIMPLEMENTED.value();

  @TempDir Path directory;
  private final FleetCertificates fleet = new FleetCertificates();
  private final List<Throwable> faults = new CopyOnWriteArrayList<>();
  private NodeServer node;

  @AfterEach
  void stop() {
    List<Throwable> whileRunning = List.copyOf(faults);
    node.close();
    assertThat(whileRunning).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  @Tag("A3")
  void onlyANodeMaySendEnvelopes(CertificateRole role) throws Exception {
    start("127.0.0.2");
    try (Socket link = connect("127.0.0.2", fleet.of(role))) {
      assertThat(answerToAnEnvelope(link.getInputStream(), link.getOutputStream()))
          .isEqualTo(role == CertificateRole.NODE ? Frames.OK : REFUSED);
    }
  }

  @Test
  @Tag("A3")
  void aCallerWithinThePodMayNotSendEnvelopes() throws Exception {
    start("127.0.0.1");
    try (Socket link = connect("127.0.0.1", MutualTls.NONE);
        SocketChannel unix =
            SocketChannel.open(UnixDomainSocketAddress.of(directory.resolve("socket")))) {
      assertThat(answerToAnEnvelope(link.getInputStream(), link.getOutputStream()))
          .isEqualTo(REFUSED);
      assertThat(answerToAnEnvelope(Channels.newInputStream(unix), Channels.newOutputStream(unix)))
          .isEqualTo(REFUSED);
    }
  }

  @Test
  void strangersAreRefused() throws Exception {
    start("127.0.0.2");
    for (MutualTls stranger :
        List.of(
            MutualTls.NONE,
            fleet.issuedBy(fleet, "shop/other", CertificateRole.NODE),
            fleet.issuedBy(new FleetCertificates(), "shop/cache", CertificateRole.NODE))) {
      try (Socket link = connect("127.0.0.2", stranger)) {
        assertThatThrownBy(
                () -> {
                  link.getOutputStream().write(Frames.of(1, Frames.PING));
                  kindOfNextFrame(link.getInputStream());
                })
            .isInstanceOf(IOException.class);
      }
    }
  }

  @Test
  void aDrainWaitsForItsLinks() throws Exception {
    start("127.0.0.1");
    try (Socket link = connect("127.0.0.1", MutualTls.NONE)) {
      assertThat(kindOfNextFrame(link.getInputStream())).isEqualTo(Frames.GREETING);
      long start = System.nanoTime();
      node.drain(Duration.ofMillis(1));
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(400));
      assertThat(kindOfNextFrame(link.getInputStream())).isEqualTo(Frames.GOING_AWAY);
    }
  }

  private void start(String host) throws IOException {
    node =
        new NodeServer(
            StandaloneNodes.settings(
                host, directory, false, fleet.of(CertificateRole.NODE), Duration.ZERO),
            faults::add);
  }

  private Socket connect(String host, MutualTls tls) throws Exception {
    Socket socket = new Socket(host, node.grpcPort());
    socket.getOutputStream().write(Frames.preface());
    if (!tls.isOn()) {
      return socket;
    }
    SSLContext context = SSLContext.getInstance(MutualTls.PROTOCOL);
    context.init(new KeyManager[] {tls.keys()}, new TrustManager[] {tls.trust()}, null);
    return context.getSocketFactory().createSocket(socket, host, node.grpcPort(), true);
  }

  /** Sends an envelope whatever the greeting offers, and returns the kind of the reply. */
  private static int answerToAnEnvelope(InputStream in, OutputStream out) throws IOException {
    assertThat(kindOfNextFrame(in)).isEqualTo(Frames.GREETING);
    out.write(Frames.of(1, LinkMethod.SEND_ENVELOPE.code()));
    return kindOfNextFrame(in);
  }

  private static int kindOfNextFrame(InputStream in) throws IOException {
    ByteBuf header = Unpooled.wrappedBuffer(in.readNBytes(Frames.HEADER_BYTES));
    if (header.readableBytes() < Frames.HEADER_BYTES) {
      throw new EOFException();
    }
    in.skipNBytes(header.getUnsignedIntLE(0));
    return header.getUnsignedByte(Frames.HEADER_BYTES - 1);
  }
}
