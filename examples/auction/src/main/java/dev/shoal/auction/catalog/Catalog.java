package dev.shoal.auction.catalog;

import dev.shoal.client.Shoal;
import dev.shoal.hibernate.ShoalRegionFactory;
import dev.shoal.hibernate.ShoalSessions;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.cfg.Configuration;

/** All that one replica of the site reads and writes, as plain Hibernate. */
public final class Catalog implements AutoCloseable {
  public static final int ITEMS = 32_667;
  public static final int USERS = 5_000;

  /** Finds items as {@link Session#findMultiple} does, in the way that suits a cache. */
  public interface Finder {
    List<Item> find(Session session, List<Long> ids);
  }

  /** An item with its seller's name and its highest bids. */
  public record Details(Item item, String seller, List<Bid> bids) {}

  private final AuctionDatabase database;
  private final SessionFactory sessions;
  private final Finder finder;

  /** Creates a catalog with the second-level cache that the Hibernate settings choose. */
  public Catalog(AuctionDatabase database, Map<String, ?> settings, Finder finder) {
    Configuration configuration = new Configuration().addAnnotatedClasses(Item.class, User.class);
    configuration
        .getProperties()
        .put(AvailableSettings.JAKARTA_NON_JTA_DATASOURCE, database.pool());
    configuration.getProperties().putAll(settings);
    this.database = database;
    this.sessions = configuration.buildSessionFactory();
    this.finder = finder;
  }

  public static Catalog cachedIn(Shoal shoal, AuctionDatabase database) {
    return new Catalog(
        database,
        Map.of(AvailableSettings.CACHE_REGION_FACTORY, "shoal", ShoalRegionFactory.CLIENT, shoal),
        (session, ids) -> ShoalSessions.findMultiple(session, Item.class, ids));
  }

  public List<Item> search(SearchQuery search, Instant now) {
    List<Long> ids = database.index().find(search, now);
    return ids.isEmpty()
        ? List.of()
        : read(session -> finder.find(session, ids).stream().filter(Objects::nonNull).toList());
  }

  public Optional<Details> details(long id) {
    return read(session ->
        Optional.ofNullable(session.find(Item.class, id))
            .map(item -> new Details(item, nickname(session, item.seller), item.highestFirst())));
  }

  /** Returns false if there is no such item, or the bid is not above its price. */
  public boolean bid(long id, Bid bid) {
    return sessions.fromTransaction(session -> {
      Item item = session.find(Item.class, id, LockModeType.PESSIMISTIC_WRITE);
      return item != null && item.take(bid);
    });
  }

  @Override
  public void close() {
    sessions.close();
  }

  private <T> T read(Function<Session, T> reading) {
    try (Session session = sessions.openSession()) {
      session.setDefaultReadOnly(true);
      return reading.apply(session);
    }
  }

  private static String nickname(Session session, long id) {
    User user = session.find(User.class, id);
    return user == null ? "a former user" : user.nickname;
  }
}
