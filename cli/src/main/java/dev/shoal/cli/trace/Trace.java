package dev.shoal.cli.trace;

import dev.shoal.protocol.limits.CacheApiLimits;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntImmutableList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Requests in order of arrival. Each name is kept once, so a read takes four bytes. */
public final class Trace {
  /** A request, by the numbers of its type and its keys. */
  public record Request(int type, IntList reads, IntList writes) {}

  private final NameInterner requestTypes = new NameInterner();
  private final NameInterner keys = new NameInterner();
  private final List<Request> requests = new ArrayList<>();

  Trace() {}

  public List<Request> requests() {
    return Collections.unmodifiableList(requests);
  }

  public NameInterner requestTypes() {
    return requestTypes;
  }

  public NameInterner keys() {
    return keys;
  }

  /** How many requests only warm the caches, and are not counted: the first quarter. */
  public int warmUp() {
    return requests.size() / 4;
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
    return requestTypes.add(name);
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
    requests.add(new Request(type, compact(reads), compact(writes)));
  }

  private static IntList compact(IntArrayList numbers) {
    return numbers.isEmpty() ? IntList.of() : new IntImmutableList(numbers.toIntArray());
  }
}
