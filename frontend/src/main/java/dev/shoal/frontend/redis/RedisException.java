package dev.shoal.frontend.redis;

/**
 * A refusal of a command. Its message is the error that the client gets, and begins with the
 * error's code.
 */
final class RedisException extends RuntimeException {
  private static final long serialVersionUID = 1;

  RedisException(String message) {
    super(message, null, false, false);
  }

  static RedisException syntax() {
    return new RedisException("ERR syntax error");
  }

  static RedisException wrongType() {
    return new RedisException("WRONGTYPE Operation against a key holding the wrong kind of value");
  }

  static RedisException wrongArgumentCount(String command) {
    return new RedisException("ERR wrong number of arguments for '" + command + "' command");
  }
}
