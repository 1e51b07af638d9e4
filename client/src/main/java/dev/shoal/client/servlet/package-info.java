/** Passes the request type from a servlet container to the client. */
@NullMarked
package dev.shoal.client.servlet;

import org.jspecify.annotations.NullMarked;
