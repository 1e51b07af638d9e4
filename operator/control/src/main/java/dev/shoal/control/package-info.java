/**
 * Runs one fleet: publishes its views, drains and fails over its members, and rolls out its plans.
 * It knows nothing of Kubernetes, so the operator and {@code shoal up} share it.
 */
@NullMarked
package dev.shoal.control;

import org.jspecify.annotations.NullMarked;
