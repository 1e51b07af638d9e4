package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.ConnectionRequestType;
import org.jspecify.annotations.Nullable;

/**
 * What a client has chosen for its connection. Its commands run one at a time, so it needs no lock.
 */
final class RedisConnection {
  final RedisServerState server;
  final long id;
  final ConnectionRequestType requestType = new ConnectionRequestType();
  RedisDatabase database = RedisDatabase.FIRST;
  boolean resp3;
  ByteString name = ByteString.EMPTY;

  /** The commands since {@code MULTI}, or null outside a batch. */
  @Nullable MultiBatch batch;

  RedisConnection(RedisServerState server) {
    this.server = server;
    id = server.lastClientId.incrementAndGet();
  }

  void reset() {
    requestType.set(ByteString.EMPTY);
    database = RedisDatabase.FIRST;
    resp3 = false;
    name = ByteString.EMPTY;
    batch = null;
  }
}
