package dev.shoal.crds.manifest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.crds.cluster.AnalyzerSpec;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ManifestReaderTest {
  private static final String HEAD = "apiVersion: cache.shoal.dev/v1alpha1\nkind: CacheCluster\n";
  private static final String SHOP = HEAD + "metadata: {name: shop}\n";

  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"", "spec:", "spec: {}", "spec: {node: null, replicas: null}"})
  void anEmptyOrAbsentSpecTakesEveryDefault(String spec) throws Exception {
    CacheClusterSpec read = ManifestReader.parse(SHOP + spec).getSpec();

    assertThat(read.replicas()).isEqualTo(3);
    assertThat(read.node().memoryBytes()).isEqualTo(512 << 20);
    assertThat(read.planning().windowDuration()).hasSeconds(60);
    assertThat(read.analyzer().memory()).hasToString("640Mi");
    assertThat(read.application()).isNull();
    assertThat(read.attach()).isNull();
    assertThat(read.routing().preferOwnZone()).isFalse();
  }

  @Test
  void anEmptyAttachMeansWhatTheLabelAloneDoes() throws Exception {
    assertThat(ManifestReader.parse(SHOP + "spec: {attach: {}}").getSpec().attach())
        .isEqualTo(ManifestReader.parse(SHOP).getSpec().attachOrDefault());
  }

  @Test
  void anAnalyzerUnderAnOlderCrdHasTheDefaultMemory() {
    assertThat(new AnalyzerSpec(1, null).memoryBytes()).isEqualTo(640 << 20);
  }

  @ParameterizedTest
  @Tag("K17")
  @CsvSource({
    "512Mi, 536870912",
    "1G, 1000000000",
    "1073741824, 1073741824",
    "4294967296, 4294967296",
    "1.5Gi, 1610612736"
  })
  void memoryIsTakenInEverySpelling(String memory, long bytes) throws Exception {
    assertThat(
            ManifestReader.parse(SHOP + "spec: {node: {memory: " + memory + "}}")
                .getSpec()
                .node()
                .memoryBytes())
        .isEqualTo(bytes);
  }

  @ParameterizedTest
  @Tag("K17")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {node: {memory: 512m}}               | spec.node.memory: Invalid value: "512m": the suffix m means
          {node: {memory: 512}}                | spec.node.memory: Invalid value: 512: must be from 192Mi
          {node: {memory: 1GB}}                | must be an amount of memory
          {node: {pinning: Required}}          | set spec.node.cores
          {node: {memroy: 1Gi}}                | unknown field "spec.node.memroy"; the fields here are capacityItems
          {analyzer: {memory: 511Mi}}          | spec.analyzer.memory: Invalid value: "511Mi": must be from 512Mi to 16Gi
          {analyzer: {memory: 17Gi}}           | must be from 512Mi to 16Gi
          {analyzer: {memory: 640}}            | a number without a suffix counts bytes
          {analyzer: {memory: 640m}}           | the suffix m means
          {analyzer: {memory: 1GB}}            | must be an amount of memory
          {attach: {memory: 15Mi}}             | must be from 16Mi to 1Ti
          {attach: {memory: 256m}}             | the suffix m means
          {attach: {port: 7480}}               | name the port on which the application serves
          {attach: {port: 6379}, redis: {enabled: true}} | listens on 6379 in an attached pod
          {attach: {port: 80}, application: {image: a}}  | remove spec.attach.port or spec.application
          {attach: {}, consistency: {mode: Snapshot}}    | attached pods do not work in Snapshot mode
          {replicas: 300}                      | spec.replicas in body should be less than or equal to 256
          {replicas: two}                      | spec.replicas in body must be of type integer
          {consistency: {mode: strong}}        | supported values: "Eventual", "Snapshot", "Strong"
          {planning: {window: 5 minutes}}      | with its unit, such as 30s
          {planning: {window: 25h}}            | from 1s to 24h
          {application: {port: 80}}            | set spec.application.image
          {application: {image: a, port: 7400}} | serve on another port
          {application: {image: a, env: [{nam: A}]}} | unknown field "spec.application.env[0].nam"
          """)
  void aWrongSpecIsRefusedWithOneProblemThatNamesTheWayOut(String spec, String advice) {
    assertThatThrownBy(() -> ManifestReader.parse(SHOP + "spec: " + spec))
        .isInstanceOf(InvalidManifestException.class)
        .hasMessageStartingWith("The CacheCluster \"shop\" is invalid: ")
        .hasMessageContaining(advice);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {pathPrefix: /me}                     | requestTypes[0]: Invalid value: set exactly one of
          {cookie: a, header: b}                | set exactly one of
          {pathPrefix: me, cookie: a}           | requestTypes[0].pathPrefix: Invalid value: "me": must be the start
          {pathPrefix: /users/*, cookie: a}     | without spaces, wildcards or a query
          {pathPrefix: "/u/{id}", cookie: a}    | without spaces, wildcards or a query
          {pathPrefix: "/me?a=1", cookie: a}    | without spaces, wildcards or a query
          {pathPrefix: "/me ", cookie: a}       | without spaces, wildcards or a query
          {cookie: ""}                          | must be the name of one cookie
          {cookie: session=1}                   | must be the name of one cookie
          {header: "x-user:"}                   | must be the name of a header
          {queryParameter: "?user"}             | must be the name of one query parameter
          {pathSegments: 0}                     | should be greater than or equal to 1
          {path: /me, cookie: a}                | unknown field "spec.routing.requestTypes[0].path"
          null                                  | must be of type object
          """)
  void aWrongRequestTypeRuleIsRefusedWithOneProblem(String rule, String advice) {
    aWrongSpecIsRefusedWithOneProblemThatNamesTheWayOut(
        "{routing: {requestTypes: [" + rule + "]}}", advice);
  }

  @Test
  void aListLongerThanItsLimitIsRefused() throws Exception {
    String spec = SHOP + "spec: {routing: {ignoredParameters: [%s]}}";

    assertThat(
            ManifestReader.parse(spec.formatted("sid,".repeat(64)))
                .getSpec()
                .routing()
                .ignoredParameters())
        .hasSize(64);
    assertThatThrownBy(() -> ManifestReader.parse(spec.formatted("sid,".repeat(65))))
        .hasMessageContaining(
            "spec.routing.ignoredParameters: Too many: 65: must have at most 64 items");
  }

  @Test
  @Tag("K13")
  void aNameTooLongForItsChildrenIsRefused() throws Exception {
    String longest = "a".repeat(52);

    assertThat(
            ManifestReader.parse(HEAD + "metadata: {name: " + longest + "}")
                .getMetadata()
                .getName())
        .isEqualTo(longest);
    assertThatThrownBy(() -> ManifestReader.parse(HEAD + "metadata: {name: b" + longest + "}"))
        .hasMessageContaining("at most 52 characters");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileSavedOnWindowsReadsTheSame(String encoding) throws Exception {
    String text = "\uFEFF# café\n" + SHOP + "spec:\n  replicas: 5\n";
    Path file =
        Files.writeString(
            folder.resolve("shop.yaml"), text.replace("\n", "\r\n"), Charset.forName(encoding));

    assertThat(ManifestReader.read(file).getSpec().replicas()).isEqualTo(5);
  }

  @Test
  void aSpecIndentedUnderTheMetadataIsNotTakenForAnEmptyOne() {
    assertThatThrownBy(
            () -> ManifestReader.parse(HEAD + "metadata:\n  name: shop\n  spec: {replicas: 9}"))
        .hasMessageContaining("unknown field \"metadata.spec\"");
  }

  @Test
  void otherDocumentsArePassedOver() throws Exception {
    String text = "---\nkind: Namespace\n---\n" + SHOP + "---\n# nothing\n";

    assertThat(ManifestReader.parse(text).getMetadata().getName()).isEqualTo("shop");
  }

  @Test
  void aFileWithoutExactlyOneClusterIsRefused() {
    assertThatThrownBy(() -> ManifestReader.parse(""))
        .hasMessageContaining("holds no CacheCluster");
    assertThatThrownBy(() -> ManifestReader.parse(SHOP + "---\n" + SHOP))
        .hasMessageContaining("holds 2 CacheClusters");
  }

  @Test
  void aFileThatCannotBeParsedIsNamedWithTheCause() throws Exception {
    Path latin = Files.writeString(folder.resolve("latin.yaml"), "# café\n" + SHOP, ISO_8859_1);

    assertThatThrownBy(() -> ManifestReader.read(latin))
        .hasMessageContainingAll("latin.yaml", "save it as UTF-8");
    assertThatThrownBy(() -> ManifestReader.read(folder.resolve("no.yaml")))
        .hasMessageContaining("no.yaml does not exist");
    assertThatThrownBy(() -> ManifestReader.parse(SHOP + "spec:\n\treplicas: 1"))
        .hasMessageContaining("not valid YAML at line 5");
  }

  @Test
  void anApplicationMayNotTakeRedisPortWhileThatIsEnabled() {
    assertThatThrownBy(() ->
            ManifestReader.parse(
                SHOP + "spec: {redis: {enabled: true}, application: {image: a, port: 6379}}"))
        .hasMessageContaining("Shoal listens on 6379");
  }

  @Test
  void anApplicationMayNotTakeAnyPortThatShoalListensOnInItsPod() {
    for (Listener listener : Listener.values()) {
      String manifest =
          SHOP + "spec: {application: {image: a, port: " + listener.defaultPort() + "}}";
      if (Listener.OF_NODE.contains(listener) || Listener.OF_SIDECAR.contains(listener)) {
        assertThatThrownBy(() -> ManifestReader.parse(manifest))
            .as(listener.name())
            .hasMessageContaining("serve on another port");
      } else {
        assertThatCode(() -> ManifestReader.parse(manifest))
            .as(listener.name())
            .doesNotThrowAnyException();
      }
    }
  }
}
