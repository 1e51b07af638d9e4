package dev.shoal.hibernate;

import static dev.shoal.hibernate.PetShopReads.unproxied;

import dev.shoal.hibernate.PetShop.Club;
import dev.shoal.hibernate.PetShop.Dog;
import dev.shoal.hibernate.PetShop.Owner;
import dev.shoal.hibernate.PetShop.Pet;
import dev.shoal.hibernate.PetShop.Toy;
import jakarta.persistence.LockModeType;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.hibernate.Session;
import org.hibernate.SharedSessionContract;
import org.hibernate.StatelessSession;

/**
 * Changes the pet shop in each way that Hibernate offers, from whatever view the session has. Like
 * many applications, it keeps only the owning side of an association up to date.
 *
 * @param onlyPetScores whether to do nothing but add pets and change their scores
 */
record PetShopWrites(SplittableRandom random, boolean hasUpdateReturning, boolean onlyPetScores) {
  static void addFirstRows(Session session) {
    for (long id = 1; id <= PetShopReads.ROWS; id++) {
      Owner owner = new Owner();
      owner.id = id;
      owner.token = id;
      session.persist(owner);
      Club club = new Club();
      club.id = id;
      session.persist(club);
    }
  }

  /** Returns the number of the way that it chose. */
  int writeOne(Session session) {
    long id = anyId();
    int way = onlyPetScores ? 7 : random.nextInt(18);
    switch (way) {
      case 0 -> owner(session, id).score = anyScore();
      case 1, 2 -> owner(session, id).token = anyToken();
      case 3 -> toggle(owner(session, id).tags, random.nextLong(3));
      case 4 -> toggle(owner(session, id).clubs, session.find(Club.class, anyId()));
      case 5, 6 -> withPet(session, id, pet -> pet.owner = anyOwner(session));
      case 7 -> withPet(session, id, pet -> pet.score = anyScore());
      case 8 -> withPet(session, id, session::remove);
      case 9 -> withToy(session, id, toy -> toggle(owner(session, anyId()).toys, toy));
      case 10 -> withToy(session, id, toy -> toy.score = anyScore());
      case 11 -> withToy(session, id, session::remove);
      case 12 -> session.find(Club.class, id, LockModeType.PESSIMISTIC_FORCE_INCREMENT);
      case 13 -> session.find(Owner.class, id, LockModeType.PESSIMISTIC_WRITE);
      case 14 -> session.merge(newToy(id));
      case 15 -> unproxied(session.find(Club.class, id)).score = anyScore();
      default -> way = writeInBulk(session, id);
    }
    return way;
  }

  int writeOne(StatelessSession session) {
    long id = anyId();
    if (onlyPetScores) {
      return 0;
    }
    int way = 50 + random.nextInt(7);
    switch (way) {
      case 50 -> {
        Owner owner = new Owner();
        owner.id = id;
        owner.token = anyToken();
        owner.tags.add(random.nextLong(3));
        session.update(owner);
      }
      case 51, 52 -> {
        Pet pet = session.get(Pet.class, id);
        if (pet == null) {
          session.insert(newPet(id, session.get(Owner.class, anyId())));
        } else if (way == 51) {
          session.delete(pet);
        } else {
          pet.owner = session.get(Owner.class, anyId());
          session.update(pet);
        }
      }
      case 53 -> session.upsert(newToy(id));
      default -> way = writeInBulk(session, id);
    }
    return way;
  }

  private int writeInBulk(SharedSessionContract session, long id) {
    int way = random.nextInt(hasUpdateReturning ? 9 : 8);
    long score = anyScore();
    switch (way) {
      case 0 -> hql(session, "update Owner set token = " + anyToken() + " where id = " + id);
      case 1 -> hql(session, "update Pet set score = " + score + " where id = " + id);
      case 2 -> hql(session, "update Dog set barks = " + score + ", score = " + score);
      case 3 -> hql(session, "delete from Pet where id = " + id);
      case 4 -> hql(session, "update versioned Club set score = " + score);
      case 5 ->
          session
              .createNativeMutationQuery("delete from tags where owner_id = " + id)
              .executeUpdate();
      case 6 -> sql(session, "update Toy set owner_id = " + id, "Toy");
      case 7 -> sql(session, "delete from memberships where club_id = " + id, "memberships");
      default ->
          session
              .createNativeQuery("update Owner set score = " + score + " returning id", Long.class)
              .getResultList();
    }
    return 100 + way;
  }

  private static void hql(SharedSessionContract session, String statement) {
    session.createMutationQuery(statement).executeUpdate();
  }

  private static void sql(SharedSessionContract session, String statement, String table) {
    session
        .createNativeQuery(statement, Object.class)
        .addSynchronizedQuerySpace(table)
        .executeUpdate();
  }

  private void withPet(Session session, long id, Consumer<Pet> change) {
    Pet pet = session.find(Pet.class, id);
    if (pet == null) {
      session.persist(newPet(id, anyOwner(session)));
    } else {
      change.accept(unproxied(pet));
    }
  }

  private void withToy(Session session, long id, Consumer<Toy> change) {
    Toy toy = session.find(Toy.class, id);
    if (toy == null) {
      Toy added = newToy(id);
      session.persist(added);
      if (random.nextBoolean()) {
        owner(session, anyId()).toys.add(added);
      }
    } else {
      change.accept(unproxied(toy));
    }
  }

  private Pet newPet(long id, Owner owner) {
    Pet pet = random.nextBoolean() ? new Pet() : new Dog();
    pet.id = id;
    pet.owner = owner;
    pet.score = anyScore();
    return pet;
  }

  private Toy newToy(long id) {
    Toy toy = new Toy();
    toy.id = id;
    toy.score = anyScore();
    return toy;
  }

  private static <T> void toggle(Set<T> set, T element) {
    if (!set.remove(element)) {
      set.add(element);
    }
  }

  private static Owner owner(Session session, long id) {
    return unproxied(session.find(Owner.class, id));
  }

  private Owner anyOwner(Session session) {
    return random.nextInt(5) == 0 ? null : session.getReference(Owner.class, anyId());
  }

  private long anyId() {
    return random.nextLong(1, PetShopReads.ROWS + 1);
  }

  private long anyToken() {
    return random.nextLong(1, PetShopReads.TOKENS + 1);
  }

  private long anyScore() {
    return random.nextLong(1_000_000);
  }
}
