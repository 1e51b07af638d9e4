/**
 * Fleet control, the part of the operator that runs one fleet: it publishes the views, drains and
 * fails over members, and rolls out plans. It knows nothing of Kubernetes, so the operator and
 * {@code shoal up} share it.
 */
@NullMarked
package dev.shoal.control;

import org.jspecify.annotations.NullMarked;
