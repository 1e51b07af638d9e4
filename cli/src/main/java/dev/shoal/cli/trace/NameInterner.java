package dev.shoal.cli.trace;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** Gives each distinct name a number, from 0 in the order first seen. */
public final class NameInterner {
  public static final int UNKNOWN = -1;

  private final Object2IntOpenHashMap<String> numbers = new Object2IntOpenHashMap<>();
  private final List<String> names = new ArrayList<>();

  NameInterner() {}

  public int size() {
    return names.size();
  }

  public String name(int number) {
    return names.get(number);
  }

  public int numberOf(String name) {
    return numbers.getOrDefault(name, UNKNOWN);
  }

  int add(String name) {
    numbers.put(name, names.size());
    names.add(name);
    return names.size() - 1;
  }
}
