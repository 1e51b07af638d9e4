package dev.shoal.bench.auction;

import dev.shoal.launcher.JavaCommand;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;

/**
 * Several nodes or several sidecars in one JVM, so that a small machine compiles their code once.
 * They talk over sockets, as they would between pods.
 */
public final class SharedJvmPrograms {
  private SharedJvmPrograms() {}

  /**
   * Turns the command for one installed program into one for several. It takes the flags of one
   * program after another, and each program's flags begin with {@code --name=}.
   */
  public static JavaCommand of(JavaCommand installed) {
    String jar = installed.program().getLast();
    String classes =
        SharedJvmPrograms.class.getProtectionDomain().getCodeSource().getLocation().toString();
    return JavaCommand.ofClass(
            EntryPoint.class, List.of(Path.of(jar), Path.of(URI.create(classes))))
        .plusJvmFlags(installed.jvmFlags())
        .plusArguments(List.of(jar));
  }

  /** The main class. It is a class of its own because the launcher is not on its class path. */
  static final class EntryPoint {
    private EntryPoint() {}

    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
      Method main;
      try (JarFile jar = new JarFile(arguments[0])) {
        String name = jar.getManifest().getMainAttributes().getValue(Attributes.Name.MAIN_CLASS);
        main = Class.forName(name).getMethod("main", String[].class);
      }
      List<String> allFlags = List.of(arguments).subList(1, arguments.length);
      for (String flags : String.join("\n", allFlags).split("\n(?=--name=)", -1)) {
        new Thread(() -> run(main, flags.split("\n", -1))).start();
      }
    }

    private static void run(Method main, String[] flags) {
      try {
        main.invoke(null, (Object) flags);
      } catch (ReflectiveOperationException failure) {
        throw new IllegalStateException(failure);
      }
    }
  }
}
