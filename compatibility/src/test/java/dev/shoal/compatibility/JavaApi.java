package dev.shoal.compatibility;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import japicmp.model.JApiParameter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.Modifier;
import javassist.NotFoundException;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.ClassFile;
import javassist.bytecode.MethodInfo;

/** The public Java API. japicmp compares class files, so its baseline is a jar of stubs. */
final class JavaApi {
  private static final Set<String> PACKAGES =
      Set.of(
          "dev.shoal.client",
          "dev.shoal.client.servlet",
          "dev.shoal.hibernate",
          "dev.shoal.jcache");

  private static final LocalDateTime ENTRY_TIME = LocalDateTime.of(2026, 1, 1, 0, 0);

  private JavaApi() {}

  /** The classes of the API's packages, whether they are public or not. */
  static List<CtClass> classes(BuiltCheckout build) throws IOException, NotFoundException {
    ClassPool pool = new ClassPool();
    List<CtClass> classes = new ArrayList<>();
    for (Path jar : build.libraryJars()) {
      pool.appendClassPath(jar.toString());
      for (String name : BuiltCheckout.classNames(jar)) {
        if (PACKAGES.contains(name.substring(0, Math.max(0, name.lastIndexOf('.'))))) {
          classes.add(pool.get(name));
        }
      }
    }
    return classes;
  }

  /** Whether an application can name the class. */
  static boolean isVisible(CtClass type) throws NotFoundException {
    return (Modifier.isPublic(type.getModifiers()) || Modifier.isProtected(type.getModifiers()))
        && (type.getDeclaringClass() == null || isVisible(type.getDeclaringClass()));
  }

  /** Writes the visible classes with their visible members, and without their code. */
  static void writeStubs(BuiltCheckout build, Path jar)
      throws IOException, NotFoundException, CannotCompileException {
    int visible = AccessFlag.PUBLIC | AccessFlag.PROTECTED;
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      for (CtClass type : classes(build)) {
        if (isVisible(type)) {
          ClassFile file = type.getClassFile();
          file.getFields().removeIf(field -> (field.getAccessFlags() & visible) == 0);
          file.getMethods().removeIf(method -> (method.getAccessFlags() & visible) == 0);
          file.getMethods().forEach(MethodInfo::removeCodeAttribute);
          file.removeAttribute("BootstrapMethods");
          file.compact();
          ZipEntry entry = new ZipEntry(type.getName().replace('.', '/') + ".class");
          entry.setTimeLocal(ENTRY_TIME);
          out.putNextEntry(entry);
          out.write(type.toBytecode());
        }
      }
    }
  }

  /** The changes between two jars of stubs that break a compiled program, or its source. */
  static List<String> breaks(Path released, Path current) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    List<String> breaks = new ArrayList<>();
    for (JApiClass type :
        new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(released.toFile(), "released"),
                new JApiCmpArchive(current.toFile(), "current"))) {
      String name = type.getFullyQualifiedName();
      if (type.getChangeStatus() == JApiChangeStatus.REMOVED) {
        breaks.add(name + " is gone");
      } else if (type.getChangeStatus() != JApiChangeStatus.NEW) {
        add(breaks, name, type);
        add(breaks, name, type.getSuperclass());
        type.getInterfaces()
            .forEach(it -> add(breaks, name + " as " + it.getFullyQualifiedName(), it));
        type.getFields().forEach(it -> add(breaks, name + "." + it.getName(), it));
        type.getConstructors().forEach(it -> add(breaks, name + parameters(it), it));
        type.getMethods()
            .forEach(it -> add(breaks, name + "." + it.getName() + parameters(it), it));
      }
    }
    return breaks;
  }

  private static void add(List<String> breaks, String name, JApiCompatibility element) {
    element.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> breaks.add(name + ": " + change.getType()));
    if (element instanceof JApiBehavior behavior) {
      behavior.getParameters().forEach(parameter -> add(breaks, name, parameter));
    }
    if (element instanceof JApiMethod method) {
      add(breaks, name, method.getReturnType());
    }
  }

  private static String parameters(JApiBehavior behavior) {
    return behavior.getParameters().stream()
        .map(JApiParameter::getType)
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
