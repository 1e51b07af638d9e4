package dev.shoal.cli.fleet;

import dev.shoal.cli.console.AtomicFile;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.control.FleetStore;
import dev.shoal.control.FleetStore.Stored;
import dev.shoal.control.StoredFleetState;
import dev.shoal.fleet.v1.PlanRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The folder of one local fleet, which holds its addresses, fleet control's stored state and its
 * logs. A file lock makes this process the only writer of the stored state, so comparing and then
 * replacing that file is a safe compare-and-set.
 */
public final class StateDirectory implements FleetStore, AutoCloseable {
  private static final String STORED = "control.json";
  private static final String APPROVED = "approved-plan";

  private final Path directory;
  private final FileChannel lock;
  private boolean closed;

  private StateDirectory(Path directory, FileChannel lock) {
    this.directory = directory;
    this.lock = lock;
  }

  /**
   * Locks the folder, and deletes the state of any earlier fleet, whose members and plans no longer
   * exist.
   */
  static StateDirectory claim(Path directory) {
    try {
      Files.createDirectories(directory.resolve("logs"));
      FileChannel lock =
          FileChannel.open(
              directory.resolve("fleet.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (lock.tryLock() == null) {
        lock.close();
        throw CommandFailure.failed(
            "a fleet is already running in " + directory + ". Stop it, or choose another --state.");
      }
      Files.deleteIfExists(FleetAddresses.fileIn(directory));
      Files.deleteIfExists(directory.resolve(STORED));
      Files.deleteIfExists(directory.resolve(APPROVED));
      return new StateDirectory(directory, lock);
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(directory, e);
    }
  }

  /** The latest plans of the fleet that runs in a folder, oldest first. */
  public static List<PlanRecord> plansIn(Path directory) {
    Path file = directory.resolve(STORED);
    try {
      return StoredFleetState.parse(Files.readString(file)).getPlansList();
    } catch (IllegalStateException e) {
      throw CommandFailure.failed(file + ": " + e.getMessage());
    } catch (IOException e) {
      throw CommandFailure.cannotRead(file, e);
    }
  }

  /**
   * Writes a plan's number to a file that the fleet running in the folder polls. One number is
   * enough, because only one plan awaits approval at a time.
   */
  public static void approve(Path directory, int plan) {
    Path file = directory.resolve(APPROVED);
    try {
      AtomicFile.replace(file, plan + "\n");
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(file, e);
    }
  }

  Set<Integer> approvedPlans() {
    try {
      return Set.of(Integer.parseInt(Files.readString(directory.resolve(APPROVED)).strip()));
    } catch (IOException | NumberFormatException none) {
      return Set.of();
    }
  }

  /** Empties a program's log of an earlier fleet's lines, and returns its path. */
  Path newLog(String program) {
    Path log = directory.resolve("logs").resolve(program + ".log");
    try {
      return Files.writeString(log, "");
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(log, e);
    }
  }

  synchronized void publish(FleetAddresses addresses) {
    Path file = FleetAddresses.fileIn(directory);
    try {
      if (!closed) {
        AtomicFile.replace(file, JsonRecords.write(addresses) + "\n");
      }
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(file, e);
    }
  }

  /** A file has no revision number, so the text itself serves as the revision. */
  @Override
  public synchronized Optional<Stored> load() {
    try {
      String text = Files.readString(directory.resolve(STORED));
      return Optional.of(new Stored(text, text));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public synchronized Optional<Stored> replace(Optional<Stored> expected, String text) {
    if (closed || !load().equals(expected)) {
      return Optional.empty();
    }
    try {
      AtomicFile.replace(directory.resolve(STORED), text);
      return Optional.of(new Stored(text, text));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (lock) {
      Files.deleteIfExists(FleetAddresses.fileIn(directory));
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(directory, e);
    }
  }
}
