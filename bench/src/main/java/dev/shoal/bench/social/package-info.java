/**
 * The social network of Ghandeharizadeh and Nguyen (the BG actions) on PostgreSQL, with every read
 * checked against the commits.
 */
@NullMarked
package dev.shoal.bench.social;

import org.jspecify.annotations.NullMarked;
