package dev.shoal.operator;

import dev.shoal.operator.reconcile.OperatorSettings;
import java.util.List;
import java.util.Optional;

/** The settings of an operator in the namespace shoal-system that watches Nodes. */
public record TestSettings(Optional<String> webhook, int webhookPort) implements OperatorSettings {
  public static final TestSettings WITHOUT_WEBHOOK = new TestSettings(Optional.empty(), 0);

  @Override
  public Image image() {
    return new Image() {
      @Override
      public String name() {
        return "shoal:1";
      }

      @Override
      public String pullPolicy() {
        return "Never";
      }

      @Override
      public Optional<List<String>> pullSecrets() {
        return Optional.empty();
      }
    };
  }

  @Override
  public String namespace() {
    return "shoal-system";
  }

  @Override
  public String lease() {
    return "shoal";
  }

  @Override
  public boolean jsonLogs() {
    return false;
  }

  @Override
  public boolean hostNetwork() {
    return false;
  }

  @Override
  public boolean watchNodes() {
    return true;
  }

  @Override
  public int maxConcurrentUpgrades() {
    return 1;
  }
}
