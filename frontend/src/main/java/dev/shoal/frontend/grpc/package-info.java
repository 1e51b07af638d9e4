/** Serves the cache API over gRPC, as unary calls and on streams. */
@NullMarked
package dev.shoal.frontend.grpc;

import org.jspecify.annotations.NullMarked;
