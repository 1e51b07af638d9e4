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
  private static final Duration DEADLINE = Duration.ofSeconds(20);

  @Mixin private FleetLocationOptions where;

  @Option(
      names = {"-c", "--cache-cluster"},
      paramLabel = "NAME",
      description = "Needed only where the namespace has several.")
  private @Nullable String name;

  <T> T call(Function<CacheGrpc.CacheBlockingStub, T> call) {
    try (PortTunnel door = where.fleets().open(Optional.ofNullable(name), PortTunnel.To.CACHE, 0)) {
      ManagedChannel channel = GrpcTransport.channel(door.address()).build();
      try {
        return call.apply(CacheGrpc.newBlockingStub(channel).withDeadlineAfter(DEADLINE));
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

  /** Java puts U+FFFD for what the locale cannot decode, which would name another object. */
  static ByteString bytes(String argument, String what) {
    if (argument.indexOf('\uFFFD') >= 0) {
      throw CommandFailure.badInput(
          what + " is not text in this locale. Run the command with LC_ALL=C.UTF-8.");
    }
    return ByteString.copyFromUtf8(argument);
  }
}
