package dev.shoal.runtime.tls;

import java.util.Locale;

/**
 * What a certificate allows a program to do. The role is the organizational unit of the
 * certificate's subject.
 */
public enum CertificateRole {
  /** Fleet control in the operator, which alone may give orders to nodes. */
  CONTROL,
  /** A fleet pod: its cache node and its sidecar. */
  NODE,
  ANALYZER,
  /** An attached pod, which holds copies and routes HTTP, but is no home and has no vote. */
  ATTACHED,
  /** An application or its sidecar, which may use the cache and read views and plans. */
  CLIENT;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
