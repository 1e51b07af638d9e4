/** The tables that say where things go: slots to homes, request types and objects to members. */
@NullMarked
package dev.shoal.protocol.routing;

import org.jspecify.annotations.NullMarked;
