package com.example.bookshop;

import java.util.List;
import java.util.Set;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
class BookshopController {
  private static final int PAGE_SIZE = 20;

  private final Bookshop shop;
  private final BookRepository books;
  private final PublisherRepository publishers;

  BookshopController(Bookshop shop, BookRepository books, PublisherRepository publishers) {
    this.shop = shop;
    this.books = books;
    this.publishers = publishers;
  }

  @GetMapping("/books")
  List<BookSummary> catalogue(@RequestParam(defaultValue = "0") int page) {
    return books.findAll(PageRequest.of(page, PAGE_SIZE, Sort.by("id"))).map(Book::summary).toList();
  }

  @GetMapping("/books/{id}")
  ResponseEntity<BookSummary> book(@PathVariable long id) {
    return ResponseEntity.of(shop.find(id));
  }

  @PostMapping("/books")
  BookSummary add(
      @RequestParam String title, @RequestParam long publisher, @RequestParam Set<String> subjects) {
    return shop.add(title, publisher, subjects);
  }

  @PostMapping("/books/{id}")
  void rename(@PathVariable long id, @RequestParam String title) {
    shop.rename(id, title);
  }

  @GetMapping("/publishers/{id}")
  ResponseEntity<Publisher> publisher(@PathVariable long id) {
    return ResponseEntity.of(publishers.findById(id));
  }

  @PostMapping("/publishers/{id}")
  void savePublisher(@PathVariable long id, @RequestParam String name) {
    publishers.save(new Publisher(id, name));
  }
}
