package dev.shoal.client;

import org.jspecify.annotations.Nullable;

/**
 * Says what the calls of this thread are part of, until it is closed. Scopes nest.
 *
 * <pre>{@code
 * try (Scope scope = Scope.request(request.getHeader(Scope.REQUEST_HEADER))) {
 *   ...
 * }
 * }</pre>
 */
public final class Scope implements AutoCloseable {
  /** The header in which the sidecar names the request type. */
  public static final String REQUEST_HEADER = "x-shoal-request";

  private static final Scope OUTERMOST = new Scope(null, "", true);
  private static final ThreadLocal<@Nullable Scope> CURRENT = new ThreadLocal<>();

  private final @Nullable Scope outer;
  private final String requestType;
  private final boolean mayFill;

  private Scope(@Nullable Scope outer, String requestType, boolean mayFill) {
    this.outer = outer;
    this.requestType = requestType;
    this.mayFill = mayFill;
  }

  /**
   * Opens a scope whose calls are attributed to this request type, so that plans can place the
   * objects that it reads. Null means no request type.
   */
  public static Scope request(@Nullable String requestType) {
    String type = requestType == null ? "" : requestType;
    // The type comes from an HTTP header and affects only speed, so one that is too long is ignored
    // rather than made the application's error.
    return enter(type.length() > ClientLimits.REQUEST_TYPE_CHARS ? "" : type, current().mayFill);
  }

  /**
   * Reads take no fill leases, so what their loaders return is not cached. Use it inside a database
   * transaction, where a loader may see a snapshot older than the read, or uncommitted changes.
   */
  public static Scope withoutFills() {
    return enter(current().requestType, false);
  }

  /** The request type of this thread's calls, or an empty string if they have none. */
  public static String currentRequestType() {
    return current().requestType;
  }

  /** Whether this thread is outside every scope of {@link #withoutFills}. */
  public static boolean allowsFills() {
    return current().mayFill;
  }

  @Override
  public void close() {
    if (outer == null) {
      CURRENT.remove();
    } else {
      CURRENT.set(outer);
    }
  }

  private static Scope current() {
    Scope scope = CURRENT.get();
    return scope == null ? OUTERMOST : scope;
  }

  private static Scope enter(String requestType, boolean mayFill) {
    Scope scope = new Scope(CURRENT.get(), requestType, mayFill);
    CURRENT.set(scope);
    return scope;
  }
}
