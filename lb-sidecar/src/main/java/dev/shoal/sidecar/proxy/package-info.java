/** Streams HTTP/1.1, HTTP/2, gRPC and WebSocket between clients and upstreams. */
@NullMarked
package dev.shoal.sidecar.proxy;

import org.jspecify.annotations.NullMarked;
