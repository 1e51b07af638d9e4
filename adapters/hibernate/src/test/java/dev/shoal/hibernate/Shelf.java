package dev.shoal.hibernate;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
@NaturalIdCache
class Shelf {
  @Id long id;

  @NaturalId(mutable = true)
  String label;

  @ElementCollection
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  Set<String> tags = new HashSet<>();
}
