package dev.shoal.node.server;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs test code against an adapter and a client of a release, beside the current ones in the same
 * JVM. The system property {@code shoal.release} names the folder of that release's build.
 */
public final class ReleasedAdapter {
  public static final String PROPERTY = "shoal.release";

  private final URLClassLoader loader;

  /** {@code adapter} is the module's folder in {@code adapters/}. */
  public ReleasedAdapter(String adapter) throws IOException {
    Path build = Path.of(System.getProperty(PROPERTY));
    List<URL> path = new ArrayList<>();
    path.add(jarIn(build.resolve("adapters/" + adapter + "/target")));
    path.add(jarIn(build.resolve("client/target")));
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      if (!entry.endsWith(adapter + "/target/classes") && !entry.contains("shoal-client")) {
        path.add(Path.of(entry).toUri().toURL());
      }
    }
    loader = new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  /**
   * Calls a static method of the release's copy of a test class. The arguments and the result must
   * be of the JDK's types.
   */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <T> T call(Class<?> type, String name, Object... arguments) throws Exception {
    Method method =
        Stream.of(loader.loadClass(type.getName()).getDeclaredMethods())
            .filter(candidate -> candidate.getName().equals(name))
            .findFirst()
            .orElseThrow();
    method.setAccessible(true);
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      return (T) method.invoke(null, arguments);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  private static URL jarIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches("shoal-[a-z]+-[\\d.]+\\.jar"))
          .findFirst()
          .orElseThrow()
          .toUri()
          .toURL();
    }
  }
}
