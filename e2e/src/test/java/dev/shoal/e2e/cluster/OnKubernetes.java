package dev.shoal.e2e.cluster;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/**
 * Gives a test class the installation and a namespace of its own. The tests of a class are the
 * steps of one story, so the first failure prints the namespace's state and skips the rest.
 */
public final class OnKubernetes
    implements BeforeAllCallback, ExecutionCondition, TestExecutionExceptionHandler {
  private static final ExtensionContext.Namespace STORE =
      ExtensionContext.Namespace.create(OnKubernetes.class);

  private final Consumer<ChartInstallation> firstInstall;
  private @Nullable ChartInstallation installation;
  private @Nullable Namespace namespace;
  private boolean failed;

  public OnKubernetes() {
    this(ChartInstallation::install);
  }

  /** For a story that starts from another chart than this build's. */
  public OnKubernetes(Consumer<ChartInstallation> firstInstall) {
    this.firstInstall = firstInstall;
  }

  public ChartInstallation installation() {
    return requireNonNull(installation);
  }

  public Namespace namespace() {
    return requireNonNull(namespace);
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    installation =
        context
            .getRoot()
            .getStore(STORE)
            .computeIfAbsent(
                ChartInstallation.class, _ -> new ChartInstallation(), ChartInstallation.class);
    namespace =
        installation.namespace(
            context
                .getRequiredTestClass()
                .getSimpleName()
                .replace("Test", "")
                .toLowerCase(Locale.ROOT));
    context.getStore(STORE).put(Namespace.class, namespace);
    try {
      firstInstall.accept(installation);
    } catch (AssertionError e) {
      System.err.println(installation.home().describe());
      throw e;
    }
  }

  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    return failed
        ? ConditionEvaluationResult.disabled("An earlier step failed")
        : ConditionEvaluationResult.enabled("");
  }

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    failed = true;
    System.err.println(namespace().describe() + installation().home().describe());
    throw failure;
  }
}
