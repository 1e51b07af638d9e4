/**
 * What homes and holders both need in order to handle an event: the current view, the time, and a
 * way to send messages.
 */
@NullMarked
package dev.shoal.node.messaging;

import org.jspecify.annotations.NullMarked;
