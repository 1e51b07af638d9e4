package dev.shoal.hibernate.session;

import java.util.Set;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/**
 * Which rows a session's tenant and filters let it see. A cache key holds the tenant, but no
 * filter.
 */
public final class SessionFilters {
  /** The filter with which Hibernate keeps a tenant to its own rows. */
  private static final String TENANT_FILTER = TenantIdBinder.FILTER_NAME;

  private SessionFilters() {}

  /** Whether one row may be cached for several tenants, each under a key of its own. */
  public static boolean tenantsShareTables(SharedSessionContractImplementor session) {
    return hasTenantColumns(session)
        || (session.getTenantIdentifier() != null
            && !session.getFactory().getSessionFactoryOptions().isMultiTenancyEnabled());
  }

  public static boolean isKeptToOneTenant(SharedSessionContractImplementor session) {
    return enabledIn(session).contains(TENANT_FILTER);
  }

  /**
   * Whether a load by id may differ from what the cache holds under the session's keys. A filter
   * can hide the row. A root tenant sees the rows of others, who do not invalidate its keys.
   */
  public static boolean loadsOtherRows(SharedSessionContractImplementor session) {
    for (String filter : enabledIn(session)) {
      if (!filter.equals(TENANT_FILTER)
          && session.getFactory().getFilterDefinition(filter).isAppliedToLoadByKey()) {
        return true;
      }
    }
    return hasTenantColumns(session) && !isKeptToOneTenant(session);
  }

  private static boolean hasTenantColumns(SharedSessionContractImplementor session) {
    return session.getFactory().getDefinedFilterNames().contains(TENANT_FILTER);
  }

  private static Set<String> enabledIn(SharedSessionContractImplementor session) {
    return session.getLoadQueryInfluencers().getEnabledFilterNames();
  }
}
