package dev.shoal.hibernate;

import dev.shoal.hibernate.PetShop.Club;
import dev.shoal.hibernate.PetShop.Dog;
import dev.shoal.hibernate.PetShop.Owner;
import dev.shoal.hibernate.PetShop.Pet;
import dev.shoal.hibernate.PetShop.Toy;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.SharedSessionContract;
import org.hibernate.StatelessSession;

/**
 * Reads the pet shop in each way that Hibernate offers, and reports the answer to each question.
 */
record PetShopReads(SplittableRandom random, BiConsumer<String, List<Long>> answers) {
  static final int ROWS = 2;
  static final int TOKENS = 4;
  static final int WAYS = 20;
  static final List<Integer> WAYS_TO_PETS = List.of(2, 7);

  void readOne(Session session, int way) {
    long id = random.nextLong(1, ROWS + 1);
    switch (way) {
      case 0, 1 -> report(id, session.find(Owner.class, id));
      case 2, 3 -> reportPet(id, session.find(Pet.class, id));
      case 4 -> reportToy(id, session.find(Toy.class, id));
      case 5 -> report(session.find(Club.class, id));
      case 6 -> report(id, (Owner) Hibernate.unproxy(session.getReference(Owner.class, id)));
      case 7 -> {
        List<Pet> pets = ShoalSessions.findMultiple(session, Pet.class, List.of(1L, 2L));
        reportPet(1, pets.get(0));
        reportPet(2, pets.get(1));
      }
      case 8, 9 -> readToken(session, random.nextLong(1, TOKENS + 1));
      case 10, 11, 12, 13 -> readCollection(session, id, random.nextInt(5));
      case 14, 15 -> readQuery(session, id, random.nextInt(3));
      case 16 -> {
        List<Owner> owners =
            session
                .createQuery("from Owner o left join fetch o.tags", Owner.class)
                .setCacheable(random.nextBoolean())
                .getResultList();
        owners.forEach(owner -> readCollection(session, unproxied(owner).id, 0));
      }
      case 17 -> {
        try (Stream<Pet> pets = session.createQuery("from Pet", Pet.class).getResultStream()) {
          pets.forEach(pet -> reportPet(unproxied(pet).id, pet));
        }
      }
      case 18 -> {
        Club club = session.find(Club.class, id);
        session.refresh(club);
        report(club);
      }
      default -> session.detach(session.find(Club.class, id));
    }
  }

  void readOne(StatelessSession session) {
    long id = random.nextLong(1, ROWS + 1);
    switch (random.nextInt(5)) {
      case 0 -> report(id, session.get(Owner.class, id));
      case 1 -> reportPet(id, session.get(Pet.class, id));
      case 2 -> reportToy(id, session.get(Toy.class, id));
      case 3 -> report(session.get(Club.class, id));
      default -> readQuery(session, id, random.nextInt(2));
    }
  }

  void readEverything(Session session) {
    LongStream.rangeClosed(1, TOKENS).forEach(token -> readToken(session, token));
    for (long id = 1; id <= ROWS; id++) {
      report(id, session.find(Owner.class, id));
      reportPet(id, session.find(Pet.class, id));
      reportToy(id, session.find(Toy.class, id));
      report(session.find(Club.class, id));
      for (int kind = 0; kind < 5; kind++) {
        readCollection(session, id, kind);
      }
      readQuery(session, id, (int) id - 1);
    }
  }

  @SuppressWarnings("unchecked")
  static <T> T unproxied(T entity) {
    return (T) Hibernate.unproxy(entity);
  }

  @SuppressWarnings("removal") // Hibernate 6.6 has no other way.
  private void readToken(Session session, long token) {
    Owner owner = session.bySimpleNaturalId(Owner.class).load(token);
    answers.accept("token " + token, owner == null ? List.of() : List.of(unproxied(owner).id));
  }

  private void readCollection(Session session, long id, int kind) {
    if (kind == 4) {
      Club club = unproxied(session.find(Club.class, id));
      reportSet("members " + id, club.members.stream().map(member -> unproxied(member).id));
      return;
    }
    Owner owner = unproxied(session.find(Owner.class, id));
    switch (kind) {
      case 0 -> reportSet("tags " + id, owner.tags.stream());
      case 1 ->
          answers.accept("pets " + id, owner.pets.stream().map(pet -> unproxied(pet).id).toList());
      case 2 -> reportSet("toys " + id, owner.toys.stream().map(toy -> unproxied(toy).id));
      default -> reportSet("clubs " + id, owner.clubs.stream().map(club -> unproxied(club).id));
    }
  }

  private void readQuery(SharedSessionContract session, long id, int kind) {
    String hql =
        switch (kind) {
          case 0 -> "select score from Pet where ?1 > 0 order by score";
          case 1 -> "select t from Owner o join o.tags t where o.id = ?1 order by t";
          default -> "select c.id from Owner o join o.clubs c where o.id = ?1 order by c.id";
        };
    answers.accept(
        List.of("pet scores", "tags " + id, "clubs " + id).get(kind),
        session
            .createSelectionQuery(hql, Long.class)
            .setParameter(1, id)
            .setCacheable(true)
            .getResultList());
  }

  private void reportSet(String question, Stream<Long> elements) {
    answers.accept(question, elements.sorted().toList());
  }

  private void report(long id, Owner found) {
    Owner owner = unproxied(found);
    answers.accept("owner " + id, owner == null ? List.of() : List.of(owner.token, owner.score));
  }

  private void report(Club found) {
    Club club = unproxied(found);
    answers.accept("club " + club.id, List.of(club.version, club.score));
  }

  private void reportPet(long id, Pet found) {
    Pet pet = unproxied(found);
    answers.accept(
        "pet " + id,
        pet == null
            ? List.of()
            : List.of(
                pet.score,
                pet.owner == null ? 0L : unproxied(pet.owner).id,
                pet instanceof Dog dog ? dog.barks : -1L));
  }

  private void reportToy(long id, Toy toy) {
    answers.accept("toy " + id, toy == null ? List.of() : List.of(unproxied(toy).score));
  }
}
