package com.example.bookshop;

import java.util.Set;

public record BookSummary(long id, String title, long publisher, Set<String> subjects) {}
