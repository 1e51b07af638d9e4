package dev.shoal.analyzer.review;

import java.util.Optional;

/** The plan that a search found, or else the {@link ReviewVerdict} on why it found none. */
record SearchOutcome(Optional<PlanCandidate> candidate, String verdict) {
  static SearchOutcome found(PlanCandidate candidate) {
    return new SearchOutcome(Optional.of(candidate), "");
  }

  static SearchOutcome none(String verdict) {
    return new SearchOutcome(Optional.empty(), verdict);
  }
}
