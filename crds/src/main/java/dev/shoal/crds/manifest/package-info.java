/**
 * Reads a CacheCluster from a file as the API server would: by the CRD's schema, and with the same
 * error messages.
 */
@NullMarked
package dev.shoal.crds.manifest;

import org.jspecify.annotations.NullMarked;
