package dev.shoal.hibernate.session;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Optional;
import org.hibernate.query.results.ResultSetMapping;
import org.hibernate.query.sqm.internal.SqmJdbcExecutionContextAdapter;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;

/** Who wrote a select, which decides how much of its rows is known to be as it is in the tables. */
public enum SelectKind {
  /** Hibernate loads entities or collections by their keys, and reads them whole. */
  LOADER,
  /** The application's query may fetch only some of a collection's elements. */
  QUERY,
  /** The application's SQL may also put any value in an entity's column. */
  NATIVE;

  /** The class that declares this method is in another package from Hibernate 7.2 on. */
  private static final ClassValue<Optional<Method>> RESULT_MAPPING =
      new ClassValue<>() {
        @Override
        protected Optional<Method> computeValue(Class<?> operation) {
          return Arrays.stream(operation.getMethods())
              .filter(method -> method.getName().equals("getJdbcValuesMappingProducer"))
              .findFirst();
        }
      };

  public static SelectKind of(JdbcOperation select, ExecutionContext context) {
    if (!(context instanceof SqmJdbcExecutionContextAdapter)) {
      return LOADER;
    }
    Optional<Method> mapping = RESULT_MAPPING.get(select.getClass());
    try {
      return mapping.isEmpty() || mapping.get().invoke(select) instanceof ResultSetMapping
          ? NATIVE
          : QUERY;
    } catch (ReflectiveOperationException unknown) {
      return NATIVE;
    }
  }
}
