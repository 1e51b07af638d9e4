package dev.shoal.node.cores;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Linux's CPU affinity. */
final class Affinity {
  private static final String ALLOWED = "Cpus_allowed_list:";
  private static final int THIS_THREAD = 0;

  private Affinity() {}

  /** The CPUs that the calling thread may run on. Empty off Linux. */
  static List<Integer> allowedCpus() {
    return lines("/proc/thread-self/status").stream()
        .filter(line -> line.startsWith(ALLOWED))
        .flatMap(line -> PinningPolicy.parseCpuList(line.substring(ALLOWED.length())).stream())
        .toList();
  }

  static int onlineCpus() {
    return lines("/sys/devices/system/cpu/online").stream()
        .mapToInt(line -> PinningPolicy.parseCpuList(line).size())
        .sum();
  }

  /** Returns false if the kernel refuses. Threads that this one starts will inherit the CPU. */
  static boolean pinThisThread(int cpu) {
    Linker linker = Linker.nativeLinker();
    MethodHandle setAffinity =
        linker.downcallHandle(
            linker.defaultLookup().findOrThrow("sched_setaffinity"),
            FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS));
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment mask = arena.allocate(JAVA_LONG, cpu / Long.SIZE + 1);
      mask.setAtIndex(JAVA_LONG, cpu / Long.SIZE, 1L << (cpu % Long.SIZE));
      return (int) setAffinity.invokeExact(THIS_THREAD, mask.byteSize(), mask) == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("sched_setaffinity could not be called", e);
    }
  }

  private static List<String> lines(String file) {
    try {
      return Files.readAllLines(Path.of(file));
    } catch (IOException notLinux) {
      return List.of();
    }
  }
}
