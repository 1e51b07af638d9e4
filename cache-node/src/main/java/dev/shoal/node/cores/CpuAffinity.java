package dev.shoal.node.cores;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Map;

/** Calls Linux to pin threads to CPUs and to place memory on NUMA nodes. */
final class CpuAffinity {
  private static final int THIS_THREAD = 0;
  private static final long MPOL_PREFERRED = 1;

  /**
   * The system call number of {@code mbind} on each architecture. The C library has no wrapper for
   * it.
   */
  private static final Map<String, Long> MBIND = Map.of("amd64", 237L, "aarch64", 235L);

  private CpuAffinity() {}

  /**
   * Pins the calling thread to a CPU, and returns false if the kernel refuses. Threads that it
   * starts later inherit the pinning.
   */
  static boolean pinThisThread(int cpu) {
    MethodHandle setAffinity =
        function(
            "sched_setaffinity", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS));
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment mask = maskOf(cpu, arena);
      return (int) setAffinity.invokeExact(THIS_THREAD, mask.byteSize(), mask) == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("sched_setaffinity could not be called", e);
    }
  }

  /**
   * Asks the kernel to place the memory's pages on the NUMA node while that has room, whichever
   * thread touches them first. Returns false if the kernel refuses, as it does under containers'
   * default seccomp profiles.
   */
  static boolean prefer(MemorySegment memory, int numaNode) {
    Long number = MBIND.get(System.getProperty("os.arch"));
    if (number == null) {
      return false;
    }
    MethodHandle syscall =
        function(
            "syscall",
            FunctionDescriptor.of(
                JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_LONG),
            Linker.Option.firstVariadicArg(1));
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment mask = maskOf(numaNode, arena);
      // The kernel reads one bit fewer than the count that it is given.
      long bits = mask.byteSize() * Byte.SIZE + 1;
      long call = number;
      return (long)
              syscall.invokeExact(call, memory, memory.byteSize(), MPOL_PREFERRED, mask, bits, 0L)
          == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("mbind could not be called", e);
    }
  }

  private static MemorySegment maskOf(int bit, Arena arena) {
    MemorySegment mask = arena.allocate(JAVA_LONG, bit / Long.SIZE + 1);
    mask.setAtIndex(JAVA_LONG, bit / Long.SIZE, 1L << (bit % Long.SIZE));
    return mask;
  }

  private static MethodHandle function(
      String name, FunctionDescriptor type, Linker.Option... options) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
  }
}
