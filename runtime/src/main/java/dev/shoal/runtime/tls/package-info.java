/**
 * Mutual TLS within a fleet: the identities in certificates, and how a program presents and checks
 * them.
 */
@NullMarked
package dev.shoal.runtime.tls;

import org.jspecify.annotations.NullMarked;
