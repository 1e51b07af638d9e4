package dev.shoal.auction.catalog;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/**
 * Something for sale. It is listed for a week and then at once again, so the number of live items
 * never changes.
 */
@Entity
@Table(name = "items")
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
public class Item {
  static final int WEEK_SECONDS = 7 * 24 * 3600;

  private static final int BIDS_KEPT = 20;
  private static final Comparator<Bid> BY_AMOUNT = Comparator.comparingLong(Bid::cents);

  @Id long id;
  String title = "";
  String description = "";
  long seller;
  int category;
  int region;

  /** The second of the week at which each listing ends. */
  int closes;

  long price;
  int bids;

  @ElementCollection
  @CollectionTable(name = "bids", joinColumns = @JoinColumn(name = "item"))
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  Set<Bid> highest = new HashSet<>();

  public long id() {
    return id;
  }

  public String title() {
    return title;
  }

  public String description() {
    return description;
  }

  public int category() {
    return category;
  }

  public int region() {
    return region;
  }

  public long priceCents() {
    return price;
  }

  /** The number of bids that the item has had. */
  public int bids() {
    return bids;
  }

  public Duration timeLeft(Instant now) {
    return Duration.ofSeconds(Math.floorMod(closes - now.getEpochSecond(), WEEK_SECONDS));
  }

  List<Bid> highestFirst() {
    return highest.stream().sorted(BY_AMOUNT.reversed()).toList();
  }

  /** Returns false if the bid is not above the price. */
  boolean take(Bid bid) {
    if (bid.cents() <= price) {
      return false;
    }
    price = bid.cents();
    bids++;
    highest.add(bid);
    if (highest.size() > BIDS_KEPT) {
      highest.remove(Collections.min(highest, BY_AMOUNT));
    }
    return true;
  }
}
