package com.example.bookshop;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Pages of these are cached, each with a loaded collection, a lazy one and a lazy reference. */
@Entity
public class Book {
  @Id @GeneratedValue private Long id;
  private String title;

  @ManyToOne(fetch = FetchType.LAZY)
  private Publisher publisher;

  @ElementCollection(fetch = FetchType.EAGER)
  private Set<String> subjects = new HashSet<>();

  @ElementCollection private List<String> reviews = new ArrayList<>();

  protected Book() {}

  Book(String title, Publisher publisher, Set<String> subjects) {
    this.title = title;
    this.publisher = publisher;
    this.subjects.addAll(subjects);
  }

  void rename(String title) {
    this.title = title;
  }

  BookSummary summary() {
    return new BookSummary(id, title, publisher.getId(), new TreeSet<>(subjects));
  }
}
