/** Keeps authorities and certificates in Secrets. */
@NullMarked
package dev.shoal.operator.certificates;

import org.jspecify.annotations.NullMarked;
