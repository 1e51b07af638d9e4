package dev.shoal.client;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputFilter.FilterInfo;
import java.io.ObjectInputFilter.Status;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Java serialization that is limited to an allow-list of classes, because anyone who can write to
 * the cache could otherwise choose what is deserialized. Encoding checks the same list, so that a
 * class missing from it causes an error at once rather than a cache that never hits.
 */
final class SerializingCodec implements Codec<Object> {
  private static final int MAX_DEPTH = 32;

  /** The JDK's value and collection classes, none of which runs code that a stream chooses. */
  private static final String JDK_CLASSES =
      listed(
              "java.lang.",
              "Object Boolean Byte Character Double Enum Float Integer Long Number Short String"
                  + " String$CaseInsensitiveComparator StringBuilder")
          + listed(
              "java.util.",
              "ArrayDeque ArrayList Arrays$ArrayList BitSet Calendar CollSer Collections$* Currency"
                  + " Date EnumMap EnumSet* GregorianCalendar HashMap HashSet ImmutableCollections$*"
                  + " LinkedHashMap LinkedHashSet LinkedList Locale RegularEnumSet SimpleTimeZone"
                  + " TimeZone TreeMap TreeSet UUID AbstractMap$Simple* Hashtable JumboEnumSet"
                  + " PriorityQueue Properties Stack Vector")
          + listed(
              "java.util.concurrent.",
              "ConcurrentHashMap* ConcurrentLinkedDeque ConcurrentLinkedQueue ConcurrentSkipListMap"
                  + " ConcurrentSkipListSet CopyOnWriteArrayList CopyOnWriteArraySet"
                  + " atomic.AtomicBoolean atomic.AtomicInteger atomic.AtomicLong"
                  + " atomic.AtomicReference atomic.LongAdder*")
          // The serial form of a ConcurrentHashMap holds locks.
          + listed(
              "java.util.concurrent.locks.",
              "AbstractOwnableSynchronizer AbstractQueuedSynchronizer ReentrantLock ReentrantLock$*")
          + listed("java.sql.", "Date Time Timestamp")
          + "java.math.*;java.time.**;java.net.URI;sun.util.calendar.ZoneInfo;";

  private final ClassLoader loader;
  private final ObjectInputFilter listed;

  SerializingCodec(ClassLoader loader, List<String> allowed) {
    for (String pattern : allowed) {
      if (!pattern.matches("[\\p{L}_$][\\p{L}\\p{N}_$.]*\\*{0,2}")) {
        throw new IllegalArgumentException(
            "'" + pattern + "' names no classes. Write com.example.Item or com.example.**");
      }
    }
    this.loader = loader;
    listed = ObjectInputFilter.Config.createFilter(JDK_CLASSES + String.join(";", allowed));
  }

  @Override
  public byte[] encode(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new CanonicalOutputStream(bytes)) {
      out.writeObject(value);
    } catch (IOException failure) {
      throw new IllegalArgumentException(
          "A " + value.getClass().getName() + " cannot be serialized: " + failure, failure);
    }
    return bytes.toByteArray();
  }

  @Override
  public Object decode(byte[] bytes) {
    try (ObjectInputStream in = new FilteredInputStream(bytes)) {
      return in.readObject();
    } catch (IOException | ClassNotFoundException failure) {
      throw new IllegalArgumentException("A cached value was refused: " + failure, failure);
    }
  }

  // Any array is allowed, because its elements are checked one by one. So is any enum, because a
  // constant is serialized as its name alone.
  private boolean allows(Class<?> type) {
    return type.isArray()
        || Enum.class.isAssignableFrom(type)
        || listed.checkInput(new ClassFilterInfo(type)) == Status.ALLOWED;
  }

  private static String listed(String prefix, String names) {
    return prefix + names.replace(" ", ";" + prefix) + ";";
  }

  private record ClassFilterInfo(
      Class<?> serialClass, long arrayLength, long depth, long references, long streamBytes)
      implements FilterInfo {
    ClassFilterInfo(Class<?> type) {
      this(type, -1, 0, 0, 0);
    }
  }

  private final class CanonicalOutputStream extends ObjectOutputStream {
    private final Map<Object, Object> canonicalParts = new HashMap<>();

    CanonicalOutputStream(OutputStream bytes) throws IOException {
      super(bytes);
      enableReplaceObject(true);
    }

    // Serialization writes a back-reference for an object that it has already written. Equal
    // strings, numbers and UUIDs are therefore replaced by one instance, or else equal keys could
    // have different bytes.
    @Override
    protected Object replaceObject(Object part) {
      // After a failure the stream tries to write the exception, whose class would then be reported
      // in place of the one at fault.
      if (part instanceof IOException failure && !allows(part.getClass())) {
        throw new IllegalArgumentException("A value cannot be serialized: " + failure, failure);
      }
      if (!(part instanceof Serializable)) {
        throw new IllegalArgumentException(part.getClass().getName() + " is not Serializable");
      }
      boolean plain = part instanceof String || part instanceof Number || part instanceof UUID;
      return plain ? canonicalParts.computeIfAbsent(part, first -> first) : part;
    }

    @Override
    protected void annotateClass(Class<?> type) {
      if (!allows(type)) {
        throw new IllegalArgumentException(type.getName() + " is not among the allowed classes");
      }
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      annotateClass(type);
    }
  }

  private final class FilteredInputStream extends ObjectInputStream {
    FilteredInputStream(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
      // Bounds the arrays that a forged stream can have allocated. The factor allows for a hash
      // table, whose array may be a few times longer than its content.
      long maxArrayLength = 8L * bytes.length;
      setObjectInputFilter(info ->
          info.depth() <= MAX_DEPTH
                  && info.arrayLength() <= maxArrayLength
                  && (info.serialClass() == null || allows(info.serialClass()))
              ? Status.ALLOWED
              : Status.REJECTED);
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass described)
        throws IOException, ClassNotFoundException {
      try {
        return Class.forName(described.getName(), false, loader);
      } catch (ClassNotFoundException elsewhere) {
        return super.resolveClass(described);
      }
    }
  }
}
