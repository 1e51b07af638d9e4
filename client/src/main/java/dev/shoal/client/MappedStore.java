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
  private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(250);

  /** Where a sidecar or another pod's node answers, there will never be memory to map. */
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(8);

  private final FleetConnection connection;
  private final AtomicLong askAt = new AtomicLong(System.nanoTime());
  private volatile long pause = FIRST_PAUSE;
  private volatile @Nullable StoreMemory memory;

  MappedStore(FleetConnection connection) {
    this.connection = connection;
  }

  /** Null while there is none to be had. It never waits. */
  @Nullable StoreMemory current() {
    StoreMemory mapped = memory;
    if (mapped != null && mapped.isCurrent()) {
      return mapped;
    }
    long now = System.nanoTime();
    long due = askAt.get();
    long wait = pause;
    if (now - due >= 0 && askAt.compareAndSet(due, now + wait)) {
      pause = Math.min(2 * wait, LONGEST_PAUSE);
      connection
          .tell(SharedMemoryGrpc.getAttachMethod(), AttachRequest.getDefaultInstance())
          .thenAccept(attachment -> attach(attachment, now));
    }
    return null;
  }

  private void attach(Attachment attachment, long askedAt) {
    try {
      if (attachment.getNanos() < askedAt || attachment.getNanos() > System.nanoTime()) {
        throw new IOException("the node runs on another clock");
      }
      memory = map(Path.of(attachment.getPath()), attachment.getIncarnation());
      pause = FIRST_PAUSE;
    } catch (IOException | UncheckedIOException | InvalidPathException unusable) {
      LOG.log(DEBUG, "Reads go by gRPC, not through shared memory", unusable);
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
      // If the node restarts during this, the result is simply never current.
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
