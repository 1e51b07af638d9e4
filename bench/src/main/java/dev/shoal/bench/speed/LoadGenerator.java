package dev.shoal.bench.speed;

import java.io.IOException;
import java.time.Duration;

/** Calls a cache as fast as it answers. */
@FunctionalInterface
interface LoadGenerator {
  /** Returns how many keys were read or written. */
  long run(Duration length) throws IOException;
}
