/**
 * What both sides of coherence stand on within one partition: the present view and time, and a way
 * to send.
 */
@NullMarked
package dev.shoal.node.messaging;

import org.jspecify.annotations.NullMarked;
