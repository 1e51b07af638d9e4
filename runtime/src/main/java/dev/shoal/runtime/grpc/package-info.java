/** How every program listens, connects and logs. */
@NullMarked
package dev.shoal.runtime.grpc;

import org.jspecify.annotations.NullMarked;
