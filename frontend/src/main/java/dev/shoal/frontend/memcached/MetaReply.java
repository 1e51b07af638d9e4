package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Value;
import java.util.Base64;

/** Words the replies to a meta command, with what its flags ask for, in their order. */
record MetaReply(MemcachedCommand.Meta command, long epochSecond) {
  private static final ByteString CRLF = CommandRunner.line("");

  /** A reply that tells of no item. */
  ByteString status(String code) {
    // These are the answers that go without saying.
    boolean usual = code.equals("HD") || code.equals("EN");
    return usual && command.has('q')
        ? ByteString.EMPTY
        : text(code).concat(flags(GetResult.getDefaultInstance())).concat(CRLF);
  }

  /** {@code marks} follow the flags. */
  ByteString item(GetResult item, String marks) {
    if (command.has('q') && !command.verb().equals("mg")) {
      return ByteString.EMPTY;
    }
    ByteString data = item.getValue().getData();
    ByteString rest = flags(item).concat(CommandRunner.line(marks));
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
                default -> item.hasValue() ? text(fact(flag.getKey(), item)) : ByteString.EMPTY;
              });
    }
    return flags;
  }

  private String fact(char flag, GetResult item) {
    Value value = item.getValue();
    long expiresAt = Integer.toUnsignedLong(value.getExpiresAt());
    return switch (flag) {
      case 'c' -> " c" + Long.toUnsignedString(item.getVersion());
      case 'f' -> " f" + Integer.toUnsignedString(value.getFlags());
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
