package dev.shoal.hibernate.format;

import java.util.regex.Pattern;
import org.hibernate.Version;
import org.hibernate.cache.CacheException;

/** The version of Hibernate that is running, which decides the form of what it asks us to cache. */
public final class HibernateVersion {
  private static final Pattern NUMBERED = Pattern.compile("\\d+\\.\\d+.*");
  private static final Pattern SUPPORTED = Pattern.compile("(6\\.6|7\\.\\d+)\\..*");

  public static final String CURRENT = Version.getVersionString();

  private HibernateVersion() {}

  /** Throws if Shoal's cache cannot work with this version. A repackaged jar may not state one. */
  public static void requireSupported(String version) {
    if (NUMBERED.matcher(version).matches() && !SUPPORTED.matcher(version).matches()) {
      throw new CacheException(
          "Shoal's cache works with Hibernate ORM 6.6 and 7.x, but this is " + version);
    }
  }
}
