package dev.shoal.compatibility;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Message;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;

/** The .proto files, from the descriptors in the installed message classes. */
final class ProtoSurface {
  private ProtoSurface() {}

  static PublicSurface of(BuiltCheckout build) throws IOException, ReflectiveOperationException {
    PublicSurface surface = new PublicSurface();
    for (FileDescriptor file : descriptors(build)) {
      surface
          .element(file.getName())
          .put("javaPackage", file.getOptions().getJavaPackage())
          .put("javaMultipleFiles", file.getOptions().getJavaMultipleFiles());
      file.getMessageTypes().forEach(message -> addMessage(surface, message));
      file.getEnumTypes().forEach(type -> addEnum(surface, type));
      file.getServices().forEach(service -> addService(surface, service));
    }
    return surface;
  }

  private static Set<FileDescriptor> descriptors(BuiltCheckout build)
      throws IOException, ReflectiveOperationException {
    Set<FileDescriptor> files = new LinkedHashSet<>();
    try (URLClassLoader loader = build.classLoader("com.google.protobuf.")) {
      for (Path jar : BuiltCheckout.files(build.lib(), "shoal-*.jar")) {
        for (String name : BuiltCheckout.classNames(jar)) {
          if (name.matches("dev\\.shoal\\.\\w+\\.v\\d+\\.\\w+")
              && Message.class.isAssignableFrom(loader.loadClass(name))) {
            Object descriptor = loader.loadClass(name).getMethod("getDescriptor").invoke(null);
            files.add(((Descriptor) descriptor).getFile());
          }
        }
      }
    }
    return files;
  }

  private static void addMessage(PublicSurface surface, Descriptor message) {
    surface.element(message.getFullName());
    for (FieldDescriptor field : message.getFields()) {
      ObjectNode element =
          surface
              .element(field.getFullName())
              .put("number", field.getNumber())
              .put("type", typeOf(field))
              .put("label", labelOf(field))
              .put("json", field.getJsonName());
      if (field.getRealContainingOneof() != null) {
        element.put("oneof", field.getRealContainingOneof().getName());
      }
    }
    message.getNestedTypes().forEach(nested -> addMessage(surface, nested));
    message.getEnumTypes().forEach(type -> addEnum(surface, type));
  }

  private static void addEnum(PublicSurface surface, EnumDescriptor type) {
    type.getValues()
        .forEach(value -> surface.element(value.getFullName()).put("number", value.getNumber()));
  }

  private static void addService(PublicSurface surface, ServiceDescriptor service) {
    for (MethodDescriptor method : service.getMethods()) {
      surface
          .element(method.getFullName())
          .put("request", stream(method.isClientStreaming()) + method.getInputType().getFullName())
          .put(
              "response",
              stream(method.isServerStreaming()) + method.getOutputType().getFullName());
    }
  }

  private static String stream(boolean streaming) {
    return streaming ? "stream " : "";
  }

  private static String typeOf(FieldDescriptor field) {
    return switch (field.getType()) {
      case MESSAGE -> field.getMessageType().getFullName();
      case ENUM -> field.getEnumType().getFullName();
      default -> field.getType().name().toLowerCase(Locale.ROOT);
    };
  }

  private static String labelOf(FieldDescriptor field) {
    if (field.isRepeated()) {
      return "repeated";
    }
    return field.hasPresence() ? "optional" : "implicit";
  }
}
