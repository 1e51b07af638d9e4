/** The analyzer as a Quarkus program: the loop's driver, gRPC and health. */
@NullMarked
package dev.shoal.analyzer.server;

import org.jspecify.annotations.NullMarked;
