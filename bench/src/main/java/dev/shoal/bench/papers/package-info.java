/**
 * The main experiments of Omar Asad's thesis, <i>Dynamic Object Partitioning and Replication for
 * Cooperative Cache</i> (2021), on small seeded models of its two workloads.
 */
@NullMarked
package dev.shoal.bench.papers;

import org.jspecify.annotations.NullMarked;
