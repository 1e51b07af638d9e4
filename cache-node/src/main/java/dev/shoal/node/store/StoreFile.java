package dev.shoal.node.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.shoal.memory.Header;
import dev.shoal.memory.StoreGeometry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The memory-mapped file behind a node's store. It is sparse, and is meant to be on a memory-backed
 * volume.
 *
 * <p>A restarted node reuses the file of the previous process. Truncating it would crash the
 * clients that have it mapped, and creating a new file would double the pod's memory until they
 * unmapped the old one.
 */
public final class StoreFile implements AutoCloseable {
  private final Path path;
  private final FileChannel channel;
  private final StoreGeometry geometry;
  private final MemorySegment memory;

  private StoreFile(Path path, FileChannel channel, StoreGeometry geometry) throws IOException {
    this.path = path;
    this.channel = channel;
    this.geometry = geometry;
    memory = channel.map(FileChannel.MapMode.READ_WRITE, 0, geometry.totalBytes(), Arena.ofAuto());
    withdraw();
  }

  /**
   * Opens and locks the file. The caller must {@link #clear} every partition before it creates a
   * store on the memory.
   */
  public static StoreFile open(Path directory, StoreGeometry geometry) throws IOException {
    Path path = Files.createDirectories(directory).resolve("store").toAbsolutePath();
    FileChannel channel = FileChannel.open(path, CREATE, READ, WRITE);
    try {
      lock(channel, directory);
      requireSpace(directory, geometry.totalBytes() - channel.size());
      return new StoreFile(path, channel, geometry);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  public Path path() {
    return path;
  }

  public MemorySegment memory() {
    return memory;
  }

  public MemorySegment partition(int number) {
    return memory.asSlice(geometry.offsetOf(number), geometry.partitionBytes());
  }

  /**
   * Zeroes a partition's index. This is the first touch of that memory, so it should run on the
   * partition's core.
   */
  public void clear(int number) {
    partition(number).asSlice(0, StoreGeometry.indexBytes(geometry.buckets())).fill((byte) 0);
  }

  /**
   * Withdraws the header, so that clients stop reading, and unlocks the file for another process.
   * Nothing may write to the memory afterwards.
   */
  @Override
  public void close() {
    withdraw();
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void withdraw() {
    new Header(memory.asSlice(0, Header.BYTES).asByteBuffer()).withdraw();
  }

  private static void lock(FileChannel channel, Path directory) throws IOException {
    String taken = "another node is using " + directory + ": give each node a folder of its own";
    try {
      if (channel.tryLock() == null) {
        throw new IOException(taken);
      }
    } catch (OverlappingFileLockException e) {
      throw new IOException(taken, e);
    }
  }

  /**
   * Checks for space up front, because a write to a sparse mapping on a full volume kills the
   * process with SIGBUS.
   */
  private static void requireSpace(Path directory, long bytes) throws IOException {
    long free = Files.getFileStore(directory).getUsableSpace();
    if (free < bytes) {
      throw new IOException(
          "%s has %d MiB free and the cache needs %d MiB: enlarge it, or lower the node's memory"
              .formatted(directory, free >> 20, Math.ceilDiv(bytes, 1 << 20)));
    }
  }
}
