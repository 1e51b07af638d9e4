package dev.shoal.protocol.hashing;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import dev.shoal.memory.KeyHash;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * The 64-bit hashes that stand for keys and request types in messages and plans. Programs of
 * different releases exchange them, so the functions can never change.
 */
public final class WireHashes {
  /** The number of slots that keys are spread over. */
  public static final int SLOTS = KeyHash.SLOTS;

  private static final HashFunction FINGERPRINT = Hashing.farmHashFingerprint64();
  private static final byte[] NO_BYTES = {};

  private WireHashes() {}

  /** See {@link KeyHash}. */
  public static long ofKey(byte[] key) {
    return KeyHash.of(key, 0, key.length);
  }

  public static long ofKey(ByteString key) {
    return ofKey(key.toByteArray());
  }

  /**
   * Hashes each key. A {@code ByteString} does not expose its array, so the keys are copied through
   * one reused buffer.
   */
  public static long[] ofKeys(List<ByteString> keys) {
    long[] hashes = new long[keys.size()];
    byte[] buffer = NO_BYTES;
    for (int i = 0; i < hashes.length; i++) {
      ByteString key = keys.get(i);
      buffer = key.size() > buffer.length ? new byte[key.size()] : buffer;
      key.copyTo(buffer, 0);
      hashes[i] = KeyHash.of(buffer, 0, key.size());
    }
    return hashes;
  }

  public static int slotOf(long keyHash) {
    return KeyHash.slotOf(keyHash);
  }

  /** Returns the number of the key's namespace, from 0 to 4,095. */
  public static int namespaceOf(long keyHash) {
    return (int) ((keyHash & ~KeyHash.SLOT_MASK) / (KeyHash.REST_MASK + 1));
  }

  /**
   * Returns the lowest hash in the slot. A slot's hashes form one range, also when they are
   * compared as signed numbers.
   */
  public static long firstInSlot(int slot) {
    return (long) slot << KeyHash.SLOT_SHIFT;
  }

  public static long lastInSlot(int slot) {
    return firstInSlot(slot) | ~KeyHash.SLOT_MASK;
  }

  /** Returns the lowest hash that a key of the namespace can have in the slot. */
  public static long firstInNamespace(int slot, ByteString namespace) {
    return firstInSlot(slot) | KeyHash.ofNamespace(namespace.toByteArray(), 0, namespace.size());
  }

  /** Returns the highest hash that has the same slot and namespace as this one. */
  public static long lastInNamespace(long keyHash) {
    return keyHash | KeyHash.REST_MASK;
  }

  /** A request type's hash, never 0. */
  public static long ofRequestType(String name) {
    return nonZero(FINGERPRINT.hashBytes(name.getBytes(StandardCharsets.UTF_8)).asLong());
  }

  /**
   * Returns the request type of a multi-get that names none. It depends on the keys but not on
   * their order.
   */
  public static long ofUnnamedRequest(long[] keyHashes) {
    long sum = 0;
    for (long hash : keyHashes) {
      sum += mix(hash);
    }
    return nonZero(sum);
  }

  /** Returns the request type of a call, which goes by its keys if its name is empty. */
  public static long ofRequest(String name, long[] keyHashes) {
    return name.isEmpty() ? ofUnnamedRequest(keyHashes) : ofRequestType(name);
  }

  /** Spreads every bit of the input over the output, one to one. */
  public static long mix(long value) {
    return KeyHash.mix(value);
  }

  private static long nonZero(long hash) {
    return hash == 0 ? 1 : hash;
  }
}
