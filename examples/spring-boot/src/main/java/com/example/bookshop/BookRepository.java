package com.example.bookshop;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;

interface BookRepository extends JpaRepository<Book, Long> {
  @Override
  @Cacheable("catalogue")
  Page<Book> findAll(Pageable page);
}
