/** A whole cache node as passive state machines, which a server or a simulation drives. */
@NullMarked
package dev.shoal.node.coherence;

import org.jspecify.annotations.NullMarked;
