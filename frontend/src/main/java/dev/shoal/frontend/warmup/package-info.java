/**
 * Drives a program's hot paths with made-up traffic, so that the JVM has compiled them before real
 * traffic comes.
 */
@NullMarked
package dev.shoal.frontend.warmup;

import org.jspecify.annotations.NullMarked;
