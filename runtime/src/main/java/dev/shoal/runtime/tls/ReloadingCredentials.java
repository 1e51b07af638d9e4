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

  private final String place;
  private final Source source;
  private ParsedCredentials identity;
  private boolean complained;

  ReloadingCredentials(String place, Source source) {
    this.place = place;
    this.source = source;
    try {
      identity = ParsedCredentials.of(source.read());
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "cannot use the certificates in %s (%s): it needs tls.crt, tls.key and ca.crt, as in a Secret that the operator made"
              .formatted(
                  place,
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
      if (!latest.equals(identity.source())) {
        identity = ParsedCredentials.of(latest);
        LOG.log(Level.INFO, "took up new certificates from " + place);
      }
      complained = false;
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      if (!complained) {
        LOG.log(
            Level.WARNING,
            "keeping to the old certificates, as those in " + place + " will not do: " + e);
      }
      complained = true;
    }
    return identity;
  }
}
