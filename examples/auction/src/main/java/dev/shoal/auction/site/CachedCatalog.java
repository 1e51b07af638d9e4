package dev.shoal.auction.site;

import static java.util.Objects.requireNonNull;

import dev.shoal.auction.catalog.Bid;
import dev.shoal.auction.catalog.Catalog;
import dev.shoal.auction.catalog.Item;
import dev.shoal.auction.catalog.Search;
import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The catalog as the pages see it: read through Shoal, and written in step with it. */
final class CachedCatalog {
  private final Catalog catalog;
  private final Shoal shoal;
  private final Cache<Long, Item> items;
  private final Cache<Long, List<Bid>> bids;
  private final Cache<Long, String> nicknames;

  CachedCatalog(Catalog catalog, Shoal shoal) {
    this.catalog = catalog;
    this.shoal = shoal;
    items = shoal.cache("item", Codec.longs(), Codecs.ITEM);
    bids = shoal.cache("bids", Codec.longs(), Codecs.BIDS);
    nicknames = shoal.cache("nickname", Codec.longs(), Codec.strings());
  }

  List<Item> search(Search search) throws SQLException {
    List<Long> ids = catalog.search(search, Instant.now());
    return List.copyOf(items.getAll(ids, catalog::items).values());
  }

  @Nullable Item item(long id) throws SQLException {
    return items.getAll(List.of(id), catalog::items).get(id);
  }

  List<Bid> bids(long item) throws SQLException {
    return requireNonNull(bids.get(item, catalog::bids));
  }

  @Nullable String nickname(long user) throws SQLException {
    return nicknames.get(user, catalog::nickname);
  }

  /** Returns false if the bid is not above the price. */
  boolean bid(long id, Bid bid) throws SQLException {
    return catalog.bid(
        id,
        bid,
        (changed, transaction) ->
            shoal.write().put(items, id, changed).invalidate(bids, id).commit(transaction::commit));
  }
}
