package dev.shoal.analyzer.reviewing;

import dev.shoal.analyzer.sampling.Stretches;

/** Work that the loop hands out. Running it changes nothing, and may take seconds. */
public sealed interface Review permits Search, RollBack {
  Verdict run(Stretches window);
}
