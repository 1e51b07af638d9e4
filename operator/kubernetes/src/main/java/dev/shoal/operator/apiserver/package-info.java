/** Writes to the API server, and only what has changed. */
@NullMarked
package dev.shoal.operator.apiserver;

import org.jspecify.annotations.NullMarked;
