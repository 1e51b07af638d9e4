package dev.shoal.frontend.api;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.List;

/**
 * The request type to which the calls of one memcached or Redis connection belong. Neither protocol
 * has a field for it, so a client names it by setting the key {@link #KEY}, which is never stored.
 */
public final class ConnectionRequestType {
  public static final ByteString KEY = ByteString.copyFromUtf8("shoal:request-type");

  private CallContext context = CallContext.getDefaultInstance();

  public CallContext context() {
    return context;
  }

  /**
   * Names the request type of the calls that follow. An empty name means that they have none. A
   * name that is too long throws INVALID_ARGUMENT, and also leaves them with none.
   */
  public void set(ByteString name) {
    context = CallContext.getDefaultInstance();
    CallContext named = CallContext.newBuilder().setRequestType(name.toStringUtf8()).build();
    CacheApiLimits.checkKeys(named, List.of());
    context = named;
  }
}
