package dev.shoal.analyzer.review;

import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;

/** A plan that is expected to pay for its moves. */
public record PlanCandidate(Proposal proposal, PlanTable table) {}
