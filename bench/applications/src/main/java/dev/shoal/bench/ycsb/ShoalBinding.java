package dev.shoal.bench.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.Vector;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import site.ycsb.ByteArrayByteIterator;
import site.ycsb.ByteIterator;
import site.ycsb.DB;
import site.ycsb.Status;

/**
 * A record is one object, at {@code SHOAL_ADDRESS}. A cache has no order, so a scan is one batch of
 * the keys with the next numbers, and needs {@code insertorder=ordered}.
 */
public final class ShoalBinding extends DB {
  private static final Pattern NUMBERED = Pattern.compile("(\\D*)(\\d{1,18})");
  private static final Codec<Map<String, byte[]>> FIELDS =
      Codec.of(ShoalBinding::encode, ShoalBinding::decode);

  /** YCSB makes a binding for each thread, and an application would share one client. */
  private static final Shoal SHOAL = Shoal.builder().readTimeout(Duration.ofSeconds(10)).connect();

  @Override
  public Status read(
      String table, String key, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
    Map<String, byte[]> record = records(table).getIfPresent(key);
    if (record == null) {
      return Status.NOT_FOUND;
    }
    result.putAll(chosen(record, fields));
    return Status.OK;
  }

  @Override
  @SuppressWarnings({"JdkObsolete", "NonApiType"}) // YCSB's own type.
  public Status scan(
      String table,
      String start,
      int count,
      @Nullable Set<String> fields,
      Vector<HashMap<String, ByteIterator>> result) {
    Matcher first = NUMBERED.matcher(start);
    if (!first.matches() || !"ordered".equals(getProperties().getProperty("insertorder"))) {
      return Status.BAD_REQUEST;
    }
    String format = "%s%0" + first.group(2).length() + "d";
    List<String> keys =
        LongStream.range(0, count)
            .mapToObj(i -> format.formatted(first.group(1), Long.parseLong(first.group(2)) + i))
            .toList();
    Map<String, Map<String, byte[]>> found = records(table).getAllPresent(keys);
    found.values().forEach(record -> result.add(chosen(record, fields)));
    return found.containsKey(start) ? Status.OK : Status.NOT_FOUND;
  }

  /** Changes some fields, and loses no other caller's change to the rest. */
  @Override
  public Status update(String table, String key, Map<String, ByteIterator> values) {
    Map<String, byte[]> changed = bytesOf(values);
    Cache<String, Map<String, byte[]>> records = records(table);
    return confirmed(() -> {
      for (Map<String, byte[]> old; (old = records.getIfPresent(key)) != null; ) {
        Map<String, byte[]> next = new TreeMap<>(old);
        next.putAll(changed);
        if (records.compareAndSet(key, old, next)) {
          return Status.OK;
        }
      }
      return Status.NOT_FOUND;
    });
  }

  @Override
  public Status insert(String table, String key, Map<String, ByteIterator> values) {
    return confirmed(() -> {
      records(table).set(key, bytesOf(values));
      return Status.OK;
    });
  }

  @Override
  public Status delete(String table, String key) {
    return confirmed(() -> {
      records(table).delete(key);
      return Status.OK;
    });
  }

  private static Cache<String, Map<String, byte[]>> records(String table) {
    return SHOAL.cache(table, Codec.strings(), FIELDS);
  }

  private static Status confirmed(Supplier<Status> write) {
    try {
      return write.get();
    } catch (CacheUnavailableException away) {
      return Status.SERVICE_UNAVAILABLE;
    }
  }

  private static Map<String, byte[]> bytesOf(Map<String, ByteIterator> values) {
    Map<String, byte[]> record = new TreeMap<>();
    values.forEach((field, value) -> record.put(field, value.toArray()));
    return record;
  }

  @SuppressWarnings("NonApiType") // YCSB's own type.
  private static HashMap<String, ByteIterator> chosen(
      Map<String, byte[]> record, @Nullable Set<String> fields) {
    HashMap<String, ByteIterator> chosen = new HashMap<>();
    record.forEach((field, value) -> {
      if (fields == null || fields.contains(field)) {
        chosen.put(field, new ByteArrayByteIterator(value));
      }
    });
    return chosen;
  }

  private static byte[] encode(Map<String, byte[]> record) {
    List<byte[]> parts = new ArrayList<>();
    record.forEach((field, value) -> Collections.addAll(parts, field.getBytes(UTF_8), value));
    ByteBuffer out =
        ByteBuffer.allocate(parts.stream().mapToInt(part -> Integer.BYTES + part.length).sum());
    parts.forEach(part -> out.putInt(part.length).put(part));
    return out.array();
  }

  private static Map<String, byte[]> decode(byte[] bytes) {
    Map<String, byte[]> record = new TreeMap<>();
    for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
      record.put(new String(part(in), UTF_8), part(in));
    }
    return record;
  }

  private static byte[] part(ByteBuffer in) {
    byte[] part = new byte[in.getInt()];
    in.get(part);
    return part;
  }
}
