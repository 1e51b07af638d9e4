package dev.shoal.bench.orders;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Cache;
import dev.shoal.client.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * One warehouse's rows, which share a {@code {tag}}, and the three transactions on them. Each
 * returns how many rows it read. A row is a number, padded to 100 bytes.
 *
 * @param history how many of a customer's latest orders a status shows
 */
record WarehouseTransactions(String tag, Cache<String, String> rows, int history) {
  static final int CUSTOMERS = 100;

  private static final int DISTRICTS = 10;
  private static final int ITEMS = 1000;
  private static final int LINES = 10;

  void loadStock(Transaction transaction) {
    put(transaction, "totals", 0);
    IntStream.range(0, DISTRICTS).forEach(district -> put(transaction, "district/" + district, 0));
    IntStream.range(0, ITEMS).forEach(item -> put(transaction, "stock/" + item, 100));
  }

  void loadCustomer(Transaction transaction, int customer) {
    put(transaction, "customer/" + customer, history);
    put(transaction, "balance/" + customer, 0);
    IntStream.range(0, history).forEach(order -> putOrder(transaction, customer, order));
  }

  /**
   * The read-only transaction. It reads a customer, then their latest orders, and then each order's
   * lines.
   */
  int status(Transaction transaction, RandomGenerator random) {
    int customer = random.nextInt(CUSTOMERS);
    long orders =
        read(transaction, List.of("customer/" + customer, "balance/" + customer)).getFirst();
    List<String> latest =
        IntStream.rangeClosed(1, history).mapToObj(back -> order(customer, orders - back)).toList();
    read(transaction, latest);
    latest.forEach(order -> read(transaction, lines(order)));
    return 2 + history * (1 + LINES);
  }

  int payment(Transaction transaction, RandomGenerator random) {
    int customer = random.nextInt(CUSTOMERS);
    return add(
            transaction,
            List.of("totals", "district/" + customer % DISTRICTS, "balance/" + customer))
        .size();
  }

  /** Adds an order, and deletes the one that thereby falls out of the customer's history. */
  int newOrder(Transaction transaction, RandomGenerator random) {
    int customer = random.nextInt(CUSTOMERS);
    long order =
        add(transaction, List.of("customer/" + customer, "district/" + customer % DISTRICTS))
            .getFirst();
    add(
        transaction,
        random.ints(0, ITEMS).distinct().limit(LINES).mapToObj(item -> "stock/" + item).toList());
    putOrder(transaction, customer, order);
    transaction.delete(rows, key(order(customer, order - history)));
    lines(order(customer, order - history)).forEach(line -> transaction.delete(rows, key(line)));
    return 2 + LINES;
  }

  private List<Long> add(Transaction transaction, List<String> names) {
    List<Long> before = read(transaction, names);
    for (int i = 0; i < names.size(); i++) {
      put(transaction, names.get(i), before.get(i) + 1);
    }
    return before;
  }

  private List<Long> read(Transaction transaction, List<String> names) {
    List<String> keys = names.stream().map(this::key).toList();
    var found = transaction.getAll(rows, keys);
    List<Long> numbers = new ArrayList<>();
    for (String key : keys) {
      numbers.add(Long.parseLong(requireNonNull(found.get(key), key + " is missing").strip()));
    }
    return numbers;
  }

  private void putOrder(Transaction transaction, int customer, long number) {
    put(transaction, order(customer, number), number);
    lines(order(customer, number)).forEach(line -> put(transaction, line, number));
  }

  private void put(Transaction transaction, String name, long number) {
    String digits = Long.toString(number);
    transaction.put(rows, key(name), digits + " ".repeat(100 - digits.length()));
  }

  private String key(String name) {
    return "{" + tag + "}" + name;
  }

  private static String order(int customer, long number) {
    return "order/" + customer + "/" + number;
  }

  private static List<String> lines(String order) {
    return IntStream.range(0, LINES).mapToObj(line -> order + "/" + line).toList();
  }
}
