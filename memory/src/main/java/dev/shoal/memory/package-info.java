/**
 * How a node's cache memory is laid out, and how to read it without a lock. The node and the Java
 * client both use it, so it runs on Java 17 and depends on nothing. Internal to Shoal.
 */
@NullMarked
package dev.shoal.memory;

import org.jspecify.annotations.NullMarked;
