package dev.shoal.cli.keys;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.console.OutputOptions;
import dev.shoal.cli.console.Terminal;
import java.util.Base64;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal get} command, which prints one key's value. */
@Command(
    name = "get",
    description =
        "Prints a key's value, byte for byte unless to a terminal. A miss has the exit code 1.",
    footer = {"", "Examples:", "  shoal get item:7", "  shoal get item:7 -c shop -o json"})
public final class GetCommand implements Callable<Integer> {
  /** The JSON output. {@code value} is null for a miss, and also for bytes that are not UTF-8. */
  record Found(
      String key,
      String outcome,
      @Nullable String value,
      @Nullable String base64,
      long flags,
      @Nullable Long expiresAt) {}

  @Spec private CommandSpec command;

  @Parameters(paramLabel = "KEY", description = "With its namespace, as in item:7.")
  private String key;

  @Mixin private CacheCallOptions cache;
  @Mixin private OutputOptions output;

  @Override
  public Integer call() {
    GetRequest request = GetRequest.newBuilder().addKeys(CacheCallOptions.key(key)).build();
    GetResult result = cache.call(stub -> stub.get(request)).getResults(0);
    boolean hit = result.getOutcome() != Outcome.OUTCOME_MISS;
    if (output.isJson()) {
      command.commandLine().getOut().println(JsonRecords.write(describe(result, hit)));
    } else if (hit) {
      print(result.getValue().getData());
    } else {
      throw CommandFailure.failed("the key is not in the cache.");
    }
    return hit ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private static void print(ByteString data) {
    if (Terminal.isAttached()) {
      System.out.println(Terminal.printable(data.toStringUtf8()));
    } else {
      System.out.writeBytes(data.toByteArray());
    }
    if (System.out.checkError()) {
      throw CommandFailure.failed("cannot write the whole value: the output is closed or full.");
    }
  }

  private Found describe(GetResult result, boolean hit) {
    Value value = result.getValue();
    ByteString data = value.getData();
    return new Found(
        key,
        result.getOutcome().name().replace("OUTCOME_", "").toLowerCase(Locale.ROOT),
        hit && data.isValidUtf8() ? data.toStringUtf8() : null,
        hit ? Base64.getEncoder().encodeToString(data.toByteArray()) : null,
        Integer.toUnsignedLong(value.getFlags()),
        value.getExpiresAt() == 0 ? null : Integer.toUnsignedLong(value.getExpiresAt()));
  }
}
