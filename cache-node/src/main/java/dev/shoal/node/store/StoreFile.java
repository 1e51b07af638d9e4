package dev.shoal.node.store;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SPARSE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Gives the store its memory: a sparse file, which is meant to be on a memory volume. */
public final class StoreFile {
  private StoreFile() {}

  /**
   * Maps a new file of zeroes. An earlier process's file is unlinked rather than truncated, which
   * would crash whoever still had it mapped.
   */
  public static MemorySegment map(Path directory, long bytes) throws IOException {
    Path file = Files.createDirectories(directory).resolve("store");
    Files.deleteIfExists(file);
    long free = Files.getFileStore(directory).getUsableSpace();
    if (free < bytes) {
      // Running out later would be a bus error.
      throw new IOException(
          "%s has %d MiB free and the cache needs %d MiB: enlarge it, or lower the node's memory"
              .formatted(directory, free >> 20, Math.ceilDiv(bytes, 1 << 20)));
    }
    try (FileChannel channel = FileChannel.open(file, CREATE_NEW, READ, WRITE, SPARSE)) {
      return channel.map(FileChannel.MapMode.READ_WRITE, 0, bytes, Arena.global());
    }
  }
}
