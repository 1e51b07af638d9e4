package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.SecondaryTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.annotations.TenantId;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Sessions that see or write only part of what others read: a tenant, a filter, some columns. */
class PartialViewsTest {
  private Replicas replicas;
  private SessionFactory factory;
  private String tenant;

  @MappedSuperclass
  static class Named {
    @Id long id = 1;
    String name = "v1";
  }

  @Entity(name = "Country")
  @Cacheable
  @FilterDef(name = "renamed", defaultCondition = "name <> 'v1'", applyToLoadByKey = true)
  @Filter(name = "renamed")
  static class Country extends Named {}

  @Entity(name = "Invoice")
  @Cacheable
  static class Invoice extends Named {
    @TenantId String tenant;
  }

  @Entity(name = "Parcel")
  @Cacheable
  static class Parcel extends Named {
    @Column(name = "country_id")
    long countryId = 1;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    @JoinColumn(name = "country_id", insertable = false, updatable = false)
    Country country;
  }

  @Entity(name = "Shelf")
  @Cacheable
  static class Shelf extends Named {
    @OneToMany(mappedBy = "shelf")
    @OrderBy("place")
    @Cache(usage = READ_WRITE)
    List<Book> books = new ArrayList<>();

    @OneToMany(mappedBy = "shelf")
    @OrderBy("place")
    @Cache(usage = READ_WRITE)
    List<Vase> vases = new ArrayList<>();
  }

  @Entity(name = "Book")
  @Cacheable
  @SecondaryTable(name = "book_places")
  static class Book extends Named {
    @ManyToOne(fetch = FetchType.LAZY)
    Shelf shelf;

    @Column(table = "book_places")
    long place;
  }

  @Entity(name = "Vase")
  @Cacheable
  static class Vase extends Named {
    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(updatable = false)
    Shelf shelf;

    long place;
  }

  @AfterEach
  void stop() throws Exception {
    replicas.close();
  }

  @Test
  void aTenantsChangeReachesEveryTenantThatReadsTheRow() throws Exception {
    startWithTenants();
    Function<Session, String> both =
        session -> session.find(Country.class, 1L).name + session.find(Invoice.class, 1L).name;
    assertCached(both, "v1v1");

    tenant = "b";
    factory.inTransaction(session -> session.find(Country.class, 1L).name = "v2");
    tenant = "a";
    assertCached(both, "v2v1");

    tenant = "root";
    factory.inTransaction(session -> session.find(Invoice.class, 1L).name = "v2");
    assertThat(factory.fromTransaction(both)).isEqualTo("v2v2");
    tenant = "a";
    assertCached(both, "v2v2");

    Invoice other = new Invoice();
    other.id = 2;
    factory.inTransaction(session -> session.persist(other));
    factory.inTransaction(session -> session.find(Invoice.class, 2L).name = "changed");
    assertThat(Replicas.statementsOf(factory, () -> factory.fromTransaction(both))).isZero();

    factory.inTransaction(session -> session.find(Invoice.class, 1L).name = "v3");
    tenant = "root";
    assertThat(factory.fromTransaction(both)).isEqualTo("v2v3");
  }

  @Test
  void aMissingTargetIsSeenOnceItIsInserted() throws Exception {
    start(Map.of(), Country.class, Parcel.class);
    replicas.execute("insert into Parcel (id, country_id) values (1, 1)");
    Function<Session, Boolean> hasCountry =
        session -> session.find(Parcel.class, 1L).country != null;
    assertThat(factory.fromTransaction(hasCountry)).isFalse();

    factory.inTransaction(session -> session.persist(new Country()));

    assertCached(hasCountry, true);
  }

  @Test
  void aFilterOnLoadsByIdHidesACachedRow() throws Exception {
    startWithCountry();
    assertCached(session -> session.find(Country.class, 1L).name, "v1");

    factory.inTransaction(session -> {
      session.enableFilter("renamed");
      assertThat(session.find(Country.class, 1L)).isNull();
    });
  }

