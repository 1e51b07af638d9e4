package dev.shoal.compatibility;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.CaseFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtField;
import javassist.CtMethod;
import javassist.Modifier;
import javassist.NotFoundException;
import javassist.bytecode.AnnotationsAttribute;
import javassist.bytecode.AttributeInfo;
import javassist.bytecode.ConstPool;
import javassist.bytecode.annotation.StringMemberValue;

/**
 * The settings of the Java libraries, the environment variables that all programs read, and the
 * settings that the Quarkus programs have in place of flags.
 */
final class SettingSurface {
  private static final Pattern SETTING_NAME =
      Pattern.compile("SHOAL_[A-Z_]+|(hibernate\\.cache\\.shoal|shoal\\.jcache)\\.[a-z_.-]+");

  private SettingSurface() {}

  static PublicSurface of(BuiltCheckout build) throws IOException, NotFoundException {
    PublicSurface surface = new PublicSurface();
    for (CtClass type : JavaApi.classes(build)) {
      addSettingNames(surface, "library setting ", type);
      addPublicConstants(surface, type);
    }
    for (Path jar : BuiltCheckout.files(build.lib(), "shoal-{protocol,runtime}*.jar")) {
      ClassPool pool = new ClassPool();
      pool.appendClassPath(jar.toString());
      for (String name : BuiltCheckout.classNames(jar)) {
        addSettingNames(surface, "program variable ", pool.get(name));
      }
    }
    for (String program : List.of("analyzer", "operator")) {
      addConfigMappings(surface, program, build.lib().resolve(program).resolve("app"));
    }
    return surface;
  }

  private static void addSettingNames(PublicSurface surface, String kind, CtClass type) {
    ConstPool constants = type.getClassFile2().getConstPool();
    for (int i = 1; i < constants.getSize(); i++) {
      if (constants.getTag(i) == ConstPool.CONST_String
          && SETTING_NAME.matcher(constants.getStringInfo(i)).matches()) {
        surface.element(kind + constants.getStringInfo(i));
      }
    }
  }

  /** The compiler copies these values into applications, and japicmp does not compare them. */
  private static void addPublicConstants(PublicSurface surface, CtClass type)
      throws NotFoundException {
    for (CtField field : type.getDeclaredFields()) {
      if (JavaApi.isVisible(type)
          && Modifier.isPublic(field.getModifiers())
          && field.getConstantValue() != null) {
        surface
            .element(type.getName() + "." + field.getName())
            .put("value", field.getConstantValue().toString());
      }
    }
  }

  private static void addConfigMappings(PublicSurface surface, String program, Path directory)
      throws IOException, NotFoundException {
    for (Path jar : BuiltCheckout.files(directory, "*.jar")) {
      ClassPool pool = new ClassPool();
      pool.appendClassPath(jar.toString());
      for (String name : BuiltCheckout.classNames(jar)) {
        CtClass type = pool.get(name);
        Optional<String> prefix =
            annotation(type.getClassFile2().getAttributes(), "ConfigMapping", "prefix");
        if (prefix.isPresent()) {
          addGroup(surface, program, prefix.get(), type);
        }
      }
    }
  }

  private static void addGroup(PublicSurface surface, String program, String prefix, CtClass group)
      throws NotFoundException {
    for (CtMethod method : group.getDeclaredMethods()) {
      if (!Modifier.isAbstract(method.getModifiers())) {
        continue;
      }
      List<AttributeInfo> attributes = method.getMethodInfo2().getAttributes();
      String name =
          prefix
              + "."
              + annotation(attributes, "WithName", "value")
                  .orElse(CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_HYPHEN, method.getName()));
      if (method.getSignature().startsWith("()Ldev/shoal/")
          && method.getReturnType().isInterface()) {
        addGroup(surface, program, name, method.getReturnType());
        continue;
      }
      ObjectNode setting = surface.element(program + " setting " + name);
      annotation(attributes, "WithDefault", "value")
          .ifPresent(value -> setting.put("default", value));
      if (!setting.has("default") && !method.getSignature().contains("Optional")) {
        surface.element(program).withArray("required").add(name);
      }
      surface.element(program);
    }
  }

  /** A string in one of SmallRye Config's annotations. */
  private static Optional<String> annotation(
      List<AttributeInfo> attributes, String annotation, String member) {
    return attributes.stream()
        .filter(AnnotationsAttribute.class::isInstance)
        .map(it -> ((AnnotationsAttribute) it).getAnnotation("io.smallrye.config." + annotation))
        .filter(it -> it != null)
        .map(it -> ((StringMemberValue) it.getMemberValue(member)).getValue())
        .findAny();
  }
}
