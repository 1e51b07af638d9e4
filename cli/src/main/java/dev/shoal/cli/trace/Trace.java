package dev.shoal.cli.trace;

import dev.shoal.protocol.limits.CacheApiLimits;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntImmutableList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.List;

/**
 * Requests in order of arrival. Each name is kept once, and so is a request that repeats the last
 * one of its type. A request therefore takes four bytes, and each key of a new one four more.
 */
public final class Trace {
  /** A request, by the numbers of its type and its keys. */
  public record Request(int type, IntList reads, IntList writes) {}

  private static final int HEADER_INTS = 3;

  private final NameInterner requestTypes = new NameInterner();
  private final NameInterner keys = new NameInterner();

  /** The different requests, one after another: type, count of reads, count of writes, and keys. */
  private final IntArrayList packed = new IntArrayList();

  /** Where each request of the trace starts in {@link #packed}. */
  private final IntArrayList starts = new IntArrayList();

  private final IntArrayList lastStartOfType = new IntArrayList();

  Trace() {}

  public List<Request> requests() {
    return new AbstractList<>() {
      @Override
      public Request get(int index) {
        return unpack(starts.getInt(index));
      }

      @Override
      public int size() {
        return starts.size();
      }
    };
  }

  public NameInterner requestTypes() {
    return requestTypes;
  }

  public NameInterner keys() {
    return keys;
  }

  /** How many requests only warm the caches, and are not counted: the first quarter. */
  public int warmUpRequests() {
    return starts.size() / 4;
  }

  int requestType(String name) {
    int number = requestTypes.numberOf(name);
    if (number != NameInterner.UNKNOWN) {
      return number;
    }
    if (name.isEmpty() || name.length() > CacheApiLimits.REQUEST_TYPE_CHARS) {
      throw new MalformedLineException(
          "the request has %d characters, and must have 1 to %d."
              .formatted(name.length(), CacheApiLimits.REQUEST_TYPE_CHARS));
    }
    lastStartOfType.add(-1);
    return requestTypes.add(name);
  }

  int key(char[] buffer, int offset, int length) {
    int number = keys.numberOf(buffer, offset, length);
    return number != NameInterner.UNKNOWN ? number : key(new String(buffer, offset, length));
  }

  int key(String name) {
    int number = keys.numberOf(name);
    if (number != NameInterner.UNKNOWN) {
      return number;
    }
    int bytes = name.getBytes(StandardCharsets.UTF_8).length;
    if (bytes == 0 || bytes > CacheApiLimits.KEY_BYTES) {
      throw new MalformedLineException(
          "a key has %d bytes, and must have 1 to %d.".formatted(bytes, CacheApiLimits.KEY_BYTES));
    }
    return keys.add(name);
  }

  void add(int type, IntArrayList reads, IntArrayList writes) {
    int last = lastStartOfType.getInt(type);
    if (last < 0 || !unpack(last).equals(new Request(type, reads, writes))) {
      lastStartOfType.set(type, packed.size());
      packed.addAll(IntList.of(type, reads.size(), writes.size()));
      packed.addAll(reads);
      packed.addAll(writes);
    }
    starts.add(lastStartOfType.getInt(type));
  }

  private Request unpack(int start) {
    int[] ints = packed.elements();
    int reads = ints[start + 1];
    return new Request(
        ints[start],
        new IntImmutableList(ints, start + HEADER_INTS, reads),
        new IntImmutableList(ints, start + HEADER_INTS + reads, ints[start + 2]));
  }
}