  @Test
  void whatNativeSqlPutsInAnEntityIsNotStored() throws Exception {
    startWithCountry();
    String masked = "select id, upper(name) as name from Country";

    factory.inTransaction(session -> session.createNativeQuery(masked, Country.class).list());
    factory.inTransaction(session -> {
      try (Stream<Country> rows = session.createNativeQuery(masked, Country.class).stream()) {
        assertThat(rows.map(country -> country.name)).containsExactly("V1");
      }
    });

    assertCached(session -> session.find(Country.class, 1L).name, "v1");
  }

  @Test
  void aCollectionThatAQueryFetchesInPartIsNotStored() throws Exception {
    startWithShelves();

    factory.inTransaction(session ->
        session
            .createQuery("from Shelf s join fetch s.books b where b.id = 2", Shelf.class)
            .list());

    assertCached(PartialViewsTest::booksOnFirstShelf, List.of(1L, 2L));
  }

  @Test
  void anUpdateOfAnElementsSecondTableReachesItsPresentOwner() throws Exception {
    startWithShelves();
    factory.inTransaction(session -> session.find(Book.class, 1L).shelf = null);

    factory.inTransaction(slow -> {
      Book book = slow.find(Book.class, 1L);
      factory.inTransaction(
          session -> session.find(Book.class, 1L).shelf = session.find(Shelf.class, 1L));
      assertCached(PartialViewsTest::booksOnFirstShelf, List.of(1L, 2L));
      book.place = 9;
    });
    factory.inTransaction(session -> session.find(Book.class, 1L));

    assertCached(PartialViewsTest::booksOnFirstShelf, List.of(2L, 1L));
  }

  @Test
  void anUpdateThatCannotWriteTheOwnerReachesTheOwner() throws Exception {
    startWithShelves();
    Function<Session, List<Long>> vases = session -> idsOf(session.find(Shelf.class, 1L).vases);
    assertCached(vases, List.of(1L, 2L));
    Vase withoutShelf = new Vase();
    withoutShelf.place = 9;

    factory.inTransaction(session -> session.merge(withoutShelf));
    factory.inTransaction(session -> session.find(Vase.class, 1L));

    assertCached(vases, List.of(2L, 1L));
  }

  private <T> void assertCached(Function<Session, T> read, T expected) {
    Runnable check = () -> assertThat(factory.<T>fromTransaction(read)).isEqualTo(expected);
    check.run();
    check.run();
    assertThat(Replicas.statementsOf(factory, check)).isZero();
  }

  private void start(Map<String, ?> settings, Class<?>... entities) throws Exception {
    replicas = new Replicas(TestDatabase.POSTGRESQL);
    replicas.first(entities);
    factory = replicas.on(0, settings, entities);
  }

  private void startWithCountry() throws Exception {
    start(Map.of(), Country.class);
    factory.inTransaction(session -> session.persist(new Country()));
  }

  private void startWithTenants() throws Exception {
    tenant = "a";
    var resolver =
        new CurrentTenantIdentifierResolver<String>() {
          @Override
          public String resolveCurrentTenantIdentifier() {
            return tenant;
          }

          @Override
          public boolean validateExistingCurrentSessions() {
            return false;
          }

          @Override
          public boolean isRoot(String name) {
            return name.equals("root");
          }
        };
    start(Map.of("hibernate.tenant_identifier_resolver", resolver), Country.class, Invoice.class);
    factory.inTransaction(
        session -> List.of(new Country(), new Invoice()).forEach(session::persist));
  }

  private void startWithShelves() throws Exception {
    start(Map.of(), Shelf.class, Book.class, Vase.class);
    factory.inTransaction(session -> {
      Shelf shelf = new Shelf();
      session.persist(shelf);
      for (long id = 1; id <= 2; id++) {
        Book book = new Book();
        Vase vase = new Vase();
        book.id = book.place = vase.id = vase.place = id;
        book.shelf = vase.shelf = shelf;
        session.persist(book);
        session.persist(vase);
      }
    });
  }

  private static List<Long> booksOnFirstShelf(Session session) {
    return idsOf(session.find(Shelf.class, 1L).books);
  }

  private static List<Long> idsOf(List<? extends Named> rows) {
    return rows.stream().map(row -> row.id).toList();
  }
}
