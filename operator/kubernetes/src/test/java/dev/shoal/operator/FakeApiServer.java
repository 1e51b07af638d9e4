package dev.shoal.operator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.plan.CachePlan;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.CustomResourceDefinitionContext;
import io.fabric8.kubernetes.client.server.mock.KubernetesCrudDispatcher;
import io.fabric8.kubernetes.client.server.mock.KubernetesMockServer;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.fabric8.mockwebserver.Context;
import io.fabric8.mockwebserver.MockWebServer;
import io.fabric8.mockwebserver.http.Buffer;
import io.fabric8.mockwebserver.http.Headers;
import io.fabric8.mockwebserver.http.MockResponse;
import io.fabric8.mockwebserver.http.RecordedRequest;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * An in-memory API server on loopback, which is started anew for each test. It is Fabric8's mock in
 * CRUD mode, with server-side apply for a single field manager, a log of writes, and refusals.
 */
public final class FakeApiServer implements BeforeEachCallback, AfterEachCallback {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  /** The mock logs every request. The logger is held here, or its level would be lost with it. */
  private static final Logger REQUEST_LOG = Logger.getLogger(MockWebServer.class.getName());

  private final List<String> writes = new CopyOnWriteArrayList<>();
  private final Map<String, Integer> refusals = new ConcurrentHashMap<>();
  private final KubernetesMockServer server =
      new KubernetesMockServer(
          new Context(),
          new MockWebServer(),
          new HashMap<>(),
          new Dispatcher(),
          /* useHttps= */ false);
  private @Nullable KubernetesClient client;

  @Override
  public void beforeEach(ExtensionContext context) {
    REQUEST_LOG.setLevel(Level.WARNING);
    server.init(InetAddress.getLoopbackAddress(), 0);
    client = server.createClient();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    client().close();
    server.destroy();
  }

  public KubernetesClient client() {
    return requireNonNull(client);
  }

  /** Creates the CacheCluster web/shop, and returns it as the server has it. */
  public CacheCluster createCluster(String spec) {
    return client().resource(ClusterFixtures.cluster(spec)).create();
  }

  /** Returns the object of this kind and name in the CacheCluster's namespace. */
  public <T extends HasMetadata> Resource<T> object(Class<T> kind, String name) {
    return client().resources(kind).inNamespace("web").withName(name);
  }

  public <T extends HasMetadata> void edit(Class<T> kind, String name, Consumer<T> change) {
    edit(object(kind, name), change);
  }

  /**
   * Changes an object as a person or another controller would, and again if another write came
   * first.
   */
  public <T extends HasMetadata> void edit(Resource<T> resource, Consumer<T> change) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInSameThread()
        .ignoreExceptionsMatching(e ->
            e instanceof KubernetesClientException refused
                && refused.getCode() == HttpURLConnection.HTTP_CONFLICT)
        .until(() -> {
          T object = resource.require();
          change.accept(object);
          return client().resource(object).update() != null;
        });
  }

  /** Removes an object's owner references, as a deletion with {@code --cascade=orphan} does. */
  public <T extends HasMetadata> void orphan(Class<T> kind, String name) {
    edit(kind, name, object -> object.getMetadata().setOwnerReferences(List.of()));
  }

  /** Answers each request whose path contains this text with the status code. */
  public void refuse(String pathPart, int code) {
    refusals.put(pathPart, code);
  }

  /** Returns the method and path of each write since the last call. */
  public List<String> takeWrites() {
    List<String> taken = List.copyOf(writes);
    writes.clear();
    return taken;
  }

  /** Returns a wait that polls often, with a timeout that suits a busy machine. */
  public static ConditionFactory await() {
    return Awaitility.await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(20));
  }

  private final class Dispatcher extends KubernetesCrudDispatcher {
    Dispatcher() {
      super(
          List.of(
              CustomResourceDefinitionContext.fromCustomResourceType(CacheCluster.class),
              CustomResourceDefinitionContext.fromCustomResourceType(CachePlan.class)));
    }

    @Override
    public MockResponse dispatch(RecordedRequest request) {
      if (!request.getMethod().equals("GET")) {
        writes.add(request.getMethod() + " " + pathOf(request));
      }
      return refusals.entrySet().stream()
          .filter(refusal -> pathOf(request).contains(refusal.getKey()))
          .findAny()
          .map(refusal ->
              new MockResponse()
                  .setResponseCode(refusal.getValue())
                  .setBody(
                      JSON.asJson(
                          Map.of(
                              "apiVersion",
                              "v1",
                              "kind",
                              "Status",
                              "code",
                              refusal.getValue(),
                              "message",
                              "not allowed"))))
          .orElseGet(() -> super.dispatch(request));
    }

    @Override
    public MockResponse handlePatch(RecordedRequest request) {
      return request.getHeader("Content-Type").contains("apply-patch")
          ? apply(request)
          : super.handlePatch(request);
    }

    private MockResponse apply(RecordedRequest request) {
      String path = pathOf(request);
      ObjectNode applied = JSON.unmarshal(request.getUtf8Body(), ObjectNode.class);
      MockResponse found = handleGet(path.replaceFirst("/status$", ""));
      if (found.code() == HttpURLConnection.HTTP_NOT_FOUND) {
        return path.endsWith("/status")
            ? found
            : handleCreate(withBody(request, path.substring(0, path.lastIndexOf('/')), applied));
      }
      ObjectNode stored = JSON.unmarshal(found.getBody().readUtf8(), ObjectNode.class);
      if (path.endsWith("/status")) {
        stored.set("status", applied.get("status"));
      } else {
        stored.set("spec", applied.get("spec"));
        stored.withObject("/metadata").setAll(applied.withObject("/metadata"));
      }
      stored.withObject("/metadata").remove("resourceVersion");
      return handleUpdate(withBody(request, path, stored));
    }

    private static RecordedRequest withBody(RecordedRequest request, String path, ObjectNode body) {
      return new RecordedRequest(
          request.getHttpVersion(),
          request.method(),
          path,
          Headers.builder().set("Content-Type", "application/json").build(),
          new Buffer(body.toString().getBytes(UTF_8)));
    }

    private static String pathOf(RecordedRequest request) {
      return request.getPath().replaceFirst("\\?.*", "");
    }
  }
}
