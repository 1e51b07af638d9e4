package dev.shoal.runtime.tls;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.NoSuchFileException;
import java.security.GeneralSecurityException;

/** Rereads a program's credentials on demand, and keeps the latest set that was valid. */
final class ReloadingCredentials {
  private static final System.Logger LOG = System.getLogger(ReloadingCredentials.class.getName());

  interface Source {
    PemCredentials read() throws IOException;
  }

  private final String location;
  private final Source source;
  private ParsedCredentials parsed;
  private boolean complained;

  ReloadingCredentials(String location, Source source) {
    this.location = location;
    this.source = source;
    try {
      parsed = ParsedCredentials.of(source.read());
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "cannot use the certificates in %s (%s): it needs tls.crt, tls.key and ca.crt, as in a Secret that the operator made"
              .formatted(
                  location,
                  e instanceof NoSuchFileException
                      ? e.getMessage() + " is missing"
                      : e.getMessage()),
          e);
    }
  }

  /**
   * Returns the current credentials. A renewal can replace the files between the reading of one and
   * the next, so if they do not match, the previous credentials stay in use.
   */
  synchronized ParsedCredentials current() {
    try {
      PemCredentials latest = source.read();
      if (!latest.equals(parsed.source())) {
        parsed = ParsedCredentials.of(latest);
        LOG.log(Level.INFO, "took up new certificates from " + location);
      }
      complained = false;
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      if (!complained) {
        LOG.log(
            Level.WARNING,
            "keeping to the old certificates, as those in " + location + " will not do: " + e);
      }
      complained = true;
    }
    return parsed;
  }
}
