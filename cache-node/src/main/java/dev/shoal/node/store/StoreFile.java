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
 * Gives the store its memory: a sparse file, which is meant to be on a memory volume.
 *
 * <p>An earlier process's file is taken over as it is. Truncating it would crash the clients that
 * have it mapped, and a new file beside it would double the pod's memory until they let go.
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

  /** Each partition is to be cleared before a store is made on the memory. */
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

  /** Empties a partition's index, which is also the first touch of it. */
  public void clear(int number) {
    partition(number).asSlice(0, StoreGeometry.indexBytes(geometry.buckets())).fill((byte) 0);
  }

  /** Ends all reading, and lets another process take over. Nothing may write after this. */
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

  /** Running out later would be a bus error. */
  private static void requireSpace(Path directory, long bytes) throws IOException {
    long free = Files.getFileStore(directory).getUsableSpace();
    if (free < bytes) {
      throw new IOException(
          "%s has %d MiB free and the cache needs %d MiB: enlarge it, or lower the node's memory"
              .formatted(directory, free >> 20, Math.ceilDiv(bytes, 1 << 20)));
    }
  }
}
