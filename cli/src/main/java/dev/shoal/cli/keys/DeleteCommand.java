package dev.shoal.cli.keys;

import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal delete} command, which removes keys from a running fleet. */
@Command(
    name = "delete",
    description = "Removes every copy of some keys. A key that is not there is no failure.",
    footer = {"", "Example:", "  shoal delete item:7 item:8"})
public final class DeleteCommand implements Runnable {
  @Spec private CommandSpec command;

  @Parameters(arity = "1..*", paramLabel = "KEY", description = "With its namespace, as in item:7.")
  private List<String> keys;

  @Mixin private CacheCallOptions cache;

  @Override
  public void run() {
    if (keys.size() > CacheApiLimits.BATCH_KEYS) {
      throw CommandFailure.badInput("at most " + CacheApiLimits.BATCH_KEYS + " keys go at a time.");
    }
    DeleteRequest request =
        DeleteRequest.newBuilder()
            .addAllKeys(keys.stream().map(CacheCallOptions::key).toList())
            .build();
    List<Boolean> existed = cache.call(stub -> stub.delete(request)).getExistedList();
    command
        .commandLine()
        .getOut()
        .printf("Deleted %d of %d.%n", Collections.frequency(existed, true), keys.size());
  }
}
