package dev.shoal.client;

/**
 * The size limits of the cache API. The client checks them itself, so that an application's mistake
 * is reported even while the cache is unreachable.
 */
final class ClientLimits {
  static final int KEY_BYTES = 1024;
  static final int VALUE_BYTES = 1 << 20;
  static final int BATCH_KEYS = 10_000;
  static final int MESSAGE_BYTES = 16 << 20;
  static final int REQUEST_TYPE_CHARS = 8192;

  static final int TRANSACTION_BYTES = 4 << 20;

  private ClientLimits() {}

  static void check(String thing, int size, int limit, String unit) {
    if (size > limit) {
      throw new IllegalArgumentException(
          thing + " of " + size + " " + unit + " is over the limit of " + limit);
    }
  }
}
