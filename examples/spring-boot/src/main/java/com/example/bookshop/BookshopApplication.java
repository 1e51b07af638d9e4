package com.example.bookshop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;

/** A small Spring Data application with cached methods and a cached entity. */
@SpringBootApplication
@EnableCaching
public class BookshopApplication {
  public static void main(String[] arguments) {
    SpringApplication.run(BookshopApplication.class, arguments);
  }
}
