package dev.shoal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.launcher.Installation;
import dev.shoal.launcher.JavaCommand;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** A checkout that has been built: this one, or that of a release whose baseline is recorded. */
record BuiltCheckout(Path root) {
  static final BuiltCheckout CURRENT = new BuiltCheckout(Path.of("..").toAbsolutePath());

  Path lib() {
    return root.resolve("packaging/target/shoal/lib");
  }

  /** The jars that applications compile against. */
  List<Path> libraryJars() throws IOException {
    List<Path> jars = new ArrayList<>(files(lib(), "shoal-{client,hibernate}-*.jar"));
    jars.addAll(files(root.resolve("adapters/jcache/target"), "shoal-jcache-*.jar"));
    return jars;
  }

  /**
   * Loads the installed classes, and never the test's own copies of them. Only the packages under
   * {@code sharedPrefix} are the test's, so that it can use the objects of that one library.
   */
  URLClassLoader classLoader(String sharedPrefix) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path jar : files(lib(), "*.jar")) {
      urls.add(jar.toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        return name.startsWith(sharedPrefix) ? Class.forName(name) : super.findClass(name);
      }
    };
  }

  /** The command that runs an installed program, tuned for a quick start. */
  JavaCommand command(String jar, String... jvmFlags) {
    return new Installation(lib(), List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"))
        .program(jar)
        .plusJvmFlags(List.of(jvmFlags));
  }

  /** The matching files in order of name. It fails if there is none. */
  static List<Path> files(Path directory, String glob) throws IOException {
    List<Path> files = new ArrayList<>();
    try (DirectoryStream<Path> matches = Files.newDirectoryStream(directory, glob)) {
      matches.forEach(files::add);
    }
    assertThat(files).as("%s in %s", glob, directory).isNotEmpty();
    return files.stream().sorted().toList();
  }

  static List<String> classNames(Path jar) throws IOException {
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.stream()
          .map(JarEntry::getName)
          .filter(name -> name.endsWith(".class"))
          .map(name -> name.replaceFirst("\\.class$", "").replace('/', '.'))
          .sorted()
          .toList();
    }
  }
}
