/**
 * The admission webhook, which adds a sidecar or an attached node to each pod whose label asks for
 * one.
 */
@NullMarked
package dev.shoal.operator.injection;

import org.jspecify.annotations.NullMarked;
