/** Accounts that live in a fleet in Snapshot mode, and the transfers and audits on them. */
@NullMarked
package dev.shoal.bench.bank;

import org.jspecify.annotations.NullMarked;
