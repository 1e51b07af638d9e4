/** What a node measures for the scaling of its fleet. */
@NullMarked
package dev.shoal.node.scaling;

import org.jspecify.annotations.NullMarked;
