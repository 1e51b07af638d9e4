/** The Kubernetes clusters that the suite can run on, and the real tools that drive them. */
@NullMarked
package dev.shoal.e2e.cluster;

import org.jspecify.annotations.NullMarked;
