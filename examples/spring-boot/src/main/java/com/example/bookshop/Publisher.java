package com.example.bookshop;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** This entity is in Hibernate's second-level cache. */
@Entity
@Cacheable
public class Publisher {
  @Id private long id;
  private String name;

  protected Publisher() {}

  Publisher(long id, String name) {
    this.id = id;
    this.name = name;
  }

  public long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
