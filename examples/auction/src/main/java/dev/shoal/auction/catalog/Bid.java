package dev.shoal.auction.catalog;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;

/** An offer by the user {@code bidder}. */
@Embeddable
public record Bid(long bidder, @Column(name = "amount") long cents) {}
