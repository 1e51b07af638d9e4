package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServerDelegate;
import org.jsr107.tck.PutTest;
import org.junit.jupiter.api.DynamicTest;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.Result;

/** Runs the JCache TCK, which is written for JUnit 4, as one dynamic test for each of its own. */
final class Tck {
  /** docs/jcache.md gives the reasons. */
  private static final Pattern EXCLUDED =
      Pattern.compile("org.jsr107.tck.(StoreByReferenceTest#.*|CachingTest#dummyTest)");

  private static final int MIN_TESTS = 450;

  private Tck() {}

  static Stream<DynamicTest> tests(String address) throws Exception {
    Map.of(
            ShoalCachingProvider.ADDRESS,
            address,
            ShoalCachingProvider.ALLOWED_CLASSES,
            "domain.*, org.jsr107.tck.**",
            "org.jsr107.tck.support.server.address",
            "127.0.0.1",
            "javax.cache.Cache",
            ShoalCache.class.getName(),
            "javax.cache.Cache.Entry",
            ShoalEntry.class.getName(),
            "javax.cache.CacheManager",
            ShoalCacheManager.class.getName(),
            "org.jsr107.tck.management.agentId",
            serverId())
        .forEach(System::setProperty);
    Logger.getLogger("").setLevel(Level.SEVERE);
    List<DynamicTest> tests = new ArrayList<>();
    for (Class<?> type : testClasses()) {
      for (Description test : leaves(Request.aClass(type).getRunner().getDescription())) {
        String name = type.getName() + "#" + test.getMethodName();
        if (!EXCLUDED.matcher(name).matches()) {
          tests.add(DynamicTest.dynamicTest(name, () -> run(type, test)));
        }
      }
    }
    assertThat(tests).hasSizeGreaterThan(MIN_TESTS);
    return tests.stream();
  }

  private static List<Description> leaves(Description tests) {
    return tests.isTest()
        ? List.of(tests)
        : tests.getChildren().stream().flatMap(child -> leaves(child).stream()).toList();
  }

  private static void run(Class<?> type, Description test) throws Throwable {
    Result result = new JUnitCore().run(Request.aClass(type).filterWith(test));
    if (!result.wasSuccessful()) {
      throw result.getFailures().get(0).getException();
    }
  }

  private static String serverId() throws JMException {
    return (String)
        ManagementFactory.getPlatformMBeanServer()
            .getAttribute(MBeanServerDelegate.DELEGATE_NAME, "MBeanServerId");
  }

  private static List<Class<?>> testClasses() throws Exception {
    var source = PutTest.class.getProtectionDomain().getCodeSource().getLocation();
    List<Class<?>> classes = new ArrayList<>();
    try (JarFile jar = new JarFile(Path.of(source.toURI()).toFile())) {
      for (String file : jar.stream().map(JarEntry::getName).sorted().toList()) {
        if (file.endsWith("Test.class") && !file.contains("/annotation/")) {
          classes.add(Class.forName(file.replace(".class", "").replace('/', '.')));
        }
      }
    }
    classes.removeIf(type -> Modifier.isAbstract(type.getModifiers()));
    return classes;
  }
}
