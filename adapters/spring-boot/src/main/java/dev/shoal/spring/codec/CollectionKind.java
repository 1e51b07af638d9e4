package dev.shoal.spring.codec;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The collections that are written element by element. The position of each is stored in the cache,
 * so new ones go at the end.
 */
enum CollectionKind {
  ARRAY_LIST(ArrayList.class, order -> new ArrayList<>()),
  @SuppressWarnings("JdkObsolete") // An application's field may have this type.
  LINKED_LIST(LinkedList.class, order -> new LinkedList<>()),
  ARRAY_DEQUE(ArrayDeque.class, order -> new ArrayDeque<>()),
  COPY_ON_WRITE_LIST(CopyOnWriteArrayList.class, order -> new CopyOnWriteArrayList<>()),
  LINKED_HASH_SET(LinkedHashSet.class, order -> new LinkedHashSet<>()),
  TREE_SET(TreeSet.class, TreeSet::new),
  LINKED_HASH_MAP(LinkedHashMap.class, order -> new LinkedHashMap<>()),
  TREE_MAP(TreeMap.class, TreeMap::new),
  CONCURRENT_MAP(ConcurrentHashMap.class, order -> new ConcurrentHashMap<>());

  static final List<CollectionKind> ALL = List.of(values());

  private final Class<?> type;

  @SuppressWarnings("ImmutableEnumChecker") // The factories hold no state.
  private final Function<@Nullable Comparator<Object>, Object> factory;

  CollectionKind(Class<?> type, Function<@Nullable Comparator<Object>, Object> factory) {
    this.type = type;
    this.factory = factory;
  }

  /**
   * Returns the kind that can stand in for this collection or map, or null if none can.
   *
   * @param byInterface whether code can refer to it only by an interface, as with {@code List.of}
   */
  static @Nullable CollectionKind of(Object collection, boolean byInterface) {
    if (byInterface) {
      return ofInterface(collection);
    }
    Class<?> actual = collection.getClass();
    // A subclass takes the place of each of the plain hash tables, and keeps its order.
    Class<?> type =
        actual == HashSet.class
            ? LinkedHashSet.class
            : actual == HashMap.class ? LinkedHashMap.class : actual;
    return ALL.stream().filter(kind -> kind.type == type).findFirst().orElse(null);
  }

  Object create(@Nullable Comparator<Object> order) {
    return factory.apply(order);
  }

  private static @Nullable CollectionKind ofInterface(Object collection) {
    if (collection instanceof Queue<?> || collection instanceof EnumSet<?>) {
      return null;
    } else if (collection instanceof Set<?>) {
      return collection instanceof SortedSet<?> ? TREE_SET : LINKED_HASH_SET;
    } else if (collection instanceof Map<?, ?>) {
      return collection instanceof SortedMap<?, ?> ? TREE_MAP : LINKED_HASH_MAP;
    }
    return ARRAY_LIST;
  }
}
