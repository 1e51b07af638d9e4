/** The CachePlan resource, which the operator writes and a user may approve. */
@NullMarked
package dev.shoal.crds.plan;

import org.jspecify.annotations.NullMarked;
