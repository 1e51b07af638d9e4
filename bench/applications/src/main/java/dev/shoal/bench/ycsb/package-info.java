/** Lets the Yahoo! Cloud Serving Benchmark drive a fleet through the Java client. */
@NullMarked
package dev.shoal.bench.ycsb;

import org.jspecify.annotations.NullMarked;
