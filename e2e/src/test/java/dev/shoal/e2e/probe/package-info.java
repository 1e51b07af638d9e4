/** Programs that the tests run in pods. */
@NullMarked
package dev.shoal.e2e.probe;

import org.jspecify.annotations.NullMarked;
