package dev.shoal.cli.keys;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.PositiveIntConverter;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code shoal set} command, which stores one value. */
@Command(
    name = "set",
    description = "Stores a value.",
    footer = {
      "",
      "Examples:",
      "  shoal set greeting hello --ttl 60",
      "  shoal set logo -f logo.png"
    })
public final class SetCommand implements Runnable {
  @Parameters(index = "0", paramLabel = "KEY", description = "With its namespace, as in item:7.")
  private String key;

  @Parameters(index = "1", arity = "0..1", paramLabel = "VALUE", description = "Stored as UTF-8.")
  private @Nullable String text;

  @Option(
      names = {"-f", "--filename"},
      paramLabel = "FILE",
      description = "Takes the value from a file, or with - from standard input.")
  private @Nullable Path file;

  @Option(
      names = "--ttl",
      paramLabel = "SECONDS",
      converter = PositiveIntConverter.class,
      description = "When it expires. By default it stays until it is evicted.")
  private @Nullable Integer ttlSeconds;

  @Mixin private CacheCallOptions cache;

  @Override
  public void run() {
    Entry.Builder entry = Entry.newBuilder().setKey(CacheCallOptions.key(key));
    ByteString data = data();
    if (data.size() > CacheApiLimits.VALUE_BYTES) {
      throw CommandFailure.badInput("the value is over the limit of 1 MiB.");
    }
    entry.getValueBuilder().setData(data);
    if (ttlSeconds != null) {
      long second = Math.min(Instant.now().getEpochSecond() + ttlSeconds, 0xffff_ffffL);
      entry.getValueBuilder().setExpiresAt((int) second);
    }
    SetRequest request = SetRequest.newBuilder().addEntries(entry).build();
    if (!cache.call(stub -> stub.set(request)).getStored(0)) {
      throw CommandFailure.failed(
          "the old value is gone, but the new one was not kept, as happens during another's write or just after a failover. Try again.");
    }
  }

  private ByteString data() {
    if (text != null && file == null) {
      return CacheCallOptions.bytes(text, "the value");
    }
    if (text != null || file == null) {
      throw CommandFailure.badInput("give either a VALUE or -f FILE.");
    }
    try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
      return ByteString.copyFrom(in.readNBytes(CacheApiLimits.VALUE_BYTES + 1));
    } catch (IOException e) {
      throw CommandFailure.cannotRead(file, e);
    }
  }
}
