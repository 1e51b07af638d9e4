package dev.shoal.analyzer.review;

import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;

/**
 * A plan whose predicted gain outweighs the cost of its moves, with the proposal that describes it.
 */
public record PlanCandidate(Proposal proposal, PlanTable table) {}
