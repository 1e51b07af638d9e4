package dev.shoal.compatibility;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Locale;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The command lines of the installed programs, from picocli's model of each jar's main class. */
final class FlagSurface {
  private static final List<String> PROGRAMS =
      List.of(
          "shoal-cli",
          "shoal-cache-node",
          "shoal-lb-sidecar",
          "shoal-attached-node",
          "shoal-auction");

  private FlagSurface() {}

  static PublicSurface of(BuiltCheckout build) throws IOException, ClassNotFoundException {
    PublicSurface surface = new PublicSurface();
    try (URLClassLoader loader = build.classLoader("picocli.")) {
      for (String program : PROGRAMS) {
        try (JarFile jar = new JarFile(build.lib().resolve(program + ".jar").toFile())) {
          String main = jar.getManifest().getMainAttributes().getValue(Attributes.Name.MAIN_CLASS);
          CommandSpec command = new CommandLine(loader.loadClass(main)).getCommandSpec();
          addCommand(surface, command.name(), command);
        }
      }
    }
    return surface;
  }

  private static void addCommand(PublicSurface surface, String name, CommandSpec command) {
    ObjectNode element = surface.element(name);
    for (OptionSpec option : command.options()) {
      for (String flag : option.names()) {
        describe(surface.element(name + " " + flag), option);
      }
      if (option.required()) {
        // The first name, so that an alias that is added after it changes nothing.
        element.withArray("required").add(option.names()[0]);
      }
    }
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      String position = "argument " + (parameter.index().min() + 1);
      describe(surface.element(name + " " + position), parameter);
      if (parameter.arity().min() > 0) {
        element.withArray("required").add(position);
      }
    }
    command
        .subcommands()
        .forEach((word, child) -> addCommand(surface, name + " " + word, child.getCommandSpec()));
  }

  private static void describe(ObjectNode element, ArgSpec argument) {
    Class<?> type = argument.auxiliaryTypes()[0];
    element.put("type", kindOf(type));
    if (argument.isOption()) {
      element.put("arity", argument.arity().toString());
    }
    if (!argument.isMultiValue()) {
      element.put("maxItems", 1);
    }
    if (!argument.splitRegex().isEmpty()) {
      element.put("separator", argument.splitRegex());
    }
    if (type.isEnum()) {
      // picocli accepts both a constant's name and its toString, in any letter case.
      Stream.of(type.getEnumConstants())
          .flatMap(constant -> Stream.of(((Enum<?>) constant).name(), constant.toString()))
          .map(word -> word.toLowerCase(Locale.ROOT))
          .distinct()
          .forEach(element.withArray("enum")::add);
    }
    Object value =
        argument.defaultValue() != null ? argument.defaultValue() : argument.initialValue();
    if (value != null && !argument.required()) {
      element.put(
          "default", type.isEnum() ? value.toString().toLowerCase(Locale.ROOT) : value.toString());
    }
  }

  /** What a user types, which stays the same when the Java type is renamed or widened. */
  private static String kindOf(Class<?> type) {
    return switch (type.getSimpleName()) {
      case "boolean", "Boolean" -> "boolean";
      case "int", "Integer", "long", "Long" -> "integer";
      case "double", "Double" -> "number";
      default -> "text";
    };
  }
}
