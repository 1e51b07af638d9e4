package dev.shoal.client;

import static java.lang.System.Logger.Level.DEBUG;

import dev.shoal.local.v1.AttachRequest;
import dev.shoal.local.v1.Attachment;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.memory.Header;
import dev.shoal.memory.StoreMemory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Maps the memory of the node in this pod, read-only, and does so again when the node restarts. */
final class MappedStore {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final long MIN_BACKOFF_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /**
   * Requests to attach back off up to this interval, because they never succeed if the client talks
   * to a sidecar or to a node in another pod.
   */
  private static final long MAX_BACKOFF_NANOS = TimeUnit.SECONDS.toNanos(8);

  private static final AttachRequest ATTACH =
      AttachRequest.newBuilder().setAcceptsVersioned(true).setAcceptsResumedLeases(true).build();

  private record Mapping(StoreMemory memory, boolean versioned) {}

  private final FleetConnection connection;
  private final AtomicLong nextAttachNanos = new AtomicLong(System.nanoTime());
  private volatile long backoffNanos = MIN_BACKOFF_NANOS;
  private volatile @Nullable Mapping mapping;

  MappedStore(FleetConnection connection) {
    this.connection = connection;
  }

  /**
   * Returns the node's memory, or null if none is mapped or the node has since stopped. In that
   * case it asks the node where its memory is, at most once per back-off interval, and does not
   * wait for the answer.
   *
   * @param versioned whether the caller reads the items of Snapshot mode, or those of the other
   *     modes. Memory of the wrong kind is never returned.
   */
  @Nullable StoreMemory current(boolean versioned) {
    Mapping mapped = mapping;
    if (mapped != null && mapped.memory().isCurrent()) {
      return mapped.versioned() == versioned ? mapped.memory() : null;
    }
    long now = System.nanoTime();
    long due = nextAttachNanos.get();
    long wait = backoffNanos;
    if (now - due >= 0 && nextAttachNanos.compareAndSet(due, now + wait)) {
      backoffNanos = Math.min(2 * wait, MAX_BACKOFF_NANOS);
      connection
          .callBestEffort(SharedMemoryGrpc.getAttachMethod(), ATTACH)
          .thenAccept(attachment -> attach(attachment, now));
    }
    return null;
  }

  private void attach(Attachment attachment, long askedAtNanos) {
    try {
      // The memory holds lease deadlines on the node's monotonic clock, so it is safe to read only
      // if this process has the same clock. The node's reading must then lie within this call.
      if (attachment.getNanos() < askedAtNanos || attachment.getNanos() > System.nanoTime()) {
        throw new IOException("the node runs on another clock");
      }
      mapping =
          new Mapping(
              map(Path.of(attachment.getPath()), attachment.getIncarnation()),
              attachment.getVersioned());
      backoffNanos = MIN_BACKOFF_NANOS;
    } catch (IOException | UncheckedIOException | InvalidPathException unusable) {
      LOG.log(DEBUG, "Reads go by calls, not through shared memory", unusable);
    }
  }

  private static StoreMemory map(Path file, long incarnation) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(file + " is not mounted here");
    }
    try (FileChannel channel = FileChannel.open(file)) {
      Header header = new Header(map(channel, 0, Header.BYTES));
      if (header.incarnation() != incarnation || header.format() != Header.FORMAT) {
        throw new IOException(file + " is another node's, or in a format of another release");
      }
      // If the node restarts while this maps the file, the mapping has the old incarnation, so
      // isCurrent() is false and nothing is read from it.
      return new StoreMemory(
          (offset, bytes) -> map(channel, offset, bytes),
          incarnation,
          header.geometry(),
          header.secret());
    }
  }

  private static ByteBuffer map(FileChannel channel, long offset, int bytes) {
    try {
      return channel.map(FileChannel.MapMode.READ_ONLY, offset, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
