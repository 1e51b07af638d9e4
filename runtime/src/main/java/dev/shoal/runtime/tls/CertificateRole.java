package dev.shoal.runtime.tls;

import java.util.Locale;

/** What a certificate lets its holder do. Its subject names it as the organizational unit. */
public enum CertificateRole {
  /** The operator, which alone gives orders. */
  CONTROL,
  /** A fleet pod: its cache node and its sidecar. */
  NODE,
  ANALYZER,
  /** Uses the cache, and reads views and plans to route by. */
  CLIENT;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
