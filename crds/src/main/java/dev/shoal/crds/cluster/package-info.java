/**
 * The CacheCluster resource. Its annotations are the source of the CRD's schema, defaults and
 * rules.
 */
@NullMarked
package dev.shoal.crds.cluster;

import org.jspecify.annotations.NullMarked;
