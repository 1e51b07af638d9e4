package com.example.bookshop;

import java.util.Optional;
import java.util.Set;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@Service
public class Bookshop {
  private final BookRepository books;
  private final PublisherRepository publishers;

  Bookshop(BookRepository books, PublisherRepository publishers) {
    this.books = books;
    this.publishers = publishers;
  }

  @Cacheable("books")
  @Transactional(readOnly = true)
  public Optional<BookSummary> find(long id) {
    return books.findById(id).map(Book::summary);
  }

  @Transactional
  @CachePut(cacheNames = "books", key = "#result.id()")
  @CacheEvict(cacheNames = "catalogue", allEntries = true)
  public BookSummary add(String title, long publisher, Set<String> subjects) {
    return books.save(new Book(title, publishers.getReferenceById(publisher), subjects)).summary();
  }

  @Transactional
  @Caching(
      evict = {
        @CacheEvict(cacheNames = "books", key = "#id"),
        @CacheEvict(cacheNames = "catalogue", allEntries = true)
      })
  public void rename(long id, String title) {
    books.findById(id).orElseThrow().rename(title);
  }
}
