package dev.shoal.client;

import io.grpc.ChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.util.AdvancedTlsX509KeyManager;
import io.grpc.util.AdvancedTlsX509TrustManager;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;

/** The files of a fleet's client Secret, read again as the operator renews them. */
final class ClientCertificates {
  private static final System.Logger LOG = System.getLogger(ClientCertificates.class.getName());
  private static final int RELOAD_SECONDS = 10;

  private final Path directory;
  private final AdvancedTlsX509KeyManager keys = new AdvancedTlsX509KeyManager();
  private final AdvancedTlsX509TrustManager trust;

  ClientCertificates(Path directory) {
    this.directory = directory;
    try {
      trust = AdvancedTlsX509TrustManager.newBuilder().build();
      load();
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalArgumentException(
          "cannot use the certificates in "
              + directory
              + " ("
              + e.getMessage()
              + "): mount the Secret that the CacheCluster's status.clientSecret names there",
          e);
    }
  }

  ChannelCredentials credentials() {
    return TlsChannelCredentials.newBuilder().keyManager(keys).trustManager(trust).build();
  }

  SslContext linkContext() {
    try {
      return SslContextBuilder.forClient()
          .sslProvider(SslProvider.JDK)
          .keyManager(keys)
          .trustManager(trust)
          .build();
    } catch (SSLException e) {
      throw new UncheckedIOException(e);
    }
  }

  void keepFreshFor(ManagedChannel channel) {
    Thread thread = new Thread(() -> reloadWhileOpen(channel), "shoal-certificates");
    thread.setDaemon(true);
    thread.start();
  }

  private void reloadWhileOpen(ManagedChannel channel) {
    try {
      while (!channel.awaitTermination(RELOAD_SECONDS, TimeUnit.SECONDS)) {
        try {
          load();
        } catch (IOException | GeneralSecurityException e) {
          LOG.log(System.Logger.Level.WARNING, "Keeping to the old certificates: " + e);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void load() throws IOException, GeneralSecurityException {
    // The kubelet updates a mounted Secret by repointing the link ..data at a new folder. Resolving
    // the link once keeps an old key from being read with a new certificate.
    Path link = directory.resolve("..data");
    Path files = Files.isDirectory(link) ? link.toRealPath() : directory;
    for (String name : List.of("tls.crt", "tls.key", "ca.crt")) {
      if (!Files.isReadable(files.resolve(name))) {
        throw new IOException(name + " is missing or cannot be read");
      }
    }
    trust.updateTrustCredentials(files.resolve("ca.crt").toFile());
    keys.updateIdentityCredentials(
        files.resolve("tls.crt").toFile(), files.resolve("tls.key").toFile());
  }
}
