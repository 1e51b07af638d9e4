/**
 * Builds the gRPC servers, channels and links of every program, with mutual TLS and authorization
 * by role.
 */
@NullMarked
package dev.shoal.runtime.grpc;

import org.jspecify.annotations.NullMarked;
