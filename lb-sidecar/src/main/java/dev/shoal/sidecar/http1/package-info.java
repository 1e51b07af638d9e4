/**
 * Finds the parts of HTTP/1.1 messages in their bytes, strictly, so that they can be passed on as
 * they are.
 */
@NullMarked
package dev.shoal.sidecar.http1;

import org.jspecify.annotations.NullMarked;
