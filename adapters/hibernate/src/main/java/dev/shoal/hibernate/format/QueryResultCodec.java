package dev.shoal.hibernate.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.sql.results.jdbc.internal.CachedJdbcValuesMetadata;

/**
 * Encodes the rows of a query result. Hibernate puts a description of the columns before the rows,
 * and compares the types in it by identity, so it cannot be copied between processes. Only a digest
 * of the description is stored. A process can therefore read a cached result only after it has
 * itself run a query with the same columns.
 */
public final class QueryResultCodec {
  private static final int MAX_DESCRIPTIONS = 10_000;

  private final FieldValueCodec values;
  private final Map<UUID, CachedJdbcValuesMetadata> descriptions = new ConcurrentHashMap<>();

  public QueryResultCodec(FieldValueCodec values) {
    this.values = values;
  }

  public byte[] encode(List<?> results) {
    Object[] rows = results.toArray();
    UUID digest = null;
    if (rows.length > 0 && rows[0] instanceof CachedJdbcValuesMetadata columns) {
      digest = remember(columns);
      rows = Arrays.copyOfRange(rows, 1, rows.length);
    }
    BinaryWriter out = new BinaryWriter(1024);
    values.write(out, digest);
    values.write(out, rows);
    return out.toBytes();
  }

  public List<?> decode(byte[] bytes, int start) {
    BinaryReader in = new BinaryReader(bytes, start);
    List<Object> results = new ArrayList<>();
    if (values.read(in) instanceof UUID digest) {
      results.add(requireNonNull(descriptions.get(digest), "columns not yet seen"));
    }
    Collections.addAll(results, (Object[]) requireNonNull(values.read(in)));
    return results;
  }

  private UUID remember(CachedJdbcValuesMetadata columns) {
    StringBuilder text =
        new StringBuilder(Arrays.toString(columns.getValueIndexesToCacheIndexes()));
    for (int i = 0; i < columns.getColumnCount(); i++) {
      var type = columns.getStoredJavaType(i);
      text.append(type == null ? "" : type.getTypeName()).append(' ').append(name(columns, i));
    }
    if (descriptions.size() >= MAX_DESCRIPTIONS) {
      descriptions.clear();
    }
    UUID digest = UUID.nameUUIDFromBytes(text.toString().getBytes(UTF_8));
    descriptions.put(digest, columns);
    return digest;
  }

  private static String name(CachedJdbcValuesMetadata columns, int index) {
    try {
      return columns.resolveColumnName(index + 1) + ",";
    } catch (CachedJdbcValuesMetadata.CacheMetadataIncompleteException unnamed) {
      return ",";
    }
  }
}
