/** Passes the sidecar's request type on to the client, in servlet and in reactive applications. */
@NullMarked
package dev.shoal.spring.web;

import org.jspecify.annotations.NullMarked;
