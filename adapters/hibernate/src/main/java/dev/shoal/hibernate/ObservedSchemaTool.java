package dev.shoal.hibernate;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.service.spi.Configurable;
import org.hibernate.service.spi.ServiceRegistryAwareService;
import org.hibernate.tool.schema.spi.SchemaManagementTool;

/**
 * Wraps Hibernate's schema tool, so that nothing stays cached of tables that it has created anew,
 * dropped or emptied.
 */
final class ObservedSchemaTool {
  private static final Set<String> DESTROYING_PARTS =
      Set.of("getSchemaCreator", "getSchemaDropper", "getSchemaTruncator", "getSchemaPopulator");

  private ObservedSchemaTool() {}

  static SchemaManagementTool wrap(SchemaManagementTool tool, Runnable afterChange) {
    Class<?>[] lifecycle =
        Stream.of(ServiceRegistryAwareService.class, Configurable.class)
            .filter(type -> type.isInstance(tool))
            .toArray(Class<?>[]::new);
    return Decorators.wrap(
        SchemaManagementTool.class,
        tool,
        (method, arguments, proceed) ->
            DESTROYING_PARTS.contains(method.getName())
                ? wrapPart(method.getReturnType(), requireNonNull(proceed.get()), afterChange)
                : proceed.get(),
        lifecycle);
  }

  private static <T> T wrapPart(Class<T> type, Object part, Runnable afterChange) {
    return Decorators.wrap(
        type,
        type.cast(part),
        (method, arguments, proceed) -> {
          try {
            return proceed.get();
          } finally {
            // The methods that do the work are doCreation, doDrop and so on.
            if (method.getName().startsWith("do")) {
              afterChange.run();
            }
          }
        });
  }
}
