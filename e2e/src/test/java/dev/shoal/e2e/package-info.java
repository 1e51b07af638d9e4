/** What a user does with helm and kubectl, on a real cluster with real pods. */
@NullMarked
package dev.shoal.e2e;

import org.jspecify.annotations.NullMarked;
