package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.values.RedisValueFlags;
import java.util.Base64;

/**
 * Formats the reply to a meta command. The return flags are in the order that the command gave
 * them.
 */
record MetaReply(MemcachedCommand.Meta command, long epochSecond) {
  private static final ByteString CRLF = TextCommandRunner.line("");

  /** Formats a reply that has a status code and no item. */
  ByteString status(String code) {
    // The q flag suppresses these two replies.
    boolean suppressible = code.equals("HD") || code.equals("EN");
    return suppressible && command.has('q')
        ? ByteString.EMPTY
        : text(code).concat(flags(GetResult.getDefaultInstance())).concat(CRLF);
  }

  /**
   * Formats a reply that describes an item. {@code marks}, such as the W or Z flag, follow the
   * return flags.
   */
  ByteString item(GetResult item, String marks) {
    if (command.has('q') && !command.verb().equals("mg")) {
      return ByteString.EMPTY;
    }
    ByteString data = item.getValue().getData();
    ByteString rest = flags(item).concat(TextCommandRunner.line(marks));
    return command.has('v')
        ? text("VA " + data.size()).concat(rest).concat(data).concat(CRLF)
        : text("HD").concat(rest);
  }

  private ByteString flags(GetResult item) {
    ByteString flags = ByteString.EMPTY;
    for (var flag : command.flags().entrySet()) {
      flags =
          flags.concat(
              switch (flag.getKey()) {
                case 'O' -> text(" O").concat(flag.getValue());
                case 'k' -> text(" k").concat(key());
                default ->
                    item.hasValue() ? text(returnFlag(flag.getKey(), item)) : ByteString.EMPTY;
              });
    }
    return flags;
  }

  private String returnFlag(char flag, GetResult item) {
    Value value = item.getValue();
    long expiresAt = Integer.toUnsignedLong(value.getExpiresAt());
    return switch (flag) {
      case 'c' -> " c" + Long.toUnsignedString(item.getVersion());
      case 'f' -> " f" + Integer.toUnsignedString(RedisValueFlags.forMemcached(value.getFlags()));
      case 's' -> " s" + value.getData().size();
      case 't' -> " t" + (expiresAt == 0 ? -1 : Math.max(0, expiresAt - epochSecond));
      default -> "";
    };
  }

  private ByteString key() {
    return command.has('b')
        ? text(Base64.getEncoder().encodeToString(command.key().toByteArray()) + " b")
        : command.key();
  }

  private static ByteString text(String text) {
    return ByteString.copyFromUtf8(text);
  }
}
