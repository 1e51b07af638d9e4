/** The cache API as nodes and sidecars both serve it: its limits and its gRPC face. */
@NullMarked
package dev.shoal.frontend.api;

import org.jspecify.annotations.NullMarked;
