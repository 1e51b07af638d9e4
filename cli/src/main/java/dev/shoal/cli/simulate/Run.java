package dev.shoal.cli.simulate;

import dev.shoal.planner.model.Score;
import java.util.List;

/**
 * How one set-up did on a trace.
 *
 * @param counted all but the warm-up
 * @param timeline equal stretches of the whole trace, in order
 */
record Run(Ledger counted, List<Score> timeline) {}
