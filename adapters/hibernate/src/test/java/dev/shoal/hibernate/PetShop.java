package dev.shoal.hibernate;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

/** A mapping with one of each thing that Hibernate can cache. */
final class PetShop {
  static final Class<?>[] ENTITIES = {Owner.class, Pet.class, Dog.class, Toy.class, Club.class};

  private PetShop() {}

  @Entity(name = "Owner")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Owner {
    @Id long id;

    @NaturalId(mutable = true)
    long token;

    long score;

    @ElementCollection
    @CollectionTable(name = "tags", joinColumns = @JoinColumn(name = "owner_id"))
    @Column(name = "tag")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Long> tags = new HashSet<>();

    @OneToMany(mappedBy = "owner")
    @OrderBy("score, id")
    @BatchSize(size = 4)
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Pet> pets = new ArrayList<>();

    @OneToMany
    @JoinColumn(name = "owner_id")
    @Cache(usage = CacheConcurrencyStrategy.NONSTRICT_READ_WRITE)
    Set<Toy> toys = new HashSet<>();

    @ManyToMany
    @JoinTable(
        name = "memberships",
        joinColumns = @JoinColumn(name = "owner_id"),
        inverseJoinColumns = @JoinColumn(name = "club_id"))
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Club> clubs = new HashSet<>();
  }

  @Entity(name = "Pet")
  @Inheritance(strategy = InheritanceType.JOINED)
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Pet {
    @Id long id;
    long score;
    @ManyToOne Owner owner;
  }

  @Entity(name = "Dog")
  static class Dog extends Pet {
    long barks;
  }

  @Entity(name = "Toy")
  @Cache(usage = CacheConcurrencyStrategy.NONSTRICT_READ_WRITE)
  static class Toy {
    @Id long id;
    long score;
  }

  @Entity(name = "Club")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Club {
    @Id long id;
    @Version long version;
    long score;

    @ManyToMany(mappedBy = "clubs")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Owner> members = new HashSet<>();
  }
}
