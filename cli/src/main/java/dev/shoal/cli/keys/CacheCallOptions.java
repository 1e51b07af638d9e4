package dev.shoal.cli.keys;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.discovery.FleetLocationOptions;
import dev.shoal.cli.discovery.PortTunnel;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a command that calls a fleet's cache API. */
final class CacheCallOptions {
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(20);

  @Mixin private FleetLocationOptions location;

  @Option(
      names = {"-c", "--cache-cluster"},
      paramLabel = "NAME",
      description = "Needed only where the namespace has several.")
  private @Nullable String name;

  <T> T call(Function<CacheGrpc.CacheBlockingStub, T> call) {
    try (PortTunnel tunnel =
        location.fleets().open(Optional.ofNullable(name), PortTunnel.Target.CACHE, 0)) {
      ManagedChannel channel = GrpcTransport.channel(tunnel.address()).build();
      try {
        return call.apply(CacheGrpc.newBlockingStub(channel).withDeadlineAfter(CALL_TIMEOUT));
      } catch (StatusRuntimeException e) {
        throw CommandFailure.failed(
            "the fleet did not complete the call (%s). 'shoal status' says how it is doing."
                .formatted(e.getMessage()));
      } finally {
        channel.shutdownNow();
      }
    }
  }

  static ByteString key(String argument) {
    ByteString key = bytes(argument, "the key");
    if (key.isEmpty() || key.size() > CacheApiLimits.KEY_BYTES) {
      throw CommandFailure.badInput(
          "a key has 1 to %d bytes, and this has %d."
              .formatted(CacheApiLimits.KEY_BYTES, key.size()));
    }
    return key;
  }

  /**
   * Encodes an argument as UTF-8. Java replaces bytes that the locale cannot decode with U+FFFD,
   * which would silently give a different key or value, so such an argument is refused.
   */
  static ByteString bytes(String argument, String what) {
    if (argument.indexOf('\uFFFD') >= 0) {
      throw CommandFailure.badInput(
          what + " is not text in this locale. Run the command with LC_ALL=C.UTF-8.");
    }
    return ByteString.copyFromUtf8(argument);
  }
}
