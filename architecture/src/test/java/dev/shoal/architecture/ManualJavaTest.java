package dev.shoal.architecture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.architecture.Manual.Snippet;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles each Java block of the manual against the client and the adapters. */
class ManualJavaTest {
  private static final Pattern METHOD = Pattern.compile("\\w+ \\w+\\([^)]*\\) \\{\\n");

  @TempDir private Path classes;

  @Test
  void everyExampleCompiles() throws IOException {
    List<Snippet> examples = Manual.blocks("java");
    assertThat(examples).isNotEmpty();
    assertThat(problemsIn(examples)).isEmpty();
  }

  @Test
  void aCallOfAMethodThatDoesNotExistIsReportedWithItsPlace() throws IOException {
    assertThat(problemsIn(List.of(new Snippet("page.md:7", "java", "items.fetch(id);"))))
        .singleElement()
        .asString()
        .contains("page.md:7", "fetch");
  }

  private List<String> problemsIn(List<Snippet> examples) throws IOException {
    List<ExampleSource> sources = new ArrayList<>();
    for (Snippet example : examples) {
      sources.add(new ExampleSource(example, sources.size()));
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    List<String> options = List.of("-proc:none", "-nowarn", "-d", classes.toString());
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
      compiler.getTask(null, files, diagnostics, options, null, sources).call();
    }
    return diagnostics.getDiagnostics().stream()
        .map(diagnostic ->
            diagnostic.getSource() instanceof ExampleSource source
                ? source.example.problem(diagnostic.getMessage(Locale.ROOT))
                : diagnostic.toString())
        .toList();
  }

  /** Surrounds an example with the application that the manual takes for granted. */
  private static String inApplication(String imports, int number, String method) {
    return """
    import dev.shoal.client.*;
    import dev.shoal.hibernate.*;
    import java.util.*;
    %s
    abstract class Example%d {
      interface Item {
        byte[] encode();
        static Item decode(byte[] bytes) { return null; }
      }
      interface Database {
        Item item(long id);
        Map<Long, Item> items(Collection<Long> ids);
      }
      Shoal shoal;
      dev.shoal.client.Cache<Long, Item> items;
      dev.shoal.client.Cache<Long, List<Long>> bids;
      Database database;
      java.sql.Connection connection;
      jakarta.persistence.EntityManager entityManager;
      jakarta.servlet.http.HttpServletRequest request;
      long id;
      List<Long> ids;
      Item changedItem;
      %s
    }
    """
        .formatted(imports, number, method);
  }

  /** An example is some optional imports, followed by either a whole method or statements. */
  private static final class ExampleSource extends SimpleJavaFileObject {
    private final Snippet example;
    private final int number;

    ExampleSource(Snippet example, int number) {
      super(URI.create("manual:///Example" + number + ".java"), Kind.SOURCE);
      this.example = example;
      this.number = number;
    }

    @Override
    public String getCharContent(boolean ignoreEncodingErrors) {
      String imports =
          example
              .text()
              .lines()
              .takeWhile(line -> line.startsWith("import "))
              .collect(joining("\n"));
      String code = example.text().substring(imports.length()).strip();
      String method =
          METHOD.matcher(code).lookingAt()
              ? code
              : "void run() throws Exception {\n" + code + "\n}";
      return inApplication(imports, number, method);
    }
  }
}
