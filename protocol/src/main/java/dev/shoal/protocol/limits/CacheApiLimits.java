package dev.shoal.protocol.limits;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.Value;
import io.grpc.Status;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The stated limits of the cache API. Each check throws INVALID_ARGUMENT, naming the limit. */
public final class CacheApiLimits {
  public static final int KEY_BYTES = 1024;
  public static final int MEMCACHED_KEY_BYTES = 250;
  public static final int VALUE_BYTES = 1 << 20;
  public static final int BATCH_KEYS = 10_000;
  public static final int MESSAGE_BYTES = 16 << 20;
  public static final int REQUEST_TYPE_CHARS = 8192;
  public static final int NODES = 256;

  /** The most attached nodes of one fleet. It keeps the stored view within a ConfigMap. */
  public static final int ATTACHED_NODES = 2000;

  /** The most attached nodes that know each other, which bounds the upkeep of each. */
  public static final int POOL_NODES = 64;

  /** The most keys that the analyzer may ask a node about in one call. */
  public static final int PROBED_KEYS = 32_768;

  /** In Snapshot mode, the limit on the size of a request, and on the values that it returns. */
  public static final int TRANSACTION_BYTES = 4 << 20;

  private CacheApiLimits() {}

  public static RuntimeException tooMuchForOneCall() {
    return Status.RESOURCE_EXHAUSTED
        .withDescription("in Snapshot mode a call takes or returns at most 4 MiB: use fewer keys")
        .asRuntimeException();
  }

  public static void checkKeys(CallContext context, List<ByteString> keys) {
    checkCall(context, keys.size());
    keys.forEach(CacheApiLimits::checkKey);
  }

  public static void checkEntries(CallContext context, List<Entry> entries) {
    checkCall(context, entries.size());
    for (Entry entry : entries) {
      checkKey(entry.getKey());
      checkValue(entry.getValue());
    }
  }

  public static void checkLeased(CallContext context, List<LeasedKey> entries) {
    checkCall(context, entries.size());
    for (LeasedKey entry : entries) {
      checkKey(entry.getKey());
      checkValue(entry.getValue());
    }
  }

  public static void checkEntry(CallContext context, ByteString key, Value value) {
    checkKeys(context, List.of(key));
    checkValue(value);
  }

  public static void checkScope(InvalidateRequest request) {
    if (!request.hasNamespace() && !request.getEverything()) {
      throw refusal("name a namespace to invalidate, or set everything");
    }
    checkAtMost("a namespace", request.getNamespace().size(), KEY_BYTES, "bytes");
    if (request.getNamespace().toString(StandardCharsets.ISO_8859_1).contains(":")) {
      throw refusal("a namespace is what comes before a key's first colon, so it cannot have one");
    }
  }

  public static void checkScan(ScanRequest request) {
    checkAtMost("a prefix", request.getPrefix().size(), KEY_BYTES, "bytes");
    checkAtMost("a pattern", request.getPattern().size(), KEY_BYTES, "bytes");
  }

  private static void checkCall(CallContext context, int keys) {
    checkAtMost("a batch", keys, BATCH_KEYS, "keys");
    checkAtMost(
        "a request type", context.getRequestType().length(), REQUEST_TYPE_CHARS, "characters");
  }

  private static void checkKey(ByteString key) {
    if (key.isEmpty()) {
      throw refusal("a key cannot be empty");
    }
    checkAtMost("a key", key.size(), KEY_BYTES, "bytes");
  }

  public static void checkValue(Value value) {
    checkAtMost("a value", value.getData().size(), VALUE_BYTES, "bytes");
  }

  private static void checkAtMost(String thing, int size, int limit, String unit) {
    if (size > limit) {
      throw refusal(thing + " of " + size + " " + unit + " is over the limit of " + limit);
    }
  }

  private static RuntimeException refusal(String message) {
    return Status.INVALID_ARGUMENT.withDescription(message).asRuntimeException();
  }
}
