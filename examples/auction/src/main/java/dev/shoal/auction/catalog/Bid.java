package dev.shoal.auction.catalog;

/** An offer by the user {@code bidder}. */
public record Bid(long bidder, long cents) {}
