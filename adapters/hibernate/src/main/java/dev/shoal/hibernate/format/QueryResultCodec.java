package dev.shoal.hibernate.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Encodes the rows of a query result, after a stamp that is made from the guards of its tables.
 *
 * <p>Hibernate may put a description of the columns before the rows, and compares the types in it
 * by identity, so it cannot be copied between processes. Only a digest of the description is
 * stored. A process can therefore read such a result only after it has itself run a query with the
 * same columns.
 */
public final class QueryResultCodec {
  private static final int MAX_DESCRIPTIONS = 10_000;

  private final FieldValueCodec values;
  private final SessionFactoryImplementor factory;
  private final Map<UUID, JdbcValuesMetadata> descriptions = new ConcurrentHashMap<>();

  public QueryResultCodec(SessionFactoryImplementor factory, FieldValueCodec values) {
    this.factory = factory;
    this.values = values;
  }

  public byte[] encode(long tablesStamp, List<?> results) {
    Object[] rows = results.toArray();
    UUID digest = null;
    if (rows.length > 0 && rows[0] instanceof JdbcValuesMetadata columns) {
      digest = remember(columns);
      rows = Arrays.copyOfRange(rows, 1, rows.length);
    }
    BinaryWriter out = new BinaryWriter(1024).number(tablesStamp);
    values.write(out, digest);
    values.write(out, rows);
    return out.toBytes();
  }

  /** Returns null if the result has another stamp, or columns that this process has not seen. */
  public @Nullable List<?> decode(long tablesStamp, byte[] bytes) {
    BinaryReader in = new BinaryReader(bytes);
    if (in.number() != tablesStamp) {
      return null;
    }
    List<Object> results = new ArrayList<>();
    if (values.read(in) instanceof UUID digest) {
      JdbcValuesMetadata columns = descriptions.get(digest);
      if (columns == null) {
        return null;
      }
      results.add(columns);
    }
    Collections.addAll(results, (Object[]) requireNonNull(values.read(in)));
    return results;
  }

  private UUID remember(JdbcValuesMetadata columns) {
    StringBuilder text = new StringBuilder(cachedPositions(columns));
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      int position = i;
      text.append(orBlank(() -> typeName(columns, position)))
          .append(' ')
          .append(orBlank(() -> columns.resolveColumnName(position)))
          .append(',');
    }
    if (descriptions.size() >= MAX_DESCRIPTIONS) {
      descriptions.clear();
    }
    UUID digest = UUID.nameUUIDFromBytes(text.toString().getBytes(UTF_8));
    descriptions.put(digest, columns);
    return digest;
  }

  private String typeName(JdbcValuesMetadata columns, int position) {
    return columns
        .resolveType(position, null, factory.getTypeConfiguration())
        .getJavaTypeDescriptor()
        .getTypeName();
  }

  // Only some versions of Hibernate record where in a cached row each column is.
  private static String cachedPositions(JdbcValuesMetadata columns) {
    try {
      Method positions = columns.getClass().getMethod("getValueIndexesToCacheIndexes");
      return Arrays.toString((int[]) positions.invoke(columns));
    } catch (ReflectiveOperationException notRecorded) {
      return "";
    }
  }

  // A description throws when asked for a name or a type that its query did not need.
  private static String orBlank(Supplier<String> part) {
    try {
      return part.get();
    } catch (RuntimeException notRecorded) {
      return "";
    }
  }
}
