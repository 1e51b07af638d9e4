/**
 * The program that is added to an application's own pod. It runs a cache node that only holds
 * copies and a sidecar in one JVM, which takes about half the memory of two.
 */
@NullMarked
package dev.shoal.attached;

import org.jspecify.annotations.NullMarked;
